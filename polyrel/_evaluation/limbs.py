"""Counting in kernels: a level's polynomials as records of one size.

A coefficient is a sum of limbs times powers of 2^29. Plane k has the k-th limbs, eight coefficients
to a vector, and a record has only the vectors that some node of its level may need. That is worked
out from the largest values of the level below, so no limb can overflow. A carry moves up one plane
at each step, and waits there.

Memory traffic is the cost, so only about every second level is written out.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from polyrel._diagram.obdd import Level, Obdd, passing_level
from polyrel._evaluation.limb_kernels import (
    ABSENT,
    LIMB_BITS,
    Layout,
    add_grandchildren,
    next_layout,
)
from polyrel._runtime.lanes import LANES, VECTOR_BYTES, Vectors, empty_vectors
from polyrel._runtime.threads import even_bounds, run_shares, share_count

_VECTORS_PER_STEP = 4  # adding this many is about one hash look-up of work


class NoRoomError(Exception):
    """Two levels of records do not fit."""


class _Records(NamedTuple):
    vectors: Vectors
    layout: Layout
    largest: Vectors  # of each limb, over all nodes
    height: int = 0
    skipped: Level | None = None  # the next level, waiting for the one above it


class LimbCounts:
    """The ring of `counts`, for one factor. If `loops_pass`, equal children count as one."""

    def __init__(self, factor: Obdd, loops_pass: bool, room: int) -> None:
        self._loops_pass = loops_pass
        self._written = _heights_to_write([len(level) for level in reversed(factor.levels)])
        edges = len(factor.levels)
        longest = (edges // LANES + 2) * (edges // LIMB_BITS + 2)
        # Levels take turns at its two ends, and the pages between are never touched.
        wanted = 2 * longest * max(map(len, factor.levels))
        self._arena, self._at_start = (
            empty_vectors(max(0, min(wanted, room // VECTOR_BYTES))),
            False,
        )

    def leaves(self) -> _Records:
        vectors = np.zeros(2 * LANES, np.uint32)
        vectors[LANES] = 1
        return _Records(vectors, np.array([[0, 0, ABSENT, ABSENT]]), vectors[LANES:])

    def level(self, component: int, children: Level, below: _Records) -> _Records:
        height = below.height + 1
        if height not in self._written:
            return below._replace(height=height, skipped=children)
        layout, below_size = next_layout(below.layout, below.largest), len(below.layout)
        vectors = self._take(len(children) * len(layout) * LANES, beside=len(below.vectors))
        lower, lower_passes = below.skipped, self._loops_pass
        if lower is None:
            lower, lower_passes = passing_level(len(below.vectors) // (below_size * LANES)), True
        shares = share_count(len(children) * (1 + len(layout) // _VECTORS_PER_STEP))
        largest = run_shares(
            add_grandchildren,
            even_bounds(len(children), shares),
            (children, lower),
            (self._loops_pass, lower_passes),
            layout,
            below.vectors,
            below_size,
            vectors,
        )
        return _Records(vectors, layout, reduce(np.maximum, largest), height)

    def result(self, top: _Records) -> list[int]:
        root = top.vectors.reshape(2, -1, LANES)[1]
        coefficients = [0] * (top.height + 2 * LANES)
        for (plane, place, *_), limbs in zip(top.layout.tolist(), root.tolist(), strict=True):
            for power, limb in enumerate(limbs, start=place * LANES):
                coefficients[power] += limb << (plane * LIMB_BITS)
        return coefficients

    def _take(self, items: int, beside: int) -> Vectors:
        if items + beside > len(self._arena):
            raise NoRoomError
        self._at_start = not self._at_start
        return self._arena[:items] if self._at_start else self._arena[-items:]


def _heights_to_write(rows: list[int]) -> set[int]:
    """The last, and no two in a row left out, with the fewest rows in all."""
    costs = [0, rows[0]]  # up to each height, if that one is written
    for count in rows[1:]:
        costs.append(count + min(costs[-2:]))
    heights, height = set(), len(rows)
    while height:
        heights.add(height)
        height -= 2 if height > 1 and costs[height - 2] <= costs[height - 1] else 1
    return heights
