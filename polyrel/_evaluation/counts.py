"""Counting the working sets of each size.

A node's value is a polynomial in x whose j-th coefficient counts the ways to succeed with
exactly j failed edges: N = N(high) + x N(low). Counting failures keeps it short, since few
edges can fail in a sparse network.

Where all nodes of an undirected network must be connected, every minimal set has the same size.
The same sum then gives the H-vector, whose numbers are shorter, if an edge that cannot matter is
passed over.
"""

from contextlib import suppress

import gmpy2
from flint import fmpz_poly

from polyrel._diagram.obdd import FALSE, Level, Obdd
from polyrel._evaluation import integers, residues
from polyrel._evaluation.integers import Integers
from polyrel._evaluation.traversal import evaluate, map_factors, product
from polyrel._polynomial import bases
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import can_compile, worth_compiling
from polyrel._runtime.progress import part_of

LEAST_COUNT_BYTES = 64  # for each node of a level: one vector of residues, on each of two levels

_PURPOSE = "its polynomial"
_SECONDS_PER_NODE = 2e-7
_SECONDS_PER_BIT = 2e-11
_NARROWEST_COMPILED = 16  # on average; GMP is as quick as the kernels on a few long rows


def working_set_counts(diagram: Obdd, budget: Budget, *, spanning: bool = False) -> list[int]:
    """For i from 0 to the number of edges, how many sets of i edges make the function true."""
    edges = len(diagram.order)
    if diagram.root == FALSE:
        return [0] * (edges + 1)
    factors = map_factors(diagram, lambda factor: _by_failures(factor, budget, spanning))
    polynomials = [fmpz_poly(coefficients) for coefficients in factors]
    length = 1 + sum(polynomial.degree() for polynomial in polynomials)
    bits = sum((int(polynomial(1)) - 1).bit_length() for polynomial in polynomials)
    bases.require_room(length, bits, budget)
    by_failures = [int(count) for count in product(polynomials, fmpz_poly([1])).coeffs()]
    return bases.backwards(by_failures, edges + 1)


def _by_failures(factor: Obdd, budget: Budget, spanning: bool) -> list[int]:
    """In one pass if there is room, and else in many."""
    edges = len(factor.order)
    seconds = factor.rows * (_SECONDS_PER_NODE + edges * edges * _SECONDS_PER_BIT)
    if factor.rows > _NARROWEST_COMPILED * edges and worth_compiling(seconds):
        from polyrel._evaluation.limbs import LimbCounts, NoRoomError

        with suppress(NoRoomError):
            # The ring has no name here, so that its memory is free before the passes take theirs.
            found = evaluate(
                factor, LimbCounts(factor, spanning, budget.room()), "Counting", power=2
            )
            return _from_h_vector(found, factor, budget) if spanning else found
    else:
        ring = PackedCounts(factor)
        if budget.allows(ring.peak_bytes) or not can_compile():
            budget.require(ring.peak_bytes, _PURPOSE)
            return evaluate(factor, ring, "Counting", power=2)
    return _in_passes(factor, budget)


def _in_passes(factor: Obdd, budget: Budget) -> list[int]:
    from polyrel._evaluation.modular import shard_values

    edges, degree = len(factor.order), residues.most_failures(factor)
    bases.require_room(degree + 1, edges, budget)
    shards, values = residues.plan_shards(edges, degree), []
    for done, shard in enumerate(shards):
        with part_of(done, 1, len(shards)):
            values.append(shard_values(factor, shard, budget))
    return residues.reconstruct(shards, values)


def _from_h_vector(h_vector: list[int], factor: Obdd, budget: Budget) -> list[int]:
    """The edges that do not matter, when all others before them work, are those to spare."""
    row, spare = factor.root, 0
    for level in factor.levels:
        low, row = level[row].tolist()
        spare += low == row
    return bases.counts_of(h_vector[: spare + 1], spare, budget)


class PackedCounts:
    """Each polynomial as one big integer: its value at a power of two beyond any coefficient."""

    def __init__(self, factor: Obdd) -> None:
        self._bits = len(factor.order)  # a binomial coefficient C(m, j) is below 2^m
        _, *longest = (
            (int(each.max()) + 1) * self._bits for each in residues.degrees_upwards(factor)
        )
        self.peak_bytes = integers.peak_bytes(factor, longest)

    def leaves(self) -> Integers:
        return integers.leaves()

    def level(self, component: int, children: Level, below: Integers) -> Integers:
        return integers.combine(children, below, lambda low, high: (low << self._bits) + high)

    def result(self, top: Integers) -> list[int]:
        return [int(count) for count in gmpy2.unpack(top[1], self._bits)]
