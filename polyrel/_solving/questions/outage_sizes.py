"""The question of how large an outage is."""

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from flint import fmpz_poly
from gmpy2 import mpq

from polyrel._criteria.guessing import GuessingSchedule
from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds, log2
from polyrel._enclosures.enclosure import Enclosure
from polyrel._evaluation.integers import OBJECT_BYTES
from polyrel._evaluation.sizes import SizeDiagram
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._ordering.two_way import Alike
from polyrel._problem.probabilities import denominator_bits
from polyrel._problem.values import Value, as_sympy
from polyrel._runtime.budget import Budget
from polyrel._solving.questions.question import Elements, Offer, Sweeps
from polyrel._solving.questions.supply import SupplyQuestion
from polyrel._sweeps.gates import Scheduled
from polyrel._sweeps.size_goal import SizeGoal, exact_unit, in_units
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.tightening import excess_among

_FIRST_ENTRIES = 65536  # so many seldom crowd a level, and an uncrowded sweep aims the next best
_LEAST_BLIND_BITS = 8  # to aim for, while there is no telling how many are lacking


@dataclass(frozen=True, eq=False, kw_only=True)
class OutageSizes(SupplyQuestion):
    """For each amount, the probability that the `weights` of the nodes cut off add up to as much.

    If components fail with given `frequencies`, it is how often the sum rises to the amount: the
    sum of each frequency times the component's Birnbaum measure for that event.
    """

    weights: Sequence[mpq]
    amounts: Sequence[mpq]
    frequencies: Sequence[Value] | None = None
    negligible: mpq | int = 0  # a figure that is proved smaller needs no digits
    ample: mpq | int = 0  # unless this is 0, nor does one that is proved at least so large
    with_complement: bool = False  # whether 1 less each probability needs its own digits too

    offers = Offer.EXACT | Offer.SWEEPS

    @property
    def alike(self) -> Alike | None:
        return self.probabilities.values if self.frequencies is None else None

    def scheduled(self, levels: SupplyLevels) -> Scheduled:
        schedule = GuessingSchedule(levels.ends, levels.directed, levels.two_way)
        return Scheduled(schedule, levels.links)

    def known(self) -> list[Bounds]:
        """No sweep could show that an amount is always reached, or never."""
        least, most = self._extremes
        always, unknown = ONE, UNKNOWN
        if self.frequencies is not None:
            always, unknown = ZERO, sum((UNKNOWN * x for x in self.frequencies if x), ZERO)
        return [always if x <= least else unknown if x <= most else ZERO for x in self.amounts]

    def exactly(self) -> Elements:
        levels, frequencies = self.levels, self.frequencies
        sizes, fixed = self._sizes(levels)
        most = fixed + sum(sizes.values())
        lacking = [x - fixed for x in self.amounts if fixed < x <= most] or [mpq(1)]
        units, thresholds = in_units(sizes, lacking, exact_unit(sizes, lacking))
        values = levels.probabilities(self.probabilities.values, {})
        rates = None if frequencies is None else levels.by_level(frequencies)
        with self.exact_budget() as budget:
            algebra, found = self._diagram(units.added, budget).below(thresholds, values, rates)
        tail = dict(zip(lacking, [1 - x for x in found] if rates is None else found, strict=True))
        never, always = algebra.constant(mpq(0)), algebra.constant(mpq(rates is None))
        figures = (
            always if x <= fixed else tail[x - fixed] if x <= most else never for x in self.amounts
        )
        return Elements(algebra, list(figures))

    def exact_figures(self, found: Elements) -> list[Value]:
        """Formulas, even where no symbol happens to matter."""
        figures: list[Value] = super().exact_figures(found)
        return list(map(as_sympy, figures)) if self.probabilities.symbolic else figures

    def counts_below(self) -> list[int]:
        """By their size, the sets of working components that leave less than the only amount.

        The weights and the amount must be whole.
        """
        (amount,), levels, (sizes, fixed) = self.amounts, self.levels, self._sizes(self.levels)
        with self.exact_budget() as budget:
            diagram = self._diagram({level: int(size) for level, size in sizes.items()}, budget)
            counts = diagram.counts_below(max(0, int(amount - fixed)), levels.components)
        idle = self.problem.component_count - len(levels.components)
        found = (fmpz_poly(counts) * fmpz_poly([1, 1]) ** idle).coeffs()
        return [*map(int, found), *[0] * (self.problem.component_count + 1 - len(found))]

    def _diagram(self, added: Mapping[int, int], budget: Budget) -> SizeDiagram:
        """The whole diagram of the guesses, each of which adds so many units."""
        scheduled = self.scheduled(self.levels) if self.levels.count else None
        obdd = self.levels.diagram(OBJECT_BYTES, budget, scheduled)
        budget.held = obdd.nbytes
        return SizeDiagram(obdd, added, budget)

    def sweeps(self, hasty: Aim | None = None) -> Sweeps | None:
        if (sweeps := super().sweeps(hasty)) is None:
            return None
        factors = sweeps.factors if self._open else []
        return sweeps._replace(factors=factors, first_states=None if hasty else _FIRST_ENTRIES)

    def goal(self, levels: SupplyLevels) -> SizeGoal:
        return _Goal(self, levels)

    def enclosed(self, bounds: list[Bounds]) -> tuple[list[Enclosure], float]:
        enclosures = [each.enclosure(self.digits or 0) for each in bounds]
        return enclosures, max(map(self._excess, bounds), default=-math.inf)

    def _excess(self, bounds: Bounds) -> float:
        """By how many bits the bounds lack their own digits, or a proof that they need none."""
        if self.ample and bounds.low >= Bounds.exactly(self.ample, bounds.digits).high:
            return -math.inf
        above_negligible = log2(bounds.high) - log2(Bounds.exactly(self.negligible, 3).low) + 1
        wanted = [bounds, 1 - bounds] if self.with_complement else [bounds]
        own = max(excess_among([each], self.digits or 0) for each in wanted)
        if own == math.inf:  # a lower bound is still 0. Deep sweeps are dear, so guess modestly
            own = max(_LEAST_BLIND_BITS, -log2(min(each.high for each in wanted)) / 2)
        return min(own, above_negligible) if self.negligible else own

    def _sizes(self, levels: SupplyLevels) -> tuple[dict[int, mpq], mpq]:
        """The weight that each level's guess is about, and that which nothing ever reaches."""
        fed = levels.selectors.keys() | self.problem.sources
        sizes = {level: self.weights[node] for node, level in levels.selectors.items()}
        return sizes, self._weight_outside(fed)

    @cached_property
    def _extremes(self) -> tuple[mpq, mpq]:
        """The outage if all is up that ever is, and if all is down that ever is."""
        p = self.probabilities.values
        moves = self.frequencies or [0] * len(p)
        best = supplied_nodes(self.problem, lambda c: p[c] > 0 or bool(moves[c]))
        worst = supplied_nodes(self.problem, lambda c: p[c] == 1 and not moves[c])
        return self._weight_outside(best), self._weight_outside(worst)

    @property
    def _open(self) -> list[mpq]:
        """The amounts that are sometimes reached, and sometimes not."""
        least, most = self._extremes
        return [amount for amount in self.amounts if least < amount <= most]

    def _weight_outside(self, nodes: Set[int]) -> mpq:
        return sum((each for node, each in enumerate(self.weights) if node not in nodes), mpq(0))


class _Goal(SizeGoal):
    def __init__(self, question: OutageSizes, levels: SupplyLevels) -> None:
        p, frequencies = question.probabilities.values, question.frequencies
        self._question, self._grain = question, denominator_bits([*p, *(frequencies or ())])
        self._total, shares = mpq(1), None
        if frequencies is not None:
            self._total, shares = levels.rate_shares(frequencies)
        sizes, fixed = question._sizes(levels)
        lacking = [amount - fixed for amount in question._open]
        super().__init__(sizes, lacking, levels.probabilities(p, {}), shares, question.digits or 0)

    def is_settled(self, bounds: Bounds) -> bool:
        return self._question._excess(self._figure(bounds)) <= 0

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        question = self._question
        found = dict(zip(question._open, map(self._figure, super().combined(bounds)), strict=True))
        return list(map(found.get, question.amounts, question.known()))

    def _figure(self, mean: Bounds) -> Bounds:
        figure: Bounds = mean * self._total
        return figure.zero_below(self._grain)
