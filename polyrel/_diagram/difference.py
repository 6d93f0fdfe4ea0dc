"""Finding where two diagrams differ, whatever their orders."""

from collections.abc import Sequence

from polyrel._diagram.conversion import cofactors, to_dd
from polyrel._diagram.obdd import Obdd
from polyrel._diagram.workspace import Workspace, in_workspace
from polyrel._runtime.budget import Budget


def difference(diagrams: Sequence[tuple[Obdd, Sequence[str]]], budget: Budget) -> set[str] | None:
    """Variables that, if they alone are true, make one of two diagrams true and the other false.

    Each diagram comes with the names of its variables. None means that no such set exists:
    in one manager, equal functions are the same node.
    """

    def find(workspace: Workspace) -> set[str] | None:
        manager = workspace.manager
        # The first sets the order, and a function is likely to stay small in the smaller's.
        by_size = sorted(diagrams, key=lambda named: named[0].rows)
        first, second = (to_dd(diagram, names, workspace) for diagram, names in by_size)
        if first == second:
            return None
        node, true_variables = manager.apply("xor", first, second), set()
        while node != manager.true:
            low, high = cofactors(node)
            if low == manager.false:
                true_variables.add(node.var)
            node = high if low == manager.false else low
        return true_variables

    return in_workspace(budget, sum(len(names) for _, names in diagrams), find)
