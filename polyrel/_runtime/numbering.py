"""Numbering the distinct words of an array: the hash table behind building.

One thread that looks ahead, in a roomy table, is quicker than two that divide the keys.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from polyrel._errors import TooLargeError
from polyrel._runtime import lanes, words
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel
from polyrel._runtime.words import Words, load, scramble, store

EMPTY = 2**32 - 1
_KEYS_AHEAD = 16


def number_distinct(keys: Words) -> tuple[NDArray[np.int32], Words]:
    """Each key's number, counted in order of first appearance, and the distinct keys.

    `keys` is overwritten.
    """
    if len(keys) > np.iinfo(np.int32).max:
        raise TooLargeError("the network is too wide: a level of its diagram passes 2^30 nodes")
    numbers = np.empty(len(keys), np.int32)
    table = np.full(table_size(len(keys)), EMPTY, np.uint32)
    return numbers, keys[: number_in_place(keys, numbers, table)]


def numbering_bytes(keys: int) -> int:
    """The memory that `number_distinct` takes."""
    return 4 * (keys + table_size(keys))


@compilable
def table_size(keys: int) -> int:
    size = 2
    while size <= keys + keys // 2:
        size *= 2
    return size


@kernel(lanes, words)
def number_in_place(keys: Words, numbers: NDArray[np.int32], table: NDArray[np.uint32]) -> int:
    """Whether a key is new is a coin toss, so nothing branches on it.

    Each key is put where it would stand if it were new, and an empty slot is read as that place.
    """
    mask, count = len(table) - 1, 0
    for index in range(len(keys)):
        coming = load(keys, min(index + _KEYS_AHEAD, len(keys) - 1))
        lanes.prefetch(table, (scramble(coming) & mask) // lanes.LANES)
        key = load(keys, index)
        store(keys, count, key)
        slot = scramble(key) & mask
        while True:
            number: Any = min(np.int64(table[np.uint64(slot)]), count)
            if load(keys, number) == key:
                break
            slot = (slot + 1) & mask
        table[np.uint64(slot)] = numbers[index] = number
        count += number == count
    return count
