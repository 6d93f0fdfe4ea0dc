"""Every node's supply from one diagram: exactly from the whole of it, or within bounds.

Both speak in node and component numbers. `weights` has an amount for each node, and the outage
is the sum of each amount times the probability that its node is cut off.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

from gmpy2 import mpq

from polyrel._diagram.obdd import Obdd
from polyrel._diagram.reduction import reduce
from polyrel._enclosures.bounds import ZERO, Bounds
from polyrel._enclosures.enclosure import Enclosure
from polyrel._evaluation.algebras import Algebra, Element, weighted_sum
from polyrel._evaluation.derivatives import gradient
from polyrel._evaluation.integers import OBJECT_BYTES
from polyrel._ordering.forecast import Headway
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supplied_nodes, supply_order
from polyrel._problem.probabilities import Probabilities, denominator_bits
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._runtime.alternatives import FOR_SUPPLY, naming_way_out, offering
from polyrel._runtime.budget import Budget
from polyrel._solving.built import Settings, algebra_for
from polyrel._solving.pruning import sweep_budget, within
from polyrel._sweeps.birnbaum_goal import zeros_proved
from polyrel._sweeps.supply_goal import SupplyGoal
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import excess_among, tightened
from polyrel._sweeps.whole_diagram import all_levels

Weights = Sequence[mpq]

_Answer = TypeVar("_Answer")

_GUARD_DIGITS = 10


class Outages(NamedTuple):
    reliability: "list[Value | Enclosure]"  # of each node
    unreliability: "list[Value | Enclosure]"
    totals: "list[Value | Enclosure]"  # the outage by each of the weightings asked for


class _Solver:
    def __init__(
        self, problem: Problem, probabilities: Probabilities, settings: Settings, pruned: bool
    ) -> None:
        self._problem, self._probabilities, self._settings = problem, probabilities, settings
        assert not isinstance(settings.order, Plan)
        self._levels = SupplyLevels(problem, supply_order(problem, settings.order, Aim(pruned)))

    def _shares(self, weights: Weights) -> tuple[mpq, dict[int, mpq]]:
        """The sum of the weights whose nodes depend on some component, and each one's share."""
        total = sum((weights[node] for node in self._levels.selectors), mpq(0))
        return total, {node: weights[node] / total for node in self._levels.selectors if total}

    def _budget(self, advice: str) -> AbstractContextManager[Budget]:
        return sweep_budget(self._problem, self._frontier, self._settings, advice)

    @cached_property
    def _frontier(self) -> int:
        return self._levels.largest_frontier


class ExactSupply(_Solver):
    def __init__(self, problem: Problem, probabilities: Probabilities, settings: Settings) -> None:
        super().__init__(problem, probabilities, settings, pruned=False)
        self._diagram = Obdd((), (), root=1)
        if self._levels.count:
            numbers = (value for value in probabilities.values if isinstance(value, mpq))
            value_bytes = OBJECT_BYTES + denominator_bits(numbers) // 16
            with self._whole_budget() as budget:
                factor = Factor(self._levels.scheduled(budget), budget)
                count, ahead = self._levels.count, self._levels.foresight(value_bytes)
                levels = all_levels(factor, budget, Headway(count), ahead)
                whole = Obdd(tuple(range(count)), tuple(levels), root=1)
                self._diagram = reduce(whole, budget)

    def outages(self, weightings: Sequence[Weights]) -> Outages:
        algebra, birnbaum = self._birnbaum({})
        sources, selectors = set(self._problem.sources), self._levels.selectors
        cut_off = [
            birnbaum[selectors[node]]
            if node in selectors
            else algebra.constant(mpq(node not in sources))
            for node in range(len(self._problem.nodes))
        ]
        return Outages(
            [algebra.value(1 - each) for each in cut_off],
            [algebra.value(each) for each in cut_off],
            [weighted_sum(algebra, weights, cut_off) for weights in weightings],
        )

    def importance(self, weights: Weights) -> list[Value]:
        """For each component, the outage with it down less that with it up."""
        algebra, differences = self._differences(weights)
        return list(map(algebra.value, differences))

    def interruptions(self, weights: Weights, frequencies: Sequence[Value]) -> Value:
        """The weight that is cut off in a unit of time, if components fail so often."""
        algebra, differences = self._differences(weights)
        return weighted_sum(algebra, frequencies, differences)

    def _differences(self, weights: Weights) -> tuple[Algebra, list[Element]]:
        total, shares = self._shares(weights)
        algebra, birnbaum = self._birnbaum(shares)
        differences = [algebra.constant(mpq(0))] * self._problem.component_count
        for component, level in self._levels.components.items():
            differences[component] = algebra.constant(total) * birnbaum[level]
        return algebra, differences

    def _birnbaum(self, shares: dict[int, mpq]) -> tuple[Algebra, list[Element]]:
        values = self._levels.probabilities(self._probabilities.values, shares)
        algebra = algebra_for(self._probabilities._replace(values=values))
        with self._whole_budget() as budget:
            budget.held += self._diagram.nbytes
            return algebra, gradient(self._diagram, algebra, budget)[1]

    @contextmanager
    def _whole_budget(self) -> Iterator[Budget]:
        advice = "a smaller part of the network"
        with offering(FOR_SUPPLY), naming_way_out(), self._budget(advice) as budget:
            yield budget


class CertifiedSupply(_Solver):
    """As `ExactSupply`, in enclosures. Each question has the whole `time_limit`."""

    def __init__(
        self,
        problem: Problem,
        probabilities: Probabilities,
        settings: Settings,
        digits: int,
        time_limit: float | None,
    ) -> None:
        probabilities.require_rationals()
        super().__init__(problem, probabilities, settings, pruned=True)
        self._digits, self._time_limit = digits, time_limit

    def outages(self, weightings: Sequence[Weights]) -> Outages:
        digits, p = self._digits, self._probabilities.values
        # No sweep could show that a probability is exactly 0 or 1.
        sure = supplied_nodes(self._problem, lambda component: p[component] == 1)
        possible = supplied_nodes(self._problem, lambda component: p[component] > 0)
        one = Bounds.exactly(1, digits + _GUARD_DIGITS)

        def conclude(selected: list[Bounds]) -> tuple[Outages, float]:
            cut_off = [ZERO if node in sure else one for node in range(len(self._problem.nodes))]
            for node, bounds in zip(self._levels.selectors, selected, strict=True):
                if node in possible and node not in sure:
                    cut_off[node] = bounds
            totals = [_summed(weights, cut_off) for weights in weightings]
            # A reliability shows as many decimal places as the largest unreliability does.
            places = (
                digits - max((cut_off[node].high for node in possible), default=one.high).adjusted()
            )
            found = Outages(
                [(one - each).enclosure(places) for each in cut_off],
                [each.enclosure(digits) for each in cut_off],
                [each.enclosure(digits) for each in totals],
            )
            # Nodes that nothing can reach would otherwise cost all the others their digits.
            figures = [[cut_off[node] for node in possible], *([each] for each in totals)]
            return found, max(excess_among(each, digits) for each in figures)

        return self._tightened({}, conclude)

    def importance(self, weights: Weights) -> list[Enclosure]:
        def conclude(differences: list[Bounds]) -> tuple[list[Enclosure], float]:
            enclosures = [each.enclosure(self._digits) for each in differences]
            return enclosures, excess_among(differences, self._digits)

        return self._from_differences(weights, conclude)

    def interruptions(self, weights: Weights, frequencies: Sequence[Value]) -> Enclosure:
        def conclude(differences: list[Bounds]) -> tuple[Enclosure, float]:
            total = _summed(frequencies, differences)
            return total.enclosure(self._digits), excess_among([total], self._digits)

        return self._from_differences(weights, conclude)

    def _from_differences(
        self, weights: Weights, conclude: Callable[[list[Bounds]], tuple[_Answer, float]]
    ) -> _Answer:
        total, shares = self._shares(weights)
        # A difference is a whole number over the denominators of the weights and probabilities.
        denominator = math.lcm(*(int(weight.denominator) for weight in weights))
        grain = denominator_bits(self._probabilities.values) + denominator.bit_length()

        perfect = {c for c, p in enumerate(self._probabilities.values) if p == 1}
        wanted = {node for node, share in shares.items() if share}

        @cache
        def is_lost(without: int | None) -> bool:
            """Whether some of the weight can be cut off, if this perfect component is down."""
            return not wanted <= supplied_nodes(self._problem, (perfect - {without}).__contains__)

        def from_levels(birnbaum: list[Bounds]) -> tuple[_Answer, float]:
            if birnbaum and not is_lost(None):
                measures = dict(zip(self._levels.components, birnbaum, strict=True))
                birnbaum = zeros_proved(measures, perfect, is_lost)
            differences = [ZERO] * self._problem.component_count
            for component, bounds in zip(self._levels.components, birnbaum, strict=False):
                differences[component] = (bounds * total).zero_below(grain)
            return conclude(differences)

        return self._tightened(shares, from_levels) if total else from_levels([])[0]

    def _tightened(
        self, shares: dict[int, mpq], conclude: Callable[[list[Bounds]], tuple[_Answer, float]]
    ) -> _Answer:
        if not self._levels.count:
            return conclude([])[0]
        digits, p = self._digits, self._probabilities.values
        with within(self._time_limit, digits), self._budget("fewer digits") as budget:
            factor = Factor(self._levels.scheduled(budget), budget, reswept=True)
            goal = SupplyGoal(self._levels, p, shares, conclude, digits, budget)
            return tightened(goal, [factor], budget, timed=self._time_limit is not None)


def _summed(weights: Weights, bounds: Sequence[Bounds]) -> Bounds:
    return sum((each * w for w, each in zip(weights, bounds, strict=True) if w), ZERO)
