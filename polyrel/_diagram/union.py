"""The disjunction of two diagrams in one order."""

import numpy as np

from polyrel._diagram.obdd import Level, Obdd, level_bytes
from polyrel._diagram.reduction import merge_equal_rows, reduce
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_WORKING_BYTES_PER_ROW = 160


def union(first: Obdd, second: Obdd, budget: Budget) -> Obdd:
    """The reduced diagram that is true where either is. Neither may be false everywhere.

    Each node stands for a pair of nodes, one of each.
    """
    pairs = np.array([[0, 0], [1, 1]], np.int32)
    levels: list[Level] = []
    for left, right in zip(first.levels, second.levels, strict=True):
        budget.require(len(pairs) * _WORKING_BYTES_PER_ROW, "its diagram")
        children = np.stack([left[pairs[:, 0]].ravel(), right[pairs[:, 1]].ravel()], axis=1)
        numbers, pairs = merge_equal_rows(children)
        levels.append(numbers.reshape(-1, 2))
        budget.held += level_bytes(levels[-1])
        report("Uniting", len(levels), len(first.levels))
    levels[-1] = pairs.max(axis=1)[levels[-1]]
    return reduce(Obdd(first.order, tuple(levels), root=1), budget)
