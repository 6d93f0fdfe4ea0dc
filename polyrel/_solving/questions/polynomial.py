"""The question of polynomial."""

from polyrel._ordering.two_way import Alike
from polyrel._solving.questions.question import Question


class Polynomial(Question):
    """A `ReliabilityPolynomial`, in which every component works with probability p."""

    @property
    def alike(self) -> Alike:
        return [None] * len(self.problem.edges)
