"""The question of the reliability at given probabilities."""

from collections.abc import Sequence

from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._evaluation.counts import LEAST_COUNT_BYTES
from polyrel._evaluation.integers import OBJECT_BYTES
from polyrel._ordering.search import Aim
from polyrel._ordering.two_way import Alike
from polyrel._problem.values import Value
from polyrel._solving.questions.question import Offer
from polyrel._solving.questions.terminals import TerminalQuestion
from polyrel._sweeps.reliability_goal import ReliabilityGoal
from polyrel._sweeps.sweep import Factor

_FEW_FAILURES = 10  # at once. With more, a sweep keeps nearly all the states of a diagram


class Reliability(TerminalQuestion):
    """The value of R; or bounds on R and on 1 - R."""

    offers = Offer.EXACT | Offer.SWEEPS | Offer.RELIABILITY | Offer.MINORS

    def known(self) -> list[Bounds]:
        return [UNKNOWN, UNKNOWN]

    @property
    def alike(self) -> Alike:
        return self.probabilities.values

    @property
    def aim(self) -> Aim:
        if self.digits is None:
            return Aim()
        return Aim(pruned=self.failures_at_once <= _FEW_FAILURES, bounded=True)

    def exactly(self) -> Value:
        value_bytes = LEAST_COUNT_BYTES if self.probabilities.uniform else OBJECT_BYTES
        return self.built(value_bytes).value(self.probabilities)

    def goal(self, factors: Sequence[Factor]) -> ReliabilityGoal:
        return ReliabilityGoal(self.probabilities.values, self.problem.monotone)
