"""Bounds from the diagram in which the terminal is selected on the way down. It is one factor."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._problem.probabilities import denominator_bits
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._sweeps.birnbaum_goal import zeros_proved
from polyrel._sweeps.forced_diagram import ForcedDiagram
from polyrel._sweeps.pruned_diagram import PrunedDiagram, steering_for
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning


class _SelectingGoal:
    """The Birnbaum measures of the `wanted` levels, if nodes are selected by these `shares`."""

    walks = 3

    def __init__(
        self,
        levels: SupplyLevels,
        probabilities: Sequence[mpq],
        shares: Mapping[int, mpq],
        wanted: Mapping[int, int],
    ) -> None:
        self._probabilities, self._wanted = levels.probabilities(probabilities, shares), wanted
        even = {node: mpq(1, 2 * len(levels.selectors)) for node in levels.selectors}
        halved = {node: share / 2 for node, share in shares.items()}
        self._steering = levels.probabilities(steering_for(probabilities), halved or even)

    def bound_count(self, factor: Factor) -> int:
        return 1 + len(self._wanted)

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        diagram = PrunedDiagram(factor, self._steering, pruning, budget)
        works, _, *birnbaum = diagram.bounds(self._probabilities)
        return Swept(
            [works, *(birnbaum[level] for level in self._wanted.values())], diagram.crowded
        )

    def _measures(self, bounds: Sequence[list[Bounds]]) -> dict[int, Bounds]:
        return dict(zip(self._wanted, bounds[0][1:], strict=True)) if bounds else {}


class OutagesGoal(_SelectingGoal):
    """Each node's probability of being cut off, which is the measure of its selector."""

    def __init__(self, problem: Problem, levels: SupplyLevels, p: Sequence[mpq]) -> None:
        super().__init__(levels, p, {}, levels.selectors)
        self._node_count = len(problem.nodes)

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        measures = self._measures(bounds)
        return [measures.get(node, UNKNOWN) for node in range(self._node_count)]


class InterruptionsGoal(_SelectingGoal):
    """How often each node is cut off, if the components fail with these `frequencies`."""

    walks = 8

    def __init__(
        self, problem: Problem, levels: SupplyLevels, p: Sequence[mpq], frequencies: Sequence[mpq]
    ) -> None:
        super().__init__(levels, p, {}, levels.selectors)
        self._node_count, self._rates = len(problem.nodes), levels.by_level(frequencies)
        # Their exact sum could be as long as all their denominators together.
        self._most = mpq(sum((ONE * rate for rate in self._rates if rate), ZERO).high)
        self._grain = denominator_bits([*p, *frequencies])

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        diagram = ForcedDiagram(factor, self._steering, pruning, budget)
        shares = [rate and rate / self._most for rate in self._rates]
        found = diagram.mean_measures(self._probabilities, shares, self._wanted.values())
        return Swept([ONE, *(found[level] for level in self._wanted.values())], diagram.crowded)

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        found = [ZERO] * self._node_count
        for node, mean in self._measures(bounds).items():
            found[node] = (mean * self._most).zero_below(self._grain)
        return found


class DifferencesGoal(_SelectingGoal):
    """For each component, the weight that is cut off with it down, less that with it up."""

    def __init__(
        self,
        problem: Problem,
        levels: SupplyLevels,
        p: Sequence[mpq],
        weights: Sequence[mpq],
        with_outage: bool,
    ) -> None:
        self._with_outage = with_outage
        reached = levels.selectors.keys() | problem.sources
        self._always_lost = sum((w for n, w in enumerate(weights) if n not in reached), mpq(0))
        self._total, shares = levels.shares(weights)
        super().__init__(levels, p, shares, levels.components)
        self._problem, self._weighted = problem, {node for node in shares if shares[node]}
        self._perfect = {component for component, each in enumerate(p) if each == 1}
        self._is_lost = cache(self._can_be_lost)
        # A difference is a whole number over the denominators of the weights and probabilities.
        denominator = math.lcm(*(int(weight.denominator) for weight in weights))
        self._grain = denominator_bits(p) + denominator.bit_length()

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        swept = super().sweep(factor, pruning, budget)
        if self._is_lost(None):
            return swept
        measures = zeros_proved(self._measures([swept.bounds]), self._perfect, self._is_lost)
        return swept._replace(bounds=[swept.bounds[0], *measures])

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        differences = [ZERO] * self._problem.component_count
        for component, measure in self._measures(bounds).items():
            differences[component] = (measure * self._total).zero_below(self._grain)
        if self._with_outage:
            supplied = bounds[0][0] if bounds else ONE
            lost = (1 - supplied) * self._total
            differences.append(lost + Bounds.exactly(self._always_lost, max(lost.digits, 40)))
        return differences

    def _can_be_lost(self, without: int | None) -> bool:
        """Whether some of the weight can be cut off, if this perfect component is down."""
        working = self._perfect - {without}
        return not self._weighted <= supplied_nodes(self._problem, working.__contains__)
