"""Numbering the distinct words of an array: the hash table behind building and reduction."""

import numpy as np
from numpy.typing import NDArray

from polyrel._errors import TooLargeError
from polyrel._runtime import words
from polyrel._runtime.jit import kernel
from polyrel._runtime.threads import even_bounds, run_shares, share_count
from polyrel._runtime.words import Words, load, scramble, store

_BUCKETS = 256  # threads divide the hash values between them by their lowest byte
_EMPTY = -1


def number_distinct(keys: Words) -> tuple[NDArray[np.int32], Words]:
    """Each key's number, counted in order of first appearance, and the distinct keys.

    The result does not depend on the number of threads. `keys` is overwritten.
    """
    if len(keys) > np.iinfo(np.int32).max:
        raise TooLargeError("the network is too wide: a level of its diagram passes 2^30 nodes")
    numbers = np.empty(len(keys), np.int32)
    buckets = even_bounds(_BUCKETS, min(_BUCKETS, share_count(len(keys))))
    run_shares(_find_first_appearances, buckets, keys, numbers)
    return numbers, keys[: _number_in_order(keys, numbers)]


def numbering_bytes(keys: int) -> int:
    """The most memory that `number_distinct` takes: the result, work lists and tables."""
    return 4 * keys * (1 + share_count(keys) + 3)


@kernel(words)
def _find_first_appearances(start: int, stop: int, keys: Words, first: NDArray[np.int32]) -> None:
    """For the keys that hash to a bucket from `start` to `stop`, find where each first stands."""
    own = np.empty(len(keys) + 1, np.int32)
    count = 0
    for index in range(len(keys)):
        bucket = scramble(load(keys, index)) & (_BUCKETS - 1)
        own[count] = index  # kept only if counted: a branch here would be a coin toss
        count += (start <= bucket) & (bucket < stop)

    mask = 1
    while mask < count + count // 2:
        mask = 2 * mask + 1
    table = np.empty(mask + 1, np.int32)
    table[:] = _EMPTY
    for position in range(count):
        index = own[position]
        key = load(keys, index)
        slot = (scramble(key) >> 8) & mask
        while table[slot] != _EMPTY and load(keys, table[slot]) != key:
            slot = (slot + 1) & mask
        if table[slot] == _EMPTY:
            table[slot] = index
        first[index] = table[slot]


@kernel(words)
def _number_in_order(keys: Words, first: NDArray[np.int32]) -> int:
    """Turn first appearances into numbers, and move the distinct keys to the front."""
    count = 0
    for index in range(len(keys)):
        source = first[index]
        first[index] = count
        first[index] = first[source]
        store(keys, count, load(keys, index))
        count += source == index
    return count
