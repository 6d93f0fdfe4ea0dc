"""The recurrence of `subsets` by fast subset convolution, in n^2 2^n steps and not 3^n.

Let Q(S) be the probability that all edges within S fail, and r(S) the same for those from the root
to S. In an undirected network the edges between T and U all fail with probability
Q(T + U) / (Q(T) Q(U)), so the recurrence says that 1/Q is the subset convolution of R/Q and r/Q.
Summed over the subsets of each size, a convolution becomes a product of power series for each set
(Bjorklund, Husfeldt, Kaski and Koivisto), and so R/Q comes from dividing two series.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polyrel._referees import montgomery, subset_kernels
from polyrel._referees.montgomery import field_of, minus, plus, times
from polyrel._referees.subset_kernels import NO_ARC, Integers, Residues, Shape
from polyrel._runtime import lanes
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, Vectors, empty_vectors, load, store

Ranks = NDArray[np.uint8]  # the number of nodes in each set

_PADDING = 2  # vectors between rows, or a set's coefficients would share one place in the cache
_SETS_IN_CACHE = 2**12
_SETS_AT_ONCE = 2**16


def table_vectors(nodes: int) -> int:
    return (nodes + 1) * ((1 << nodes) + _PADDING)


class Tables:
    """Two series for each set, with a row for each power."""

    def __init__(self, nodes: int) -> None:
        self._tables = [
            empty_vectors(table_vectors(nodes)).reshape(nodes + 1, -1) for _ in range(2)
        ]
        self._products = empty_vectors(1 << nodes)
        self._ranks: Ranks = np.zeros(1, np.uint8)
        for _ in range(nodes):
            self._ranks = np.concatenate([self._ranks, self._ranks + 1])

    def fill(
        self, reach: Vectors, least: int, shape: Shape, residues: Residues, inverses: Vectors
    ) -> Iterator[float]:
        """Find R for the sets of `least` nodes or more, and yield the share done now and then."""
        (moduli, failures), ranks, (top, bottom) = residues, self._ranks, self._tables
        products, ones = self._products, np.tile(failures[:LANES], len(failures) // LANES)
        for stage, (table, from_root) in enumerate([(top, ones), (bottom, failures)]):
            _multiply_out(shape.arcs, moduli, products, inverses, from_root)
            for rank, row in enumerate(table):
                _spread(moduli, products, ranks, rank, row)
                yield (stage + rank / len(table)) / 4
        for start, stop in pairwise([*range(0, len(ranks), _SETS_AT_ONCE), len(ranks)]):
            _divide(start, stop, moduli, ranks, top.ravel(), bottom.ravel())
            yield (2 + start / len(ranks)) / 4
        _multiply_out(shape.arcs, moduli, products, failures, ones)
        for rank in range(least, len(top)):
            _gather(moduli, products, ranks, rank, top[rank], reach)
            yield (3 + rank / len(top)) / 4


@compilable
def _transform(row: Vectors, sets: int, field: Any, backwards: bool) -> None:
    """Add each set to those with one node more, a node at a time; or take it off again."""
    tile = min(sets, _SETS_IN_CACHE)
    for start in range(0, sets, tile):
        _butterflies(row, start, tile, 1, field, backwards)
    _butterflies(row, 0, sets, tile, field, backwards)


@compilable
def _butterflies(
    row: Vectors, start: int, sets: int, bit: int, field: Any, backwards: bool
) -> None:
    while bit < sets:
        for first in range(start, start + sets, 2 * bit):
            for at in range(first, first + bit):
                smaller, larger = load(row, at), load(row, at + bit)
                if backwards:
                    store(row, at + bit, minus(larger, smaller, field))
                else:
                    store(row, at + bit, plus(larger, smaller, field))
        bit *= 2


@kernel(lanes, montgomery, subset_kernels)
def _multiply_out(
    arcs: Integers, moduli: Vectors, out: Vectors, within: Vectors, from_root: Vectors
) -> None:
    """For each set, the product over the bundles within it and those from the root."""
    field, nodes = field_of(moduli), len(arcs)
    store(out, 0, load(within, NO_ARC))
    for node in range(nodes):
        first = 1 << node
        store(out, first, load(from_root, arcs[node, nodes]))
        for other in range(node):
            factor = load(within, arcs[node, other])
            for at in range(first, first + (1 << other)):
                store(out, at + (1 << other), times(load(out, at), factor, field))
        for at in range(first):
            store(out, first + at, times(load(out, first + at), load(out, at), field))


@kernel(lanes, montgomery)
def _spread(moduli: Vectors, values: Vectors, ranks: Ranks, rank: int, row: Vectors) -> None:
    """For each set, the sum of the values of its subsets of one size."""
    for at in range(len(ranks)):
        store(row, at, load(values, at) if ranks[np.uint64(at)] == rank else lanes.filled(0))
    _transform(row, len(ranks), field_of(moduli), False)


@kernel(lanes, montgomery)
def _gather(
    moduli: Vectors, factors: Vectors, ranks: Ranks, rank: int, row: Vectors, out: Vectors
) -> None:
    """Undo `_spread`, and multiply each value by its factor."""
    field = field_of(moduli)
    _transform(row, len(ranks), field, True)
    for at in range(len(ranks)):
        if ranks[np.uint64(at)] == rank:
            store(out, at, times(load(row, at), load(factors, at), field))


@kernel(lanes, montgomery)
def _divide(
    start: int, stop: int, moduli: Vectors, ranks: Ranks, top: Vectors, bottom: Vectors
) -> None:
    """Each set's series in `top` over that in `bottom`, which starts at 1 and ends at its rank."""
    field, stride, powers = field_of(moduli), len(ranks) + _PADDING, ranks[-1] + 1
    divisor, quotient = np.empty(powers * LANES, np.uint32), np.empty(powers * LANES, np.uint32)
    for at in range(start, stop):
        rank: Any = np.int64(ranks[at])
        for power in range(rank + 1):
            store(divisor, power, load(bottom, power * stride + at))
        for power in range(powers):
            left = load(top, power * stride + at)
            for known in range(max(0, power - rank), power):
                product = times(load(quotient, known), load(divisor, power - known), field)
                left = minus(left, product, field)
            store(quotient, power, left)
            store(top, power * stride + at, left)
