"""The question of every component's Birnbaum measure."""

from collections.abc import Sequence

from gmpy2 import mpq

from polyrel._enclosures.bounds import SIGNED, UNKNOWN, Bounds
from polyrel._evaluation.derivatives import gradient
from polyrel._solving.built import algebra_for
from polyrel._solving.questions.question import Elements, Offer
from polyrel._solving.questions.terminals import TerminalQuestion
from polyrel._sweeps.birnbaum_goal import BirnbaumGoal
from polyrel._sweeps.pruned_diagram import steering_for
from polyrel._sweeps.sweep import Factor


class Gradient(TerminalQuestion):
    """R, 1 - R, and each component's Birnbaum measure."""

    offers = Offer.EXACT | Offer.SWEEPS | Offer.MINORS

    def known(self) -> list[Bounds]:
        measure = UNKNOWN if self.problem.monotone else SIGNED
        return [UNKNOWN, UNKNOWN, *[measure] * self.problem.component_count]

    @property
    def steering(self) -> Sequence[mpq]:
        return steering_for(self.probabilities.values)

    def exactly(self) -> Elements:
        built, algebra = self.built(), algebra_for(self.probabilities)
        diagram = built.reduced()
        with built.budget() as budget:
            reliability, birnbaum = gradient(diagram, algebra, budget)
        return Elements(algebra, [reliability, 1 - reliability, *birnbaum])

    def goal(self, factors: Sequence[Factor]) -> BirnbaumGoal:
        return BirnbaumGoal(factors, self.probabilities.values, self.problem.monotone)
