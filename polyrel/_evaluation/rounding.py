"""The one proof of how far doubles stray, in sums of products of numbers that are not negative.

Each operation rounds to the nearest double, so it multiplies its result by 1 + e, where e is at
most u = 2^-53 in size. Nothing is subtracted, so no error is magnified. A result whose terms have
each been through at most k roundings is therefore within k u / (1 - k u) of the truth, relatively
(Higham 2002, lemma 3.1). That fails only if a product underflows, which the caller must rule out
or pay for with `TINY`.
"""

from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

TINY = 2.0**-900  # more than all that underflow can ever take or add

_SPARE_ROUNDINGS = 8


class Odds(NamedTuple):
    """The nearest doubles to 1 - p and p, so each has been through one rounding."""

    q: float
    p: float

    @classmethod
    def of(cls, p: mpq) -> "Odds":
        top, bottom = map(int, p.as_integer_ratio())
        return cls((bottom - top) / bottom, top / bottom)  # Python rounds these correctly


def relative_error(roundings: int) -> mpq:
    return mpq(roundings, 2**53 - roundings)


@lru_cache(maxsize=1024)
def slack(roundings: int) -> float:
    """A double s for which a result times 1 - s is below the truth, and times 1 + s above it.

    It is over twice the relative error, which also pays for the roundings of applying it.
    """
    return float(2 * relative_error(roundings + _SPARE_ROUNDINGS))
