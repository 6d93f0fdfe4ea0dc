"""Numbering the distinct words of an array: the hash table behind building.

Two threads each number half of the keys, in tables of their own, and the second half's distinct
keys are then looked up in the first table. More shares would each need looking up in all before.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from polyrel._errors import TooLargeError
from polyrel._runtime import lanes, words
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel
from polyrel._runtime.threads import even_bounds, run_shares, share_count
from polyrel._runtime.words import Words, load, scramble, store

Numbers = NDArray[np.int32]
Table = NDArray[np.uint32]

EMPTY = 2**32 - 1
_KEYS_AHEAD = 16
_KEYS_PER_STEP = 8  # the threads meet three times, so halves pay only on this many times the work


def number_distinct(keys: Words) -> tuple[Numbers, Words]:
    """Each key's number, counted in order of first appearance, and the distinct keys.

    `keys` is overwritten.
    """
    if len(keys) > np.iinfo(np.int32).max:
        raise TooLargeError("the network is too wide: a level of its diagram passes 2^30 nodes")
    numbers = np.empty(len(keys), np.int32)
    bounds = even_bounds(len(keys), min(2, share_count(len(keys) // _KEYS_PER_STEP)))
    (count, table), *others = run_shares(_number_share, bounds, keys, numbers)
    if others:
        later = keys[bounds[1] :][: others.pop()[0]]
        renamed = np.empty(len(later), np.int32)
        run_shares(_look_up, even_bounds(len(later), 2), later, keys[:count], table, renamed)
        count = _append_new(later, renamed, keys, count)
        stale = numbers[bounds[1] :]
        run_shares(_rename, even_bounds(len(stale), 2), stale, renamed)
    return numbers, keys[:count]


def numbering_bytes(keys: int) -> int:
    """The memory that `number_distinct` takes."""
    return 4 * (keys + 2 * table_size(-(-keys // 2)))


@compilable
def table_size(keys: int) -> int:
    size = 2
    while size <= keys + keys // 2:
        size *= 2
    return size


def _number_share(start: int, stop: int, keys: Words, numbers: Numbers) -> tuple[int, Table]:
    table = np.full(table_size(stop - start), EMPTY, np.uint32)
    return number_in_place(keys[start:stop], numbers[start:stop], table), table


@compilable
def _hash_all(keys: Words, slots: Table, table: Table) -> None:
    """A loop of its own, so that the long chains of multiplications overlap."""
    for index in range(len(keys)):
        slots[index] = scramble(load(keys, index)) & (len(table) - 1)


@compilable
def _fetch_ahead(index: int, slots: Table, table: Table, known: Words) -> None:
    """Ask for one coming key's slot, and for what stands in the slot of a nearer one."""
    far = slots[np.uint64(min(index + 2 * _KEYS_AHEAD, len(slots) - 1))]
    near = slots[np.uint64(min(index + _KEYS_AHEAD, len(slots) - 1))]
    lanes.prefetch(table, far // lanes.LANES)
    number: Any = min(np.int64(table[near]), len(known))
    for offset in range(0, known.itemsize, lanes.CACHE_LINE):
        lanes.prefetch(known, (number * known.itemsize + offset) // lanes.VECTOR_BYTES)


@kernel(lanes, words)
def number_in_place(keys: Words, numbers: Numbers, table: Table) -> int:
    """Whether a key is new is a coin toss, so nothing branches on it.

    Each key is put where it would stand if it were new, and an empty slot is read as that place.
    """
    mask, count, slots = len(table) - 1, 0, numbers.view(np.uint32)
    _hash_all(keys, slots, table)
    for index in range(len(keys)):
        _fetch_ahead(index, slots, table, keys)
        key, slot = load(keys, index), np.int64(slots[index])
        store(keys, count, key)
        while True:
            number: Any = min(np.int64(table[np.uint64(slot)]), count)
            if load(keys, number) == key:
                break
            slot = (slot + 1) & mask
        table[np.uint64(slot)] = numbers[index] = number
        count += number == count
    return count


@kernel(lanes, words)
def _look_up(
    start: int, stop: int, keys: Words, known: Words, table: Table, numbers: Numbers
) -> None:
    """Each key's place among the `known`, or `EMPTY`."""
    share, slots = keys[start:stop], numbers[start:stop].view(np.uint32)
    _hash_all(share, slots, table)
    for index in range(len(share)):
        _fetch_ahead(index, slots, table, known)
        key, slot = load(share, index), np.int64(slots[index])
        while True:
            number = table[np.uint64(slot)]
            if number == EMPTY or load(known, number) == key:
                break
            slot = (slot + 1) & (len(table) - 1)
        slots[index] = number


@kernel(words)
def _append_new(later: Words, numbers: Numbers, keys: Words, count: int) -> int:
    """`later` lies in `keys`, beyond `count`, so no key is overwritten before it is read."""
    for index in range(len(later)):
        store(keys, count, load(later, index))
        is_new = numbers[index] < 0
        numbers[index] = count if is_new else numbers[index]
        count += is_new
    return count


@kernel()
def _rename(start: int, stop: int, numbers: Numbers, renamed: Numbers) -> None:
    for index in range(np.uint64(start), np.uint64(stop)):
        numbers[index] = renamed[np.uint32(numbers[index])]
