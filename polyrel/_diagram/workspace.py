"""A dd manager that keeps to the memory budget: CUDD's where dd has it, else ``dd.autoref``'s."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias, TypeVar

from polyrel._errors import TooLargeError
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report
from polyrel._runtime.stacks import with_stack

Function: TypeAlias = Any  # dd has no annotations
_Result = TypeVar("_Result")

_BYTES_PER_CUDD_NODE = 100
_BYTES_PER_PYTHON_NODE = 700
_FIRST_CACHE_ENTRIES = 4096  # it grows; dd's default takes 8 MB for the smallest network
_STACK_BYTES_PER_VARIABLE = 512  # CUDD recurses once for each, in frames of some 100 bytes
_USUAL_ESTIMATE = 1 << 30  # dd's default, which it refuses on a machine that has no more
_PURPOSE = "its diagram in dd"


class Workspace(NamedTuple):
    manager: Any
    budget: Budget

    def expect(self, nodes: int, extra_bytes: int) -> None:
        """Refuse now if so many nodes will not fit."""
        node_bytes = _BYTES_PER_CUDD_NODE if _is_cudd(self.manager) else _BYTES_PER_PYTHON_NODE
        self.budget.require(nodes * node_bytes + extra_bytes, _PURPOSE)

    def watch(
        self, stage: str = "", done: int = 0, total: float = math.inf, extra_bytes: int = 0
    ) -> None:
        """Check memory, and report any `stage`. CUDD checks its own: it counts nodes slowly."""
        self.expect(0 if _is_cudd(self.manager) else len(self.manager), extra_bytes)
        if stage:
            report(stage, done, total)


def new_manager() -> Any:
    try:
        from dd.cudd import BDD

        manager = BDD(_memory_estimate(), _FIRST_CACHE_ENTRIES)
    except ImportError:  # only some of dd's wheels include CUDD
        from dd.autoref import BDD

        manager = BDD()
    manager.configure(reordering=False)  # sizes are those of our order
    return manager


def deeply(variables: int, work: Callable[[], _Result]) -> _Result:
    """Do operations on functions of so many variables, which could overflow the usual stack."""
    return with_stack(variables * _STACK_BYTES_PER_VARIABLE, work)


def in_workspace(budget: Budget, variables: int, work: Callable[[Workspace], _Result]) -> _Result:
    """Do one computation in a manager of its own."""
    with new_workspace(budget) as workspace:
        return deeply(variables, lambda: work(workspace))


@contextmanager
def new_workspace(budget: Budget) -> Iterator[Workspace]:
    """A manager, to be used `deeply`. Running out of room in it is a `TooLargeError`."""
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


def _memory_estimate() -> int:
    """By this CUDD sizes its tables. It sets no limit."""
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # dd cannot tell either, then
        return _USUAL_ESTIMATE
    return min(_USUAL_ESTIMATE, physical // 2)


def _is_cudd(manager: Any) -> bool:
    return type(manager).__module__ == "dd.cudd"
