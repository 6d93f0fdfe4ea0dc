"""A rough price for an edge order. It steers the search, and has no effect on any answer."""

from collections.abc import Sequence
from functools import cache, lru_cache
from math import comb

from polyrel._ordering.frontiers import frontiers
from polyrel._problem.problem import Ends

# A quarter of the real costs, since the ceilings overstate sparse networks about fourfold.
_SECONDS_PER_NODE = 8e-9
_SECONDS_PER_WORD = 1.2e-10
_BITS_PER_WORD = 52
_WIDEST_PRICED = 100  # keeps the arithmetic within floats; far past anything that can be built


def estimated_seconds(
    ends: Sequence[Ends], terminals: frozenset[int], spanning: bool, directed: bool
) -> float:
    """About how long the polynomial takes, from three ceilings on each level's width."""
    total, width = 0.0, 1.0
    for edges_left, frontier in zip(
        range(len(ends), 0, -1), frontiers(ends, terminals), strict=True
    ):
        size, groups, choices, terminals_seen, spare_edges = frontier
        marked = 0 if spanning else terminals_seen if terminals_seen < size else size
        width = min(2 * width, _ceiling(size, groups, choices, marked, directed))
        coefficients = spare_edges + 1 if spanning else edges_left
        words = coefficients * (1 + edges_left // _BITS_PER_WORD)
        total += width * (_SECONDS_PER_NODE + words * _SECONDS_PER_WORD)
    return total


@lru_cache(maxsize=4096)
def _ceiling(size: int, groups: int, choices: int, terminals: int, directed: bool) -> float:
    linked, size = min(size - groups + 1, _WIDEST_PRICED), min(size, _WIDEST_PRICED)
    partitions = min(_bell(linked) << min(groups, size), choices)
    if directed:  # what reaches what has many more forms than what is joined to what
        partitions **= 2
    return float(partitions * _markings(size // 2, min(terminals, size)))


@cache
def _bell(size: int) -> int:
    """The number of partitions of a set."""
    return sum(comb(size - 1, rest) * _bell(rest) for rest in range(size)) if size else 1


@cache
def _markings(blocks: int, terminals: int) -> int:
    """The ways in which terminals can mark the blocks of a typical partition."""
    return sum(comb(blocks, marked) for marked in range(terminals + 1))
