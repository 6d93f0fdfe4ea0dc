"""The question of one figure of supply alone, which needs no walk back up the levels."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from polyrel._enclosures.bounds import UNKNOWN, ZERO, Bounds
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._solving.questions.question import Offer
from polyrel._solving.questions.supply import SupplyQuestion
from polyrel._sweeps.reliability_goal import ReliabilityGoal
from polyrel._sweeps.supply_schedule import SupplyLevels

_DIGITS = 40


@dataclass(frozen=True, eq=False, kw_only=True)
class MeanOutage(SupplyQuestion):
    """The sum of each node's weight times the probability that it is cut off.

    If each node is selected with its share of the weights, that is the unreliability of the levels.
    """

    weights: Sequence[mpq]

    offers = Offer.SWEEPS

    def known(self) -> list[Bounds]:
        """No sweep could show that it is exactly 0."""
        p = self.probabilities.values
        sure = supplied_nodes(self.problem, lambda component: p[component] == 1)
        at_stake = sum((w for node, w in enumerate(self.weights) if node not in sure), mpq(0))
        return [UNKNOWN * Bounds.exactly(at_stake, _DIGITS) if at_stake else ZERO]

    def goal(self, levels: SupplyLevels) -> ReliabilityGoal:
        return _Goal(self, levels)


class _Goal(ReliabilityGoal):
    def __init__(self, question: MeanOutage, levels: SupplyLevels) -> None:
        self._total, shares = levels.shares(question.weights)
        self._lost = levels.never_reached(question.problem, question.weights)
        # To select a node that is surely supplied does good, so the levels are not monotone.
        super().__init__(levels.probabilities(question.probabilities.values, shares), False)

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        lost = super().combined(bounds)[1] * self._total
        return [lost + Bounds.exactly(self._lost, max(lost.digits, _DIGITS))]
