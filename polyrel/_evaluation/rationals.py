"""The exact reliability at a rational probability for each component."""

from collections.abc import Sequence
from itertools import accumulate

from gmpy2 import mpq, mpz

from polyrel._diagram.obdd import FALSE, Level, Obdd
from polyrel._evaluation import integers
from polyrel._evaluation.integers import Integers
from polyrel._evaluation.traversal import evaluate_factors, product
from polyrel._runtime.budget import Budget


def exact_reliability(diagram: Obdd, probabilities: Sequence[mpq], budget: Budget) -> mpq:
    """The probability that the diagram's function is true."""
    if diagram.root == FALSE:
        return mpq(0)
    ring = _Numerators(probabilities)
    budget.require(max((ring.peak_bytes(f) for f in diagram.factors()), default=0), "its value")
    numerators = evaluate_factors(diagram, ring, "Evaluating", power=1)
    denominators = (probabilities[component].denominator for component in diagram.order)
    return mpq(product(numerators, mpz(1)), product(denominators, mpz(1)))


class _Numerators:
    """R = p R(high) + (1 - p) R(low), times all denominators below, so that no gcd is taken."""

    def __init__(self, probabilities: Sequence[mpq]) -> None:
        self._probabilities = probabilities

    def leaves(self) -> Integers:
        return integers.leaves()

    def level(self, component: int, children: Level, below: Integers) -> Integers:
        p = self._probabilities[component]
        works, fails = p.numerator, p.denominator - p.numerator
        return integers.combine(children, below, lambda low, high: low * fails + high * works)

    def result(self, top: Integers) -> mpz:
        return mpz(top[1])

    def peak_bytes(self, factor: Obdd) -> int:
        denominators = (
            self._probabilities[component].denominator for component in reversed(factor.order)
        )
        return integers.peak_bytes(factor, accumulate(d.bit_length() for d in denominators))
