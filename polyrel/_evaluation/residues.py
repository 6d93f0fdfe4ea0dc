"""Counting in little memory, or on many machines: a polynomial from its values modulo primes.

A shard is one prime and some points. It needs nothing from any other, and as little as one vector
for each node of two levels. One shard more than is needed checks all the rest.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import nmod_poly
from gmpy2 import comb
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._errors import PolyrelError
from polyrel._runtime.primes import from_residues, interpolated, lane_primes, primes_beyond

POINTS_PER_VECTOR = 8


class Shard(NamedTuple):
    prime: int
    points: range


class ShardError(PolyrelError):
    """The shards of a polynomial contradict each other."""


def most_failures(diagram: Obdd) -> int:
    """The degree of the polynomial of counts, for a diagram whose root is not false."""
    return int(at_top(degrees_upwards(diagram))[diagram.root])


def degrees_upwards(diagram: Obdd) -> Iterator[NDArray[np.int32]]:
    """The most failures with which each node can succeed. For false, it stays negative."""

    def level(component: int, children: Level, below: NDArray[np.int32]) -> NDArray[np.int32]:
        return np.maximum(below[children[:, LOW]] + 1, below[children[:, HIGH]])

    return walk_up(diagram, np.array([-len(diagram.order) - 1, 0], np.int32), level, "Sizing")


def plan_shards(edges: int, degree: int, at_least: int = 1) -> list[Shard]:
    """Enough to fix every count of so many failures among so many edges; and last, the check."""
    supply = lane_primes()
    primes = primes_beyond(comb(edges, min(degree, edges // 2)), supply)
    vectors = degree // POINTS_PER_VECTOR + 1
    step = POINTS_PER_VECTOR * -(-vectors // -(-at_least // len(primes)))
    points = range(degree + 1)
    shards = [
        Shard(prime, points[start : start + step]) for prime in primes for start in points[::step]
    ]
    return [*shards, Shard(next(supply), range(degree + 1, degree + 1 + POINTS_PER_VECTOR))]


def reconstruct(shards: Sequence[Shard], values: Sequence[Sequence[int]]) -> list[int]:
    """The coefficients, by interpolation and the Chinese remainder theorem."""
    by_prime: dict[int, list[int]] = {}
    for shard, found in zip(shards, values, strict=True):
        by_prime.setdefault(shard.prime, []).extend(found)
    check = shards[-1]
    witnessed = by_prime.pop(check.prime)
    by_power = zip(*(interpolated(found, p) for p, found in by_prime.items()), strict=True)
    coefficients = [int(from_residues(residues, by_prime)) for residues in by_power]
    polynomial = nmod_poly([c % check.prime for c in coefficients], check.prime)
    if [int(polynomial(point)) for point in check.points] != witnessed:
        raise ShardError("the redundant shard contradicts the others, so some machine is at fault")
    return coefficients
