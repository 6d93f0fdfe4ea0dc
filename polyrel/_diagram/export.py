"""Handing a diagram over to dd."""

from typing import Any

from polyrel._diagram.obdd import Obdd
from polyrel._runtime.budget import Budget

_BYTES_PER_NODE = {"dd.cudd": 100}
_BYTES_PER_PYTHON_NODE = 500
_BYTES_PER_HANDLE = 300


def to_dd(diagram: Obdd, manager: Any, budget: Budget) -> Any:
    """The diagram as a function of `manager`, or of a new one. Edge i is the variable ``e{i}``."""
    if manager is None:
        manager = _new_manager()
    node_bytes = _BYTES_PER_NODE.get(type(manager).__module__, _BYTES_PER_PYTHON_NODE)
    widest = max(map(len, diagram.levels), default=0)
    budget.require(diagram.rows * node_bytes + widest * _BYTES_PER_HANDLE, "its copy in dd")

    names = [f"e{edge}" for edge in diagram.order]
    manager.declare(*names)
    below = [manager.false, manager.true]
    for name, level in zip(reversed(names), reversed(diagram.levels), strict=True):
        works = manager.var(name)
        below = [manager.ite(works, below[high], below[low]) for low, high in level.tolist()]
    return below[diagram.root]


def _new_manager() -> Any:
    try:
        from dd.cudd import BDD
    except ImportError:  # only some of dd's wheels include CUDD
        from dd.autoref import BDD
    manager = BDD()
    manager.configure(reordering=False)  # sizes are those of our order
    return manager
