"""The question of how often each node is cut off."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds, log2
from polyrel._evaluation.slopes import birnbaum_slopes
from polyrel._minors.minor import Minor
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._problem.probabilities import denominator_bits
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget
from polyrel._solving.questions.outages import of_own_nodes, outages_between
from polyrel._solving.questions.question import Elements, Offer
from polyrel._solving.questions.supply import SupplyQuestion, Tile, TileBounds
from polyrel._sweeps.forced_diagram import ForcedDiagram
from polyrel._sweeps.supply_goal import SelectingGoal
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning


@dataclass(frozen=True, eq=False, kw_only=True)
class Interruptions(SupplyQuestion):
    """For each node, how often it is cut off, if the components fail with these `frequencies`.

    That is the sum of each frequency times the component's Birnbaum measure for that node.
    """

    frequencies: Sequence[Value]
    whole_turnover: Bounds | None = None  # if this is about a minor: the network's `_turnover`

    @property
    def offers(self) -> Offer:
        pairs = zip(self.frequencies, self.probabilities.values, strict=True)
        has_turnover = not any(frequency and not p for frequency, p in pairs)
        return Offer.EXACT | Offer.SWEEPS | (Offer.TILES if has_turnover else Offer.NONE)

    def known(self) -> list[Bounds]:
        """A node whose fate is the same whatever comes and goes is never interrupted."""
        p, moves = self.probabilities.values, self.frequencies
        sure = supplied_nodes(self.problem, lambda c: p[c] == 1 and not moves[c])
        unsure = supplied_nodes(self.problem, lambda c: p[c] > 0 or bool(moves[c])) - sure
        most = sum((UNKNOWN * each for each in moves if each), ZERO)
        return [most if node in unsure else ZERO for node in range(len(self.problem.nodes))]

    def exactly(self) -> Elements:
        levels, algebra = self.levels, self.selecting_algebra({})
        values = levels.probabilities(self.probabilities.values, {})
        rates = levels.by_level(self.frequencies)
        with self.exact_budget() as budget:
            diagram = self.selecting_diagram(budget)
            algebra, slopes = birnbaum_slopes(diagram, algebra, values, rates, budget)
        found = [algebra.constant(mpq(0))] * len(self.problem.nodes)
        for node, level in levels.selectors.items():
            found[node] = slopes[level]
        return Elements(algebra, found)

    def goal(self, levels: SupplyLevels) -> SelectingGoal:
        return _Goal(levels, self.probabilities.values, self.frequencies, len(self.problem.nodes))

    def fields_about(self, minor: Minor, terminals: Sequence[int]) -> dict[str, Any]:
        frequencies = [self.frequencies[each] for each in minor.components]
        return {"frequencies": frequencies, "whole_turnover": self._turnover}

    def between(self, tile: Tile) -> TileBounds:
        """A measure B is the outage with its component down, less the outage itself, over p.

        So it is at most the deletion's B, and at least the contraction's, give or take the gap
        between their outages over p.
        """
        both, turnover, found = self.about_both(tile), self._turnover, []
        outages = outages_between(tile, both)
        counts = (of_own_nodes(tile, each, log2(turnover.high)) for each in both)
        for outage, deletion, contraction in zip(outages, *counts, strict=True):
            slack = Bounds(ZERO.low, outage.width) * turnover
            found.append(replace(deletion + slack, low=(contraction - slack).low))
        return TileBounds(dict(enumerate(found)))

    @cached_property
    def _turnover(self) -> Bounds:
        """The whole network's sum of each frequency over its component's p."""
        pairs = zip(self.frequencies, self.probabilities.values, strict=True)
        return self.whole_turnover or sum((ONE * (often / p) for often, p in pairs if often), ZERO)


class _Goal(SelectingGoal):
    walks = 8

    def __init__(
        self, levels: SupplyLevels, p: Sequence[mpq], frequencies: Sequence[mpq], node_count: int
    ) -> None:
        super().__init__(levels, p, {}, levels.selectors)
        self._node_count = node_count
        self._total, self._shares = levels.rate_shares(frequencies)
        self._grain = denominator_bits([*p, *frequencies])

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        diagram = ForcedDiagram(factor, self._steering, pruning, budget)
        found = diagram.mean_measures(self._probabilities, self._shares, self._wanted.values())
        return Swept([ONE, *(found[level] for level in self._wanted.values())], diagram.crowded)

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        found = [ZERO] * self._node_count
        for node, mean in self._measures(bounds).items():
            found[node] = (mean * self._total).zero_below(self._grain)
        return found
