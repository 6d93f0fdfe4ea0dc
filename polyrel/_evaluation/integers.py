"""What the rings over big integers share: a level's values as an array of objects."""

from collections.abc import Callable
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level

Integers = NDArray[Any]

OBJECT_BYTES = 72
_CHUNK = 2048  # temporaries stay in cache, and Ctrl-C is seen between chunks


def leaves() -> Integers:
    return np.array([mpz(0), mpz(1)], dtype=object)


def combine(
    children: Level, below: Integers, rule: Callable[[Integers, Integers], Integers]
) -> Integers:
    """``rule(low, high)`` for every node of a level."""
    values = np.empty(len(children), dtype=object)
    for start in range(0, len(children), _CHUNK):
        rows = children[start : start + _CHUNK]
        values[start : start + _CHUNK] = rule(below[rows[:, LOW]], below[rows[:, HIGH]])
    return values


def level_bytes(rows: int, rows_below: int, bits: int) -> int:
    """The memory alive while `combine` makes a level whose values have at most `bits` bits."""
    return (rows + rows_below + 2 * min(rows, _CHUNK)) * (OBJECT_BYTES + bits // 8)
