"""The question of gradient."""

from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._solving.questions.question import Question


class Gradient(Question):
    """R, 1 - R, and each component's Birnbaum measure."""

    def known(self) -> list[Bounds]:
        return [UNKNOWN] * (2 + self.problem.component_count)
