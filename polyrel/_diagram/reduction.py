"""Reduction to the canonical OBDD (Bryant 1986), from the last level to the first."""

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level, Obdd, level_bytes
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_WORKING_BYTES_PER_ROW = 64


def reduce(diagram: Obdd, budget: Budget) -> Obdd:
    """Merge the nodes that stand for the same function; those that cannot succeed become false."""
    renumbered = np.arange(2, dtype=np.int32)
    levels: list[Level] = []
    done = 0
    for level in reversed(diagram.levels):
        budget.require(len(level) * _WORKING_BYTES_PER_ROW, "reducing its diagram")
        renumbered, merged = merge_equal_rows(renumbered[level])
        levels.append(merged)
        budget.held += level_bytes(merged)
        done += len(level)
        report("Reducing", done, diagram.rows)
    return Obdd(diagram.order, tuple(reversed(levels)), int(renumbered[diagram.root]))


def decision_counts(reduced: Obdd) -> list[int]:
    """How many nodes the canonical OBDD has on each level."""
    return [int(np.count_nonzero(level[:, LOW] != level[:, HIGH])) for level in reduced.levels]


def merge_equal_rows(level: Level) -> tuple[NDArray[np.int32], Level]:
    """Each row's new number, and the distinct rows. (0, 0) sorts first, so false stays row 0."""
    distinct, numbers = np.unique(level.view(np.uint64).ravel(), return_inverse=True)
    return numbers.astype(np.int32), distinct.view(np.int32).reshape(-1, 2)
