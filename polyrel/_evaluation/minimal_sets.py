"""Minimal paths and minimal cuts, as diagrams that are true at exactly those sets (Rauzy 1993)."""

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq

from polyrel._diagram.conversion import from_dd
from polyrel._diagram.obdd import FALSE, HIGH, LOW, Obdd
from polyrel._diagram.workspace import Workspace, in_workspace
from polyrel._evaluation import integers
from polyrel._evaluation.integers import Integers
from polyrel._evaluation.rationals import exact_reliability
from polyrel._runtime.budget import Budget

_BYTES_PER_ROW = 800  # four handles of dd's


def minimal_sets(diagram: Obdd, budget: Budget, *, cuts: bool) -> Obdd:
    """The minimal sets whose working makes the function true, or whose loss makes it false.

    A minimal set with a variable is one for the child that has it, and is not enough for the
    child that lacks it. In the result, a variable is true if it is in the set.
    """

    def minimise(workspace: Workspace) -> Obdd:
        manager = workspace.manager
        manager.declare(*map(str, diagram.order))
        enough = [manager.true, manager.false] if cuts else [manager.false, manager.true]
        minimal = enough
        for height, level in enumerate(reversed(diagram.levels), start=1):
            workspace.watch("Minimising", height, len(diagram.levels), len(level) * _BYTES_PER_ROW)
            chosen = manager.var(str(diagram.order[-height]))
            rows = (level[:, ::-1] if cuts else level).tolist()
            minimal = [
                manager.ite(chosen, minimal[has] & ~enough[lacks], minimal[lacks])
                for lacks, has in rows
            ]
            enough = [manager.ite(chosen, enough[has], enough[lacks]) for lacks, has in rows]
        return from_dd(minimal[diagram.root], diagram.order, workspace)

    return in_workspace(budget, len(diagram.order), minimise)


def count_sets(sets: Obdd, budget: Budget) -> int:
    variables = len(sets.order)
    return int(exact_reliability(sets, [mpq(1, 2)] * variables, budget) * 2**variables)


def list_sets(sets: Obdd, budget: Budget) -> Iterator[list[int]]:
    """The sets, smallest first. Each costs one walk down the diagram, however many there are."""
    budget.require(sets.rows * (integers.OBJECT_BYTES + len(sets.order) // 8), "listing its sets")
    sizes = [integers.leaves()]  # bit k: the node has a set of k variables
    for level in reversed(sets.levels):
        sizes.append(integers.combine(level, sizes[-1], lambda low, high: low | (high << 1)))
    return _walk(sets, sizes[::-1])


def _walk(sets: Obdd, sizes: list[Integers]) -> Iterator[list[int]]:
    for size in range(len(sets.order) + 1):
        waiting: list[tuple[int, int, list[int]]] = [(0, sets.root, [])]
        while waiting:
            depth, row, chosen = waiting.pop()
            if len(chosen) > size or not sizes[depth][row].bit_test(size - len(chosen)):
                continue
            if len(chosen) == size:
                yield chosen
            else:
                low, high = sets.levels[depth][row].tolist()
                waiting += [
                    (depth + 1, low, chosen),
                    (depth + 1, high, [*chosen, sets.order[depth]]),
                ]


def smallest_cut(diagram: Obdd, budget: Budget) -> list[int] | None:
    """The fewest variables whose loss makes the function false; None if nothing does."""
    budget.require(diagram.nbytes, "its smallest cut")
    never = len(diagram.order) + 1
    losses = [np.array([0, never], np.int32)]
    for level in reversed(diagram.levels):
        losses.append(np.minimum(losses[-1][level[:, LOW]] + 1, losses[-1][level[:, HIGH]]))
    row, cut = diagram.root, []
    if losses[-1][row] == never:
        return None
    for variable, level in zip(diagram.order, diagram.levels, strict=True):
        lost = losses.pop()[row] < losses[-1][level[row, HIGH]]
        row = level[row, LOW if lost else HIGH]
        if lost:
            cut.append(variable)
    assert row == FALSE
    return cut
