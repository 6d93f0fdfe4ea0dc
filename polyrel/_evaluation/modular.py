"""The values of one shard, in as many passes over the diagram as memory demands."""

import numpy as np

from polyrel._diagram.obdd import HIGH, LOW, Level, Obdd
from polyrel._evaluation.residues import Shard
from polyrel._evaluation.traversal import evaluate_factors
from polyrel._runtime import lanes
from polyrel._runtime.budget import Budget
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, VECTOR_BYTES, Vectors, load
from polyrel._runtime.threads import even_bounds, run_shares, share_count

_MOST_VECTORS = 4  # longer records are no quicker, and fall out of the cache


def shard_values(diagram: Obdd, shard: Shard, budget: Budget) -> list[int]:
    """The polynomial of counts at the shard's points, modulo its prime."""
    widest = max(map(len, diagram.levels), default=2)
    budget.require(2 * widest * VECTOR_BYTES, "its polynomial")
    vectors = max(1, min(_MOST_VECTORS, budget.room() // (2 * widest * VECTOR_BYTES)))
    buffers = [lanes.empty_vectors(widest * vectors) for _ in range(2)]
    values: list[int] = []
    for start in range(0, len(shard.points), vectors * LANES):
        points = shard.points[start : start + vectors * LANES]
        ring, products = _Residues(shard.prime, points, buffers), [1] * len(points)
        for factor in evaluate_factors(diagram, ring, "Counting"):
            products = [a * b % shard.prime for a, b in zip(products, factor, strict=False)]
        values += products
    return values


class _Residues:
    def __init__(self, prime: int, points: range, buffers: list[Vectors]) -> None:
        padded = [*points, *[0] * (-len(points) % LANES)]
        self._prime, self._buffers = prime, buffers
        self._points = np.array(padded, np.uint32)
        self._quotients = lanes.shoup_quotients(self._points, prime)

    def leaves(self) -> Vectors:
        return np.arange(2, dtype=np.uint32).repeat(len(self._points))

    def level(self, component: int, children: Level, below: Vectors) -> Vectors:
        self._buffers.reverse()
        values = self._buffers[0]
        bounds = even_bounds(len(children), share_count(len(children)))
        run_shares(
            _combine, bounds, children, self._prime, self._points, self._quotients, below, values
        )
        return values

    def result(self, top: Vectors) -> list[int]:
        return list(map(int, top[len(self._points) : 2 * len(self._points)]))


@kernel(lanes)
def _combine(
    start: int,
    stop: int,
    children: Level,
    prime: int,
    points: Vectors,
    quotients: Vectors,
    below: Vectors,
    values: Vectors,
) -> None:
    """N = N(high) + x N(low)."""
    size, modulus = len(points) // LANES, lanes.filled(prime)
    for node in range(start, stop):
        low, high = children[node, LOW] * size, children[node, HIGH] * size
        for vector in range(size):
            product = lanes.times_modulo(
                load(below, low + vector), load(points, vector), load(quotients, vector), modulus
            )
            total = lanes.add_modulo(product, load(below, high + vector), modulus)
            lanes.store(values, node * size + vector, total)
