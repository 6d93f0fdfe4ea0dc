"""The load that gives the sizes of outages: for each state, the probability of each size so far.

It goes with the rules of `guessing`, in which the guess "cut off" adds a node's size. One size of
one state is an *entry*. Weights are rounded down and light entries dropped, so whatever arrives is
a lower bound. The weights of the right guesses add up to 1, and the gap is 1 less what arrives.

For frequencies, one component is drawn by its share and forced down or up. The entries of those
two cases run in *lanes* of their own, beside the free ones.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import HIGH, LOW, Level
from polyrel._sweeps.arrays import arrays_for
from polyrel._sweeps.loops import Indices
from polyrel._sweeps.naturals import Naturals, get, length, put, times
from polyrel._sweeps.states import Rows
from polyrel._sweeps.sweep import Load
from polyrel._sweeps.weights import Pruning

FREE, DOWN, UP = 0, 1 + LOW, 1 + HIGH  # the lanes

_LANE_BITS = 2
_SHARE, _ONE = 2, 3  # where these stand among a level's factors, after those of `LOW` and `HIGH`
_LONGEST_KEY = 61  # bits. Longer ones stay Python's ints, and are never compiled
_SECONDS_PER_ENTRY = 4e-6
_BYTES_PER_ENTRY, _BYTES_PER_STATE = 16, 80  # beside the weights


class Sizes(NamedTuple):
    """In whole units. Those above the `cap` count as the cap."""

    added: Mapping[int, int]  # by the guess at each of these levels
    cap: int


class SizeWeights(Load):
    """`pruning` counts entries as its states, and `crowded` says whether they were too many."""

    def __init__(
        self,
        sizes: Sizes,
        probabilities: Sequence[mpq],
        shares: Sequence[mpq] | None,
        pruning: Pruning,
    ) -> None:
        self._sizes, self._probabilities, self._shares = sizes, probabilities, shares
        self._arrays, self._most = arrays_for(pruning.bits, compiled=False), pruning.most_states
        self.one = 1 << (self._arrays.bits - 1)
        self._lane_bits = 0 if shares is None else _LANE_BITS
        self._shortest = self._least_kept = self._arrays.bits - pruning.exponent
        self._factors = lru_cache(maxsize=64)(self._rounded_down)
        is_short = sizes.cap.bit_length() + self._lane_bits <= _LONGEST_KEY
        # An entry's key is its size, above its lane. A state's entries lie in one span.
        self._keys: NDArray[Any] = np.zeros(1, np.int64 if is_short else object)
        self._weights = self._arrays.of([self.one])
        self._spare = self._keys[:0], self._weights[:0]  # used again, since new pages are slow
        self._spans, self._count = np.array([[0, 0], [0, 1]]), 1
        self.widths: list[int] = []  # the entries that each level kept, and one for `CUT`
        self.crowded = False
        self.drawn = 0  # the sum of the shares, as they were rounded

    def use_kernels(self) -> None:
        if self._keys.dtype != object:
            self._arrays = arrays_for(self._arrays.bits, compiled=True)
            self._weights = self._arrays.of(self._weights)
            self._spare = self._keys[:0], self._weights[:0]
            self._factors.cache_clear()

    def working_bytes(self) -> int:
        each = _BYTES_PER_ENTRY + self._arrays.item_bytes
        return (8 + 4 * self._lane_bits) * self._count * each + _BYTES_PER_STATE * len(self._spans)

    def carry(self, component: int, level: Level, children: int) -> Rows:
        arrays, added, bits = self._arrays, self._sizes.added.get(component), self._lane_bits
        share = self._shares[component] if self._shares else 0
        self.drawn += (drawn := int(self.one * share) if share else 0)
        p = self._probabilities[component] if added is None else None
        room = (4 if drawn else 2) * self._count
        if len(self._spare[0]) < room:
            self._spare = np.empty(2 * room, self._keys.dtype), arrays.zeros(2 * room)
        (keys, below), self._spare = self._spare, (self._keys, self._weights)
        spans, heaviest = np.zeros((children, 2), np.int64), np.zeros(children, np.int64)
        by_length, cap = np.zeros(arrays.bits + 1, np.int64), self._sizes.cap << bits
        self._count = arrays.runnable(_spread)(
            level,
            (self._spans, self._keys, self._weights, self._least_kept),
            (self._factors(p, drawn), arrays.bits, added is not None),
            (min(added or 0, self._sizes.cap) << bits, cap, (1 << bits) - 1),
            (spans, keys, below, heaviest, by_length),
            min(cap + UP + 1, 2 * room + 1),
        )
        self._least_kept, width = self._shortest, int(by_length[self._shortest :].sum())
        if width > self._most:
            too_many = int(np.count_nonzero(by_length[::-1].cumsum() > self._most))
            self.crowded, self._least_kept = True, min(too_many, arrays.bits)
            width = int(by_length[self._least_kept :].sum())
        heaviest[CUT] = arrays.bits + 1
        (kept,) = (heaviest >= self._least_kept).nonzero()
        self._spans, self._keys, self._weights = spans.take(kept, axis=0), keys, below
        self.widths.append(1 + width)
        self.seconds_per_state = _SECONDS_PER_ENTRY * self._count / len(kept)
        return kept

    def outcome(self, lane: int = FREE) -> Counter[int]:
        """After the last level: the weight that has arrived with each size."""
        weights = self._arrays.values(self._weights[: self._count])
        found: Counter[int] = Counter()
        for key, weight in zip(self._keys[: self._count].tolist(), weights, strict=True):
            size, own_lane = divmod(key, 1 << self._lane_bits)
            if own_lane == lane:
                found[size] += weight
        return found

    def _rounded_down(self, p: mpq | None, drawn: int) -> Naturals:
        """The factors of a level, which is a guess if it has no probability."""
        sides = [self.one] * 2 if p is None else [int(self.one * (1 - p)), int(self.one * p)]
        return self._arrays.of([*sides, drawn, self.one])


def _spread(
    level: Level,
    entries: tuple[Indices, Indices, Naturals, int],
    multiplying: tuple[Naturals, int, bool],
    shifting: tuple[int, int, int],
    found: tuple[Indices, Indices, Naturals, Indices, Indices],
    slots: int,
) -> int:
    """Give each child the entries of its parents, with equal keys added up. Return their number.

    This runs as it is on lists, and compiled on words. The `slots` of its hash table must exceed
    the keys of any one child. An unsigned index spares the kernel a test for negative ones.
    """
    spans, keys, above, least_kept = entries
    factors, bits, is_guess = multiplying
    lightest = get(factors, _ONE) >> (bits - least_kept)
    shift, cap, lane_mask = shifting
    new_spans, new_keys, below, heaviest, by_length = found
    # Each child has a linked list of the arcs into it. An arc is twice its row, plus its side.
    first_arc, next_arc = np.full(len(new_spans), -1), np.empty(2 * len(level), np.int64)
    for arc in range(2 * len(level)):
        child = level[arc >> 1, arc & 1]
        next_arc[arc], first_arc[child] = first_arc[child], arc
    places, count = np.full(slots, -1), 0
    for child in range(1, len(new_spans)):
        begin, arc = count, int(first_arc[child])
        while arc >= 0:
            row, side = arc >> 1, arc & 1
            is_idle = not is_guess and level[row, LOW] == level[row, HIGH]
            # First the entries as they are, and then the free ones with this component forced.
            for forced in range(1 if is_idle and side == HIGH else 0, 2):
                factor = get(factors, _SHARE if forced else side)
                if forced and factor == 0:
                    break
                is_whole = not forced and (is_guess or is_idle)
                step = 1 + side if forced else shift * side
                for each in range(spans[row, 0], spans[row, 1]):
                    key, weight = keys[np.uint64(each)], get(above, each)
                    if weight < lightest or (forced and key & lane_mask != FREE):
                        continue
                    key = key + step if key + step < cap else cap + ((key + step) & lane_mask)
                    weight = weight if is_whole else times(weight, factor, bits)
                    slot = key if key < slots else key % slots
                    place = places[np.uint64(slot)]
                    while place >= begin and new_keys[np.uint64(place)] != key:
                        slot = slot + 1 if slot + 1 < slots else 0
                        place = places[np.uint64(slot)]
                    if place < begin:
                        places[np.uint64(slot)], new_keys[np.uint64(count)] = count, key
                        put(below, count, weight)
                        count += 1
                    else:
                        put(below, place, get(below, place) + weight)
            arc = int(next_arc[arc])
        new_spans[child, 0], new_spans[child, 1] = begin, count
        longest = 0
        for each in range(begin, count):
            own = length(get(below, each))
            by_length[np.uint64(own)] += 1
            longest = max(longest, own)
        heaviest[child] = longest
    return count
