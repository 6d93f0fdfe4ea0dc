"""The question of the reliability polynomial."""

from polyrel._evaluation.counts import LEAST_COUNT_BYTES
from polyrel._ordering.two_way import Alike
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._solving.questions.question import Offer, Question


class Polynomial(Question):
    """The reliability if every variable works with probability p. It has `NO_PROBABILITIES`."""

    offers = Offer.EXACT | Offer.RELIABILITY

    @property
    def alike(self) -> Alike:
        return [edge in self.problem.perfect for edge in range(len(self.problem.edges))]

    def exactly(self) -> ReliabilityPolynomial:
        return self.built(LEAST_COUNT_BYTES).polynomial()
