"""How far a number is from the truth, in each of the ways that matter."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

_NEGLIGIBLE = 1e-20


class Accuracy(NamedTuple):
    """The errors of a value of R. A relative error is infinite if only the truth is 0.

    An ulp is the gap between neighbouring doubles at the number that the engine should have given.
    """

    absolute_error: float
    relative_error: float
    unreliability_relative_error: float
    ulps: float

    @classmethod
    def of(cls, claimed: mpq, exact: mpq, *, given_as_unreliability: bool = False) -> "Accuracy":
        error = abs(claimed - exact)
        ulp = mpq(math.ulp(float(1 - exact if given_as_unreliability else exact)))
        return cls(*(_ratio(error, scale) for scale in (mpq(1), exact, 1 - exact, ulp)))

    @classmethod
    def worst(cls, each: Iterable["Accuracy | None"]) -> "Accuracy | None":
        """The largest error of each kind."""
        measured = list(filter(None, each))
        return cls(*map(max, zip(*measured, strict=True))) if measured else None

    @property
    def digits(self) -> float:
        """The correct significant digits of R: -log10 of its relative error, and at least 0."""
        return _digits(self.relative_error)

    @property
    def unreliability_digits(self) -> float:
        """The correct significant digits of 1 - R, from its own relative error."""
        return _digits(self.unreliability_relative_error)


def binomial_p_value(successes: int, trials: int, probability: mpq) -> float:
    """Twice the binomial tail beyond this count: summed term by term, not by a normal curve."""
    if successes > trials * probability:
        successes, probability = trials - successes, 1 - probability
    if probability in (0, 1):
        return float(successes == trials * probability)
    with gmpy2.context(precision=128):
        p, q = mpfr(probability), mpfr(1 - probability)
        whole, *parts = (gmpy2.lngamma(n + 1) for n in (trials, successes, trials - successes))
        logarithm = (
            whole - sum(parts) + successes * gmpy2.log(p) + (trials - successes) * gmpy2.log(q)
        )
        total = term = gmpy2.exp(logarithm)
        for count in range(successes, 0, -1):
            term *= count * q / ((trials - count + 1) * p)
            total += term
            if term <= total * _NEGLIGIBLE:
                break
        return min(1.0, float(2 * total))


def _ratio(error: mpq, scale: mpq) -> float:
    if not error:
        return 0.0
    return float(error / scale) if error < scale * 10**300 else math.inf


def _digits(relative_error: float) -> float:
    return max(0.0, -math.log10(relative_error)) if relative_error else math.inf
