"""The inner loops of `limbs`."""

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level
from polyrel._runtime import lanes
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, Vectors, add, filled, load, moved_up, store

LIMB_BITS = 29  # so that four limbs, each with a carry in it, add up within 32

# A row for each vector of a node's record: its plane, its place in the plane, the vector of a
# child's record that has the same coefficients, and the vector of its own whose carries it takes.
Layout = NDArray[np.int64]
PLANE, PLACE, SOURCE, CARRIER = range(4)
ABSENT = -1

_NODES_AHEAD = 4
_CACHED_BYTES = 2**24  # a larger level will have left the caches before it is read


@kernel()
def next_layout(layout: Layout, largest: Vectors) -> Layout:
    """The vectors that can be other than zero two levels up, given each limb's largest value."""
    planes, places = layout[:, PLANE].max() + 2, layout[:, PLACE].max() + 2
    sums = np.zeros((planes, places * LANES), np.int64)
    sources = np.full((planes, places), ABSENT)
    for vector in range(len(layout)):
        plane, place = layout[vector, PLANE], layout[vector, PLACE]
        sources[plane, place] = vector
        for lane in range(LANES):
            for shift in (0, 1, 1, 2):
                sums[plane, place * LANES + lane + shift] += largest[vector * LANES + lane]
    found, count = np.empty((planes * places, 4), np.int64), 0
    carriers = np.full(places, ABSENT)
    for plane in range(planes):
        for place in range(places):
            most = 0
            for lane in range(LANES):
                most = max(most, sums[plane, place * LANES + lane])
            carrier, carriers[place] = carriers[place], count if most >> LIMB_BITS else ABSENT
            if most or carrier != ABSENT or count == place == plane == 0:
                found[count, PLANE], found[count, PLACE] = plane, place
                found[count, SOURCE], found[count, CARRIER] = sources[plane, place], carrier
                count += 1
    return found[:count]


@compilable
def _needed(low: int, high: int, loops_pass: bool) -> int:
    return FALSE if loops_pass and low == high else low


@kernel(lanes)
def add_grandchildren(
    start: int,
    stop: int,
    levels: tuple[Level, Level],
    loops_pass: tuple[bool, bool],
    layout: Layout,
    below: Vectors,
    below_size: int,
    records: Vectors,
) -> Vectors:
    """N = N(high) + x N(low), through two levels at once. Gives each limb's largest value."""
    (upper, lower), size, zero = levels, len(layout), filled(0)
    bits, mask = filled(LIMB_BITS), filled(2**LIMB_BITS - 1)
    largest = np.zeros(size * LANES, np.uint32)
    carries = np.zeros((size + 1) * LANES, np.uint32)  # after a vector of none, for `ABSENT`
    sources, carriers = layout[:, SOURCE].copy(), layout[:, CARRIER] + 1
    past_caches = records.nbytes > _CACHED_BYTES
    for node in range(start, stop):
        high = upper[node, HIGH]
        low = _needed(upper[node, LOW], high, loops_pass[0])
        # The grandchildren's records, named by how often an edge fails on the way to them.
        twice = _needed(lower[low, LOW], lower[low, HIGH], loops_pass[1]) * below_size
        once = lower[low, HIGH] * below_size
        once_too = _needed(lower[high, LOW], lower[high, HIGH], loops_pass[1]) * below_size
        never = lower[high, HIGH] * below_size
        coming = min(node + _NODES_AHEAD, stop - 1)
        left, right = np.uint32(upper[coming, LOW]), np.uint32(upper[coming, HIGH])
        soon = lower[left, LOW], lower[left, HIGH], lower[right, LOW], lower[right, HIGH]
        # Nothing passes to a vector that is left out, so these need no clearing between planes.
        twice_before = once_before = zero
        for vector in range(size):
            source = sources[vector]
            twice_now = once_now = total = zero
            if source != ABSENT:
                twice_now, total = load(below, twice + source), load(below, never + source)
                once_now = add(load(below, once + source), load(below, once_too + source))
                lanes.prefetch(below, soon[0] * below_size + source)
                lanes.prefetch(below, soon[1] * below_size + source)
                lanes.prefetch(below, soon[2] * below_size + source)
                lanes.prefetch(below, soon[3] * below_size + source)
            once_now = add(once_now, moved_up(twice_before, twice_now))
            total = add(total, moved_up(once_before, once_now))
            twice_before, once_before = twice_now, once_now
            store(carries, vector + 1, lanes.shifted_right(total, bits))
            total = add(lanes.masked(total, mask), load(carries, carriers[vector]))
            if past_caches:
                lanes.store_past_caches(records, node * size + vector, total)
            else:
                store(records, node * size + vector, total)
            store(largest, vector, lanes.larger(load(largest, vector), total))
    lanes.finish_storing()
    return largest
