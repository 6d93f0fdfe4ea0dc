"""The inner loops of `limbs`.

Offsets are unsigned, because numba checks every signed index for being negative, and that
stops loops from being vectorised.
"""

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel

LIMB_BITS = 52

Starts = NDArray[np.int64]
Limbs = NDArray[np.uint64]
_Polynomials = tuple[Starts, Limbs, int]  # and the number of limbs in a coefficient


@compilable
def _add(below: Limbs, source: int, words: Limbs, target: int, length: int) -> None:
    for index in range(np.uint64(length)):
        words[np.uint64(target) + index] += below[np.uint64(source) + index]


@compilable
def _add_widened(
    below: Limbs, source: int, narrow: int, words: Limbs, target: int, wide: int, count: int
) -> None:
    """Add `count` coefficients to ones with a limb more, splitting their top limbs."""
    for coefficient in range(count):
        _add(below, source + coefficient * narrow, words, target + coefficient * wide, narrow - 1)
        top = below[source + (coefficient + 1) * narrow - 1]
        place = target + coefficient * wide + narrow - 1
        words[place] += top & np.uint64(2**LIMB_BITS - 1)
        words[place + 1] += top >> np.uint64(LIMB_BITS)


@compilable
def _carry(words: Limbs, start: int, stop: int, limbs: int) -> None:
    """Bring every limb but the top one below the base."""
    for place in range(limbs - 1):
        for index in range(start + place, stop, limbs):
            limb = words[np.uint64(index)]
            words[np.uint64(index)] = limb & np.uint64(2**LIMB_BITS - 1)
            words[np.uint64(index + 1)] += limb >> np.uint64(LIMB_BITS)


@kernel()
def lay_out(children: Level, below: Starts) -> tuple[Starts, int]:
    """Where each node's coefficients start, and the most that any node has."""
    starts = np.empty(len(children) + 1, np.int64)
    starts[0] = longest = 0
    for node in range(len(children)):
        low, high = children[node, LOW], children[node, HIGH]
        low_length = below[low + 1] - below[low]
        length = max(below[high + 1] - below[high], low_length + (low_length > 0))
        starts[node + 1] = starts[node] + length
        longest = max(longest, length)
    return starts, longest


@kernel()
def add_grandchildren(
    start: int,
    stop: int,
    levels: tuple[Level, Level],
    grandchildren: _Polynomials,
    sums: _Polynomials,
    carry: bool,
) -> None:
    """N = N(high) + x N(low), through two levels at once, for the nodes from `start` to `stop`."""
    upper, lower = levels
    below_starts, below, below_limbs = grandchildren
    starts, words, limbs = sums
    for node in range(start, stop):
        begin, end = starts[node] * limbs, starts[node + 1] * limbs
        for index in range(np.uint64(begin), np.uint64(end)):
            words[index] = 0
        for path in range(4):
            first, second = path >> 1, path & 1
            grandchild = lower[upper[node, first], second]
            source = below_starts[grandchild] * below_limbs
            count = below_starts[grandchild + 1] - below_starts[grandchild]
            target = begin + ((first == LOW) + (second == LOW)) * limbs
            if limbs == below_limbs:
                _add(below, source, words, target, count * limbs)
            else:
                _add_widened(below, source, below_limbs, words, target, limbs, count)
        if carry:
            _carry(words, begin, end, limbs)
