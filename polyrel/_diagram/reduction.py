"""Reduction to the canonical OBDD (Bryant 1986), from the last level to the first."""

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level, Obdd, level_bytes
from polyrel._diagram.walk import at_top, walk_up
from polyrel._runtime.budget import Budget

_WORKING_BYTES_PER_ROW = 64


def reduce(diagram: Obdd, budget: Budget) -> Obdd:
    """Merge the nodes that stand for the same function; those that cannot succeed become false."""
    levels: list[Level] = []

    def merged(component: int, level: Level, renumbered: NDArray[np.int32]) -> NDArray[np.int32]:
        budget.require(len(level) * _WORKING_BYTES_PER_ROW, "reducing its diagram")
        renumbered, distinct = merge_equal_rows(renumbered[level])
        levels.append(distinct)
        budget.held += level_bytes(distinct)
        return renumbered

    top = at_top(walk_up(diagram, np.arange(2, dtype=np.int32), merged, "Reducing"))
    return Obdd(diagram.order, tuple(reversed(levels)), int(top[diagram.root]))


def decision_counts(reduced: Obdd, monotone: bool = True) -> list[int]:
    """How many nodes the canonical OBDD has on each level, if one serves for its complement too.

    No part of a `monotone` function is the complement of another.
    """
    deciding = [level[:, LOW] != level[:, HIGH] for level in reduced.levels]
    counts = [int(np.count_nonzero(each)) for each in deciding]
    complements = np.array([1, 0], np.int32)  # of each row below, or -1
    for depth in () if monotone else reversed(range(len(counts))):
        level = reduced.levels[depth]
        rows, wanted = (each.view(np.uint64).ravel() for each in (level, complements[level]))
        places = np.minimum(np.searchsorted(rows, wanted), len(rows) - 1)  # the rows are sorted
        complements = np.where(rows[places] == wanted, places, -1).astype(np.int32)
        counts[depth] -= int(np.count_nonzero(deciding[depth] & (complements >= 0))) // 2
    return counts


def merge_equal_rows(level: Level) -> tuple[NDArray[np.int32], Level]:
    """Each row's new number, and the distinct rows. (0, 0) sorts first, so false stays row 0."""
    distinct, numbers = np.unique(level.view(np.uint64).ravel(), return_inverse=True)
    return numbers.astype(np.int32), distinct.view(np.int32).reshape(-1, 2)
