"""Bounds on the coefficients of x^k in det(I - x T) and in u adj(I - x T) v.

A term of the first is a product of k entries of T, from distinct rows and distinct columns. A term
of the second has an entry of u and one of v besides.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from polyrel._families.ratios import RatioMatrix

Exponents = NDArray[np.int64]

_ABSENT = 1 << 40


def height_bound(start: RatioMatrix, step: RatioMatrix, end: RatioMatrix) -> int:
    """No integer coefficient is larger, by Cauchy's estimate and Hadamard's inequality.

    The second polynomial is, but for its sign, the determinant of I - x T bordered by u and v.
    """
    lengths = [math.isqrt(square) + 2 for square in step.squared_lengths()]
    borders = (math.isqrt(sum(border.squared_lengths())) + 1 for border in (start, end))
    # Along the last column: each entry of v, times a minor that lacks a row of I - x T.
    return math.prod(lengths) * math.prod(borders) * (math.isqrt(len(lengths)) + 1)


def exponent_bounds(
    start: RatioMatrix, step: RatioMatrix, end: RatioMatrix
) -> tuple[Exponents, Exponents]:
    """The least and the greatest exponents: a column for each variable, and a row for each
    coefficient, the n + 1 of the first polynomial before the n of the second.
    """
    found = np.zeros((2, 2 * step.shape[0] + 1, len(step.scale.degrees)), np.int64)
    for axis in range(found.shape[2]):
        for side, sign in enumerate((1, -1)):
            u, t, v = (_least_exponents(matrix, axis, sign) for matrix in (start, step, end))
            bounds = [_least_sums(u[0], t, v[:, 0], potential) for potential in _potentials(t)]
            found[side, :, axis] = sign * np.max(bounds, axis=0)
    return found[0], found[1]


def _least_exponents(matrix: RatioMatrix, axis: int, sign: int) -> Exponents:
    found = np.full(matrix.shape, _ABSENT)
    for place, terms in matrix.entries.items():
        found[place] = min(sign * exponents[axis] for exponents in terms)
    return found


def _least_sums(u: Exponents, t: Exponents, v: Exponents, potential: Exponents) -> Exponents:
    """Any `potential` gives true bounds, since it only scales each state by a power."""
    scaled = t + potential[:, None] - potential
    by_rows, by_columns = (np.sort(scaled.min(axis)).cumsum() for axis in (1, 0))
    sums = np.concatenate([[0], np.maximum(by_rows, by_columns)])
    return np.concatenate([sums, sums[:-1] + (u - potential).min() + (v + potential).min()])


def _potentials(t: Exponents) -> Iterator[Exponents]:
    """Zero; and shortest paths that lift each exponent to the least mean of any cycle."""
    potential = np.zeros(len(t), np.int64)
    yield potential
    present = t[t < _ABSENT]
    low, high = int(present.min(initial=0)), int(present.max(initial=0))
    while low < high:
        mean = (low + high + 1) // 2
        if (paths := _shortest_paths(t - mean)) is None:
            high = mean - 1
        else:
            low, potential = mean, paths
    yield potential


def _shortest_paths(lengths: Exponents) -> Exponents | None:
    """To each state from any, by Bellman and Ford. None if some cycle is negative."""
    paths: Exponents = np.zeros(len(lengths), np.int64)
    for _ in lengths:
        shorter = np.minimum(paths, (paths[:, None] + lengths).min(axis=0))
        if np.array_equal(shorter, paths):
            return paths
        paths = shorter
    return None
