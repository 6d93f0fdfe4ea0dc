"""The question of how much of the loss of supply hangs on each component."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds, log2
from polyrel._evaluation.derivatives import gradient
from polyrel._minors.minor import Minor
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._problem.probabilities import denominator_bits
from polyrel._runtime.budget import Budget
from polyrel._solving.between import Solved, gap_between, measures_between, widest
from polyrel._solving.questions.question import Elements, Offer
from polyrel._solving.questions.supply import SupplyQuestion, Tile, TileBounds
from polyrel._sweeps.birnbaum_goal import zeros_proved
from polyrel._sweeps.supply_goal import SelectingGoal
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning


@dataclass(frozen=True, eq=False, kw_only=True)
class Differences(SupplyQuestion):
    """For each component, the outage with it down less that with it up.

    The outage is the sum of each node's weight times the probability that it is cut off.
    """

    weights: Sequence[mpq]
    with_outage: bool = False  # whether bounds on the outage itself follow the others

    offers = Offer.EXACT | Offer.SWEEPS | Offer.TILES

    def known(self) -> list[Bounds]:
        count = self.problem.component_count + self.with_outage
        return [UNKNOWN * sum(self.weights, mpq(0))] * count

    def exactly(self) -> Elements:
        total, shares = self.levels.shares(self.weights)
        algebra = self.selecting_algebra(shares)
        with self.exact_budget() as budget:
            birnbaum = gradient(self.selecting_diagram(budget), algebra, budget)[1]
        found = [algebra.constant(mpq(0))] * self.problem.component_count
        for component, level in self.levels.components.items():
            found[component] = algebra.constant(total) * birnbaum[level]
        return Elements(algebra, found)

    def goal(self, levels: SupplyLevels) -> SelectingGoal:
        return _Goal(self, levels)

    @property
    def tile_weights(self) -> Sequence[mpq]:
        return self.weights

    def fields_about(self, minor: Minor, terminals: Sequence[int]) -> dict[str, Any]:
        others = [mpq(0)] * (len(minor.problem.nodes) - len(terminals))
        return {"weights": [*(self.weights[n] for n in terminals), *others], "with_outage": True}

    def between(self, tile: Tile) -> TileBounds:
        def width(bounds: list[Bounds]) -> float:
            """A difference takes one failure for granted, so its gap is that much wider."""
            return max(widest(bounds[-1:]), widest(bounds) - tile.rarity)

        both = []
        for minor, question in zip(tile.minors, self.about_both(tile), strict=True):
            scale = log2(Bounds.exactly(sum(question.weights), 1).high)
            *differences, outage = tile.solved(question, width, scale)
            both.append(Solved(minor, outage, differences))
        return TileBounds(measures_between(*both), gap_between(*both))


class _Goal(SelectingGoal):
    def __init__(self, question: Differences, levels: SupplyLevels) -> None:
        problem, p, weights = question.problem, question.probabilities.values, question.weights
        self._with_outage = question.with_outage
        self._always_lost = levels.never_reached(problem, weights)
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
