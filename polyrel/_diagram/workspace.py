"""A dd manager that keeps to the memory budget: CUDD's where dd has it, else ``dd.autoref``'s."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from polyrel._errors import TooLargeError
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

Function: TypeAlias = Any  # dd has no annotations

_BYTES_PER_CUDD_NODE = 100
_BYTES_PER_PYTHON_NODE = 700
_FIRST_CACHE_ENTRIES = 4096  # it grows; dd's default takes 8 MB for the smallest network
_PURPOSE = "its diagram in dd"


class Workspace(NamedTuple):
    manager: Any
    budget: Budget

    def expect(self, nodes: int, extra_bytes: int) -> None:
        """Refuse now if so many nodes will not fit."""
        node_bytes = _BYTES_PER_CUDD_NODE if _is_cudd(self.manager) else _BYTES_PER_PYTHON_NODE
        self.budget.require(nodes * node_bytes + extra_bytes, _PURPOSE)

    def watch(
        self, stage: str, done: int = 0, total: float = math.inf, extra_bytes: int = 0
    ) -> None:
        """Report progress and check memory. CUDD checks its own, since it counts nodes slowly."""
        self.expect(0 if _is_cudd(self.manager) else len(self.manager), extra_bytes)
        report(stage, done, total)


def new_manager() -> Any:
    try:
        from dd.cudd import BDD

        manager = BDD(initial_cache_size=_FIRST_CACHE_ENTRIES)
    except ImportError:  # only some of dd's wheels include CUDD
        from dd.autoref import BDD

        manager = BDD()
    manager.configure(reordering=False)  # sizes are those of our order
    return manager


@contextmanager
def new_workspace(budget: Budget) -> Iterator[Workspace]:
    """A manager for one computation. Running out of room in it is a `TooLargeError`."""
    manager = new_manager()
    if _is_cudd(manager):
        room = max(0, budget.room() // 2)  # the other half is for our own tables
        manager.configure(max_memory=room, max_cache_hard=min(1 << 22, room // 256 + 1))
    with budget.guard():
        try:
            yield Workspace(manager, budget)
        except RecursionError:
            raise TooLargeError(
                "the network has too many edges for dd.autoref, which recurses once for each. "
                "Try a build of dd with CUDD."
            ) from None
        except (RuntimeError, ValueError) as error:
            if "NULL" not in str(error) and "out of memory" not in str(error):
                raise
            raise MemoryError from None  # all that dd says when CUDD has reached its limit


def _is_cudd(manager: Any) -> bool:
    return type(manager).__module__ == "dd.cudd"
