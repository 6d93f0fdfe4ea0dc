"""Counting in kernels: a level's polynomials in one array of machine words.

A coefficient is a few 64-bit limbs in base 2^52, lowest first. Adding two polynomials is then
a plain vector sum, and carries wait until the 12 spare bits are used up. The top limb cannot
overflow: no count of j failures among r edges exceeds C(r, j), and it is sized for that.

Memory traffic is the cost, so only every second level is written out.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gmpy2 import comb

from polyrel._diagram.obdd import Level, Obdd
from polyrel._evaluation.limb_kernels import (
    LIMB_BITS,
    Limbs,
    Starts,
    add_grandchildren,
    lay_out,
)
from polyrel._runtime.threads import even_bounds, run_shares, share_count

_LEVELS_BETWEEN_CARRIES = 64 - LIMB_BITS  # even, so that carries fall on written levels
_WORDS_PER_STEP = 8  # adding this many is about one hash look-up of work
_LEAF_STARTS = np.array([0, 0, 1], np.int64)
_SAME_LEAVES = np.array([[0, 0], [0, 1]], np.int32)  # a level that leaves both values as they are


class _Polynomials(NamedTuple):
    starts: Starts  # node i has the coefficients from starts[i] to starts[i + 1]
    words: Limbs
    limbs: int
    height: int  # levels summed so far
    skipped: Level | None = None  # the next one, waiting for the one above it


class LimbCounts:
    """The ring of `counts`, for one factor. Two levels are alive at a time."""

    def __init__(self, factor: Obdd, reserve: Callable[[int], None]) -> None:
        # An odd number of levels is made even with one that changes nothing.
        self._padding = _SAME_LEAVES if len(factor.levels) % 2 else None
        levels = [*reversed(factor.levels)]
        if self._padding is not None:
            levels.insert(0, self._padding)
        self._limbs = [1]  # by height
        starts, largest = _LEAF_STARTS, 1
        for height, children in enumerate(levels, start=1):
            starts, longest = lay_out(children, starts)
            self._limbs.append(max(self._limbs[-1], _limbs_needed(height, longest)))
            if height % 2 == 0:
                largest = max(largest, int(starts[-1]) * self._limbs[-1])
        reserve(8 * (2 * largest + 3 * max(map(len, levels))))
        self._buffers = [np.empty(largest, np.uint64) for _ in range(2)]

    def leaves(self) -> _Polynomials:
        return _Polynomials(_LEAF_STARTS, np.ones(1, np.uint64), 1, 0, self._padding)

    def level(self, component: int, children: Level, below: _Polynomials) -> _Polynomials:
        if below.skipped is None:
            return below._replace(skipped=children)
        height = below.height + 2
        limbs = self._limbs[height]
        starts, _ = lay_out(children, lay_out(below.skipped, below.starts)[0])
        self._buffers.reverse()
        words = self._buffers[0]
        total = int(starts[-1])
        shares = share_count(len(children) + total * limbs // _WORDS_PER_STEP)
        run_shares(
            add_grandchildren,
            np.searchsorted(starts, even_bounds(total, shares)).tolist(),
            (children, below.skipped),
            (below.starts, below.words, below.limbs),
            (starts, words, limbs),
            height % _LEVELS_BETWEEN_CARRIES == 0,
        )
        return _Polynomials(starts, words, limbs, height)

    def result(self, top: _Polynomials) -> list[int]:
        root = top.words[top.starts[1] * top.limbs : top.starts[2] * top.limbs]
        return [
            sum(limb << (place * LIMB_BITS) for place, limb in enumerate(coefficient))
            for coefficient in root.reshape(-1, top.limbs).tolist()
        ]


def _limbs_needed(edges: int, coefficients: int) -> int:
    bits: int = comb(edges, min(coefficients, edges // 2)).bit_length()
    return 1 + max(0, -((64 - bits) // LIMB_BITS))
