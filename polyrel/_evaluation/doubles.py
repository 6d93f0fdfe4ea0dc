"""The ring of `certified` in doubles, compiled.

The bound of `rounding` holds unless a product underflows. Each level's probabilities of success are
scaled by a power of two to avoid that, and a level that comes near it all the same is refused.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level
from polyrel._evaluation.rounding import Odds, relative_error
from polyrel._runtime.jit import kernel

_SAFE = 2.0**-1000  # the least normal double is 2^-1022
_WORKS, _FAILS = 0, 1


class UnderflowError(ArithmeticError):
    """Some value is too small for the error bound to hold."""


class _Values(NamedTuple):
    pairs: NDArray[np.float64]
    exponent: int  # a probability of success is its double times 2 to this power
    largest: float  # of those doubles
    least: float  # of all that are not zero
    height: int


class Doubles:
    BYTES_PER_NODE = 32

    def __init__(self, probabilities: Sequence[mpq], roundings_per_level: int) -> None:
        self._probabilities, self._roundings_per_level = probabilities, roundings_per_level

    def leaves(self) -> _Values:
        return _Values(np.array([[0.0, 1.0], [1.0, 0.0]]), 0, 1.0, 1.0, 0)

    def level(self, component: int, children: Level, below: _Values) -> _Values:
        q, p = Odds.of(exact := self._probabilities[component])
        if 0 < exact < 1 and below.least * min(p, q) < _SAFE:
            raise UnderflowError
        shift = max(0, -math.frexp(below.largest)[1])
        pairs = np.empty((len(children), 2))
        largest, least = _weigh(children, below.pairs, q, p, 2.0**shift, pairs)
        return _Values(pairs, below.exponent - shift, largest, least, below.height + 1)

    def result(self, top: _Values) -> tuple[arb, arb]:
        error = relative_error(self._roundings_per_level * top.height)
        slack = arb(1, (arb(int(error.numerator)) / int(error.denominator)).upper())
        works, fails = (slack * arb(value) for value in top.pairs[1].tolist())
        return works * arb(2) ** top.exponent, fails


@kernel()
def _weigh(
    children: Level,
    below: NDArray[np.float64],
    q: float,
    p: float,
    scale: float,
    pairs: NDArray[np.float64],
) -> tuple[float, float]:
    largest, least = 0.0, 1.0
    for node in range(len(children)):
        low, high = np.uint32(children[node, LOW]), np.uint32(children[node, HIGH])
        works = (q * below[low, _WORKS] + p * below[high, _WORKS]) * scale
        fails = q * below[low, _FAILS] + p * below[high, _FAILS]
        pairs[node, _WORKS], pairs[node, _FAILS] = works, fails
        largest = max(largest, works)
        least = min(least, min(works if works > 0 else 1.0, fails if fails > 0 else 1.0))
    return largest, least
