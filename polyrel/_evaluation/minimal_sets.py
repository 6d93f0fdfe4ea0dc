"""Minimal paths and minimal cuts, as diagrams that are true at exactly those sets (Rauzy 1993)."""

from collections.abc import Iterator

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._diagram.conversion import from_dd
from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._diagram.workspace import Function, Workspace, in_workspace
from polyrel._evaluation import integers
from polyrel._evaluation.integers import Integers
from polyrel._evaluation.rationals import exact_reliability
from polyrel._runtime.budget import Budget

_BYTES_PER_ROW = 800  # four handles of dd's

_Functions = tuple[list[Function], list[Function]]  # of each node: its minimal sets, and all


def minimal_sets(diagram: Obdd, budget: Budget, *, cuts: bool) -> Obdd:
    """The minimal sets whose working makes the function true, or whose loss makes it false.

    A minimal set with a variable is one for the child that has it, and is not enough for the
    child that lacks it. In the result, a variable is true if it is in the set.
    """

    def minimise(workspace: Workspace) -> Obdd:
        manager = workspace.manager
        manager.declare(*map(str, diagram.order))
        leaves = [manager.true, manager.false] if cuts else [manager.false, manager.true]

        def level(component: int, children: Level, below: _Functions) -> _Functions:
            workspace.watch(extra_bytes=len(children) * _BYTES_PER_ROW)
            chosen, (minimal, enough) = manager.var(str(component)), below
            rows = (children[:, ::-1] if cuts else children).tolist()
            return (
                [
                    manager.ite(chosen, minimal[has] & ~enough[lacks], minimal[lacks])
                    for lacks, has in rows
                ],
                [manager.ite(chosen, enough[has], enough[lacks]) for lacks, has in rows],
            )

        minimal, _ = at_top(walk_up(diagram, (leaves, leaves), level, "Minimising"))
        return from_dd(minimal[diagram.root], diagram.order, workspace)

    return in_workspace(budget, len(diagram.order), minimise)


def count_sets(sets: Obdd, budget: Budget) -> int:
    variables = len(sets.order)
    return int(exact_reliability(sets, [mpq(1, 2)] * variables, budget) * 2**variables)


def list_sets(sets: Obdd, budget: Budget) -> Iterator[list[int]]:
    """The sets, smallest first. Each costs one walk down the diagram, however many there are."""
    budget.require(sets.rows * (integers.OBJECT_BYTES + len(sets.order) // 8), "listing its sets")

    def level(component: int, children: Level, below: Integers) -> Integers:
        """Bit k says that the node has a set of k variables."""
        return integers.combine(children, below, lambda low, high: low | (high << 1))

    return _walk(sets, list(walk_up(sets, integers.leaves(), level, "Listing"))[::-1])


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

    def fewest(component: int, children: Level, below: NDArray[np.int32]) -> NDArray[np.int32]:
        return np.minimum(below[children[:, LOW]] + 1, below[children[:, HIGH]])

    losses = list(walk_up(diagram, np.array([0, never], np.int32), fewest, "Cutting"))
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
