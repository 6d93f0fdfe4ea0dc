"""What the rings of big integers and polynomials share: a level as an array of objects."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level, Obdd

Integers = NDArray[Any]

OBJECT_BYTES = 72
_CHUNK = 2048  # temporaries stay in cache, and Ctrl-C is seen between chunks


def leaves() -> Integers:
    return objects([mpz(0), mpz(1)])


def objects(items: Sequence[object]) -> NDArray[Any]:
    """An array of the items as they are. NumPy would take a polynomial for a sequence."""
    return np.fromiter(items, dtype=object, count=len(items))


def combine(
    children: Level, below: Integers, rule: Callable[[Integers, Integers], Integers]
) -> Integers:
    """``rule(low, high)`` for every node of a level."""
    values = np.empty(len(children), dtype=object)
    for start in range(0, len(children), _CHUNK):
        rows = children[start : start + _CHUNK]
        values[start : start + _CHUNK] = rule(below[rows[:, LOW]], below[rows[:, HIGH]])
    return values


def peak_bytes(factor: Obdd, bits: Iterable[int]) -> int:
    """The most memory alive in `combine`, given the longest value of each level from the bottom."""
    peak, rows_below = 0, 2  # the leaves
    for level, longest in zip(reversed(factor.levels), bits, strict=True):
        alive = len(level) + rows_below + 2 * min(len(level), _CHUNK)
        peak = max(peak, alive * (OBJECT_BYTES + longest // 8))
        rows_below = len(level)
    return peak
