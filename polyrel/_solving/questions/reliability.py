"""The question of reliability."""

from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._ordering.search import Aim
from polyrel._ordering.two_way import Alike
from polyrel._solving.questions.question import Question

_FEW_FAILURES = 10


class Reliability(Question):
    """Its value; or bounds on R and on 1 - R."""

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
