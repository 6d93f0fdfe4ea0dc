"""Counting the working sets of each size.

A node's value is a polynomial in x whose j-th coefficient counts the ways to succeed with
exactly j failed edges: N = N(high) + x N(low). Counting failures keeps it short, since few
edges can fail in a sparse network.
"""

from collections.abc import Iterator
from typing import Any

import gmpy2
import numpy as np
from flint import fmpz_poly

from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level, Obdd
from polyrel._evaluation import integers
from polyrel._evaluation.integers import Integers
from polyrel._evaluation.traversal import Ring, evaluate_factors, product
from polyrel._polynomial.bases import require_room
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling

_PURPOSE = "its polynomial"
_SECONDS_PER_NODE = 2e-7
_SECONDS_PER_BIT = 2e-11
_NARROWEST_COMPILED = 16  # on average; GMP is as quick as the kernels on a few long rows


def working_set_counts(diagram: Obdd, budget: Budget) -> list[int]:
    """For i from 0 to the number of edges, how many sets of i edges make the function true."""
    edges = len(diagram.order)
    if diagram.root == FALSE:
        return [0] * (edges + 1)
    factors = evaluate_factors(diagram, lambda factor: _ring(factor, budget), "Counting")
    polynomials = [fmpz_poly(coefficients) for coefficients in factors]
    length = 1 + sum(polynomial.degree() for polynomial in polynomials)
    bits = sum((int(polynomial(1)) - 1).bit_length() for polynomial in polynomials)
    require_room(length, bits, budget)
    by_failures = [int(count) for count in product(polynomials, fmpz_poly([1])).coeffs()]
    return [0] * (edges + 1 - len(by_failures)) + by_failures[::-1]


def least_count_bytes(spare_edges: int) -> int:
    """A low estimate of the memory per node: a coefficient for each spare edge, of as many bits."""
    return spare_edges * max(8, spare_edges // 8)


def _ring(factor: Obdd, budget: Budget) -> Ring[Any, list[int]]:
    edges = len(factor.order)
    seconds = factor.rows * (_SECONDS_PER_NODE + edges * edges * _SECONDS_PER_BIT)
    if factor.rows > _NARROWEST_COMPILED * edges and worth_compiling(seconds):
        from polyrel._evaluation.limbs import LimbCounts

        return LimbCounts(factor, lambda size: budget.require(size, _PURPOSE))
    return PackedCounts(factor, budget)


class PackedCounts:
    """Each polynomial as one big integer: its value at a power of two beyond any coefficient."""

    def __init__(self, factor: Obdd, budget: Budget) -> None:
        self._bits = len(factor.order)  # a binomial coefficient C(m, j) is below 2^m
        budget.require(integers.peak_bytes(factor, self._longest_values(factor)), _PURPOSE)

    def leaves(self) -> Integers:
        return integers.leaves()

    def level(self, component: int, children: Level, below: Integers) -> Integers:
        return integers.combine(children, below, lambda low, high: (low << self._bits) + high)

    def result(self, top: Integers) -> list[int]:
        return [int(count) for count in gmpy2.unpack(top[1], self._bits)]

    def _longest_values(self, factor: Obdd) -> Iterator[int]:
        degrees = np.array([-len(factor.order) - 1, 0])  # false stays negative all the way up
        for level in reversed(factor.levels):
            degrees = np.maximum(degrees[level[:, LOW]] + 1, degrees[level[:, HIGH]])
            yield (int(degrees.max()) + 1) * self._bits
