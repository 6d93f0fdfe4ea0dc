"""Counting in kernels: a level's polynomials in one array of machine words.

A coefficient is a few 64-bit limbs in base 2^52, lowest first. Adding two polynomials is then
a plain vector sum, and carries wait until the 12 spare bits are used up. The top limb cannot
overflow: no count of j failures among r edges exceeds C(r, j), and it is sized for that.
"""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level, Obdd
from polyrel._runtime.jit import kernel
from polyrel._runtime.threads import even_bounds, run_shares, share_count

_LIMB_BITS = 52
_SUMS_BETWEEN_CARRIES = 64 - _LIMB_BITS
_WORDS_PER_STEP = 16  # adding this many is about one hash look-up of work

_Starts = NDArray[np.int64]
_Words = NDArray[np.uint64]


class _Polynomials(NamedTuple):
    starts: _Starts  # node i has the coefficients from starts[i] to starts[i + 1]
    words: _Words
    limbs: int
    edges: int  # decided below
    sums: int  # since the last carry


class LimbCounts:
    """The ring of `counts`, for one factor. Two levels are alive at a time."""

    def __init__(self, factor: Obdd, reserve: Callable[[int], None]) -> None:
        self._limbs = [1]  # by the number of edges below
        starts, largest = _leaf_starts(), 1
        for edges, children in enumerate(reversed(factor.levels), start=1):
            below = starts
            starts, longest = _lay_out(children, below)
            self._limbs.append(max(self._limbs[-1], _limbs_needed(edges, longest)))
            largest = max(largest, int(max(below[-1], starts[-1])) * self._limbs[-1])
        reserve(2 * 8 * (largest + max(map(len, factor.levels))))
        self._buffers = [np.empty(largest, np.uint64) for _ in range(2)]

    def leaves(self) -> _Polynomials:
        words = self._next_buffer()
        words[0] = 1
        return _Polynomials(_leaf_starts(), words, limbs=1, edges=0, sums=0)

    def level(self, edge: int, children: Level, below: _Polynomials) -> _Polynomials:
        limbs = self._limbs[below.edges + 1]
        if limbs > below.limbs or (limbs > 1 and below.sums == _SUMS_BETWEEN_CARRIES):
            below = self._carried(below, limbs)
        starts, _ = _lay_out(children, below.starts)
        words = self._next_buffer()
        total = int(starts[-1])
        shares = share_count(len(children) + total * limbs // _WORDS_PER_STEP)
        bounds = np.searchsorted(starts, even_bounds(total, shares)).tolist()
        run_shares(_add_children, bounds, children, below.starts, below.words, starts, words, limbs)
        return _Polynomials(starts, words, limbs, below.edges + 1, below.sums + 1)

    def result(self, top: _Polynomials) -> list[int]:
        root = top.words[top.starts[1] * top.limbs : top.starts[2] * top.limbs]
        return [
            sum(limb << (place * _LIMB_BITS) for place, limb in enumerate(coefficient))
            for coefficient in root.reshape(-1, top.limbs).tolist()
        ]

    def _carried(self, old: _Polynomials, limbs: int) -> _Polynomials:
        words = old.words if limbs == old.limbs else self._next_buffer()
        total = int(old.starts[-1])
        bounds = even_bounds(total, share_count(total * limbs // _WORDS_PER_STEP))
        run_shares(_carry, bounds, old.words, old.limbs, words, limbs)
        return old._replace(words=words, limbs=limbs, sums=0)

    def _next_buffer(self) -> _Words:
        self._buffers.reverse()
        return self._buffers[0]


def _leaf_starts() -> _Starts:
    return np.array([0, 0, 1], np.int64)


def _limbs_needed(edges: int, coefficients: int) -> int:
    bits = comb(edges, min(coefficients, edges // 2)).bit_length()
    return 1 + max(0, -((64 - bits) // _LIMB_BITS))


@kernel()
def _lay_out(children: Level, below: _Starts) -> tuple[_Starts, int]:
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
def _add_children(
    start: int,
    stop: int,
    children: Level,
    below_starts: _Starts,
    below: _Words,
    starts: _Starts,
    words: _Words,
    limbs: int,
) -> None:
    """N = N(high) + x N(low) for the nodes from `start` to `stop`."""
    for node in range(start, stop):
        low, high = children[node, LOW], children[node, HIGH]
        works = below[below_starts[high] * limbs : below_starts[high + 1] * limbs]
        fails = below[below_starts[low] * limbs : below_starts[low + 1] * limbs]
        total = words[starts[node] * limbs : starts[node + 1] * limbs]
        for index in range(len(works)):
            total[index] = works[index]
        rest = total[len(works) :]
        for index in range(len(rest)):
            rest[index] = 0
        shifted = total[limbs:]
        for index in range(len(fails)):
            shifted[index] += fails[index]


@kernel()
def _carry(start: int, stop: int, old: _Words, old_limbs: int, new: _Words, limbs: int) -> None:
    """Bring every limb but the top one below the base, for these coefficients."""
    shift, mask = np.uint64(_LIMB_BITS), np.uint64(2**_LIMB_BITS - 1)
    for coefficient in range(start, stop):
        carry = np.uint64(0)
        for place in range(limbs):
            if place < old_limbs:
                carry += old[coefficient * old_limbs + place]
            new[coefficient * limbs + place] = carry & mask if place < limbs - 1 else carry
            carry >>= shift
