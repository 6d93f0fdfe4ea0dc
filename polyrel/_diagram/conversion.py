"""Handing a diagram over to dd, and taking one back."""

from collections.abc import Sequence

import numpy as np

from polyrel._diagram.obdd import Level, Obdd, level_bytes
from polyrel._diagram.walk import at_top, walk_up
from polyrel._diagram.workspace import Function, Workspace

_BYTES_PER_HANDLE = 300


def to_dd(diagram: Obdd, names: Sequence[str], workspace: Workspace) -> Function:
    """The diagram's function, in which variable i is called ``names[i]``."""
    manager = workspace.manager
    widest = max(map(len, diagram.levels), default=0)
    workspace.expect(diagram.rows, widest * _BYTES_PER_HANDLE)
    manager.declare(*(names[variable] for variable in diagram.order))

    def level(component: int, children: Level, below: list[Function]) -> list[Function]:
        workspace.watch()
        works = manager.var(names[component])
        return [manager.ite(works, below[high], below[low]) for low, high in children.tolist()]

    return at_top(walk_up(diagram, [manager.false, manager.true], level, "Copying"))[diagram.root]


def from_dd(function: Function, order: tuple[int, ...], workspace: Workspace) -> Obdd:
    """The diagram of a function whose manager has the variables `order`, from the top down."""
    manager = workspace.manager
    if function == manager.false:
        return Obdd.false(order)
    nodes = [manager.false, function]
    levels: list[Level] = []
    for depth in range(len(order)):
        workspace.watch("Copying", depth, len(order), 3 * len(nodes) * _BYTES_PER_HANDLE)
        name = manager.var_at_level(depth)
        numbers: dict[Function, int] = {}
        children = [
            numbers.setdefault(child, len(numbers))
            for node in nodes
            for child in (cofactors(node) if node.var == name else (node, node))
        ]
        nodes = list(numbers)
        levels.append(np.array(children, np.int32).reshape(-1, 2))
        workspace.budget.held += level_bytes(levels[-1])
    return Obdd(order, tuple(levels), root=1)


def cofactors(node: Function) -> tuple[Function, Function]:
    """The function when its top variable is false, and when it is true."""
    # dd's `low` and `high` belong to the node, whether or not the reference is complemented.
    return (~node.low, ~node.high) if node.negated else (node.low, node.high)
