"""The question of each node's probability of being cut off."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds, weighted_bounds
from polyrel._enclosures.figures import Figure
from polyrel._evaluation.algebras import weighted_sum
from polyrel._evaluation.derivatives import gradient
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._ordering.two_way import Alike
from polyrel._solving.between import loss_between, widest
from polyrel._solving.questions.question import Elements, Offer
from polyrel._solving.questions.supply import SupplyQuestion, Tile, TileBounds
from polyrel._sweeps.supply_goal import SelectingGoal
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.tightening import excess_among

_SPARE_DIGITS = 10


class NodeFigures(NamedTuple):
    reliability: Sequence[Figure]  # of each node
    unreliability: Sequence[Figure]
    totals: Sequence[Figure]  # for each weighting, the sum of each amount times its unreliability


class Outages(SupplyQuestion):
    """For each node, the probability that it is cut off: the Birnbaum measure of its selector."""

    offers = Offer.EXACT | Offer.SWEEPS | Offer.TILES

    @property
    def alike(self) -> Alike:
        return self.probabilities.values

    @property
    def steering(self) -> Sequence[mpq]:
        return self.probabilities.values

    @cached_property
    def _possible(self) -> set[int]:
        """The nodes that are ever supplied."""
        p = self.probabilities.values
        return supplied_nodes(self.problem, lambda component: p[component] > 0)

    def known(self) -> list[Bounds]:
        """No sweep could show that a probability is exactly 0 or 1."""
        p = self.probabilities.values
        sure = supplied_nodes(self.problem, lambda component: p[component] == 1)
        never = Bounds(ONE.low, ONE.high, (self.digits or 0) + _SPARE_DIGITS)
        return [
            ZERO if node in sure else UNKNOWN if node in self._possible else never
            for node in range(len(self.problem.nodes))
        ]

    def exactly(self) -> Elements:
        algebra = self.selecting_algebra({})
        with self.exact_budget() as budget:
            birnbaum = gradient(self.selecting_diagram(budget), algebra, budget)[1]
        found = [algebra.constant(mpq(1))] * len(self.problem.nodes)
        for node in self.problem.sources:
            found[node] = algebra.constant(mpq(0))
        for node, level in self.levels.selectors.items():
            found[node] = birnbaum[level]
        return Elements(algebra, found)

    def goal(self, levels: SupplyLevels) -> SelectingGoal:
        return _Goal(levels, self.probabilities.values, len(self.problem.nodes))

    def between(self, tile: Tile) -> TileBounds:
        return TileBounds(dict(enumerate(outages_between(tile, self.about_both(tile)))))

    def exact_figures(self, found: Elements) -> NodeFigures:
        algebra, cut_off = found
        return NodeFigures(
            [algebra.value(1 - each) for each in cut_off],
            [algebra.value(each) for each in cut_off],
            [weighted_sum(algebra, weights, cut_off) for weights in self.weightings],
        )

    def enclosed(self, bounds: list[Bounds]) -> tuple[NodeFigures, float]:
        digits = self.digits or 0
        # Nodes that nothing can reach would otherwise cost all the others their digits.
        possible = [bounds[node] for node in self._possible]
        totals = [weighted_bounds(weights, bounds) for weights in self.weightings]
        # A reliability shows as many decimal places as the largest unreliability does.
        places = digits - max((each.high for each in possible), default=ONE.high).adjusted()
        one = Bounds.exactly(1, digits + _SPARE_DIGITS)
        figures = NodeFigures(
            [(one - each).enclosure(places) for each in bounds],
            [each.enclosure(digits) for each in bounds],
            [each.enclosure(digits) for each in totals],
        )
        return figures, max(excess_among(each, digits) for each in [possible, *zip(totals)])


def outages_between(tile: Tile, both: Sequence[SupplyQuestion]) -> list[Bounds]:
    """Those of a tile's nodes, given any question about its deletion and about its contraction."""
    asked = (Outages(q.problem, q.probabilities, q.settings, q.digits, work=q.work) for q in both)
    return list(map(loss_between, *(of_own_nodes(tile, each, 0) for each in asked)))


def of_own_nodes(tile: Tile, question: SupplyQuestion, scale: float) -> list[Bounds]:
    """The bounds that a minor gives to the tile's nodes, as `Tile.solved` finds them."""
    return tile.solved(question, lambda bounds: widest(bounds[: tile.size]), scale)[: tile.size]


class _Goal(SelectingGoal):
    def __init__(self, levels: SupplyLevels, p: Sequence[mpq], node_count: int) -> None:
        super().__init__(levels, p, {}, levels.selectors)
        self._node_count = node_count

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        measures = self._measures(bounds)
        return [measures.get(node, UNKNOWN) for node in range(self._node_count)]
