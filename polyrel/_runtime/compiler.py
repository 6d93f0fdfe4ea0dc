"""When compiled kernels pay. Importing this module does not import numba."""

import math
import sys
import time
from collections.abc import Callable
from contextvars import ContextVar
from types import FunctionType, ModuleType
from typing import Any, TypeVar

from polyrel._runtime.progress import COMPILING, Stopped, also_listening

_Function = TypeVar("_Function", bound=Callable[..., Any])

_COMPILER = "polyrel._runtime.jit"
_SECONDS_TO_LOAD = 1.0  # importing numba and reading its cache
_SECONDS_TO_CALL = 1e-4
_BYTES_TO_LOAD = 700_000_000  # address space; LLVM aborts the process when it runs short

unregistered: list[Callable[..., Any]] = []
_compilable: set[Callable[..., Any]] = set()
_withheld_until = ContextVar("kernels withheld until", default=-math.inf)


def compilable(function: _Function) -> _Function:
    """Mark a plain Python function as one that kernels may call too."""
    unregistered.append(function)
    _compilable.add(function)
    return function


def is_compilable(function: object) -> bool:
    return isinstance(function, FunctionType) and function in _compilable


def modules_behind(*functions: Callable[..., Any]) -> list[ModuleType]:
    """The modules of some compilable functions, and of all such that they call."""
    found = list(functions)
    for function in found:  # grows as calls are found
        named: list[Any] = [function.__globals__.get(name) for name in function.__code__.co_names]
        found += [each for each in named if is_compilable(each) and each not in found]
    return [sys.modules[name] for name in sorted({function.__module__ for function in found})]


def worth_compiling(interpreted_seconds: float) -> bool:
    """Whether to use kernels for work that would take about this long without them."""
    loaded = _COMPILER in sys.modules
    return (
        interpreted_seconds > (_SECONDS_TO_CALL if loaded else _SECONDS_TO_LOAD) and can_compile()
    )


def can_compile() -> bool:
    """Whether kernels can run: there is room for LLVM, and `NUMBA_DISABLE_JIT` is not set."""
    if time.monotonic() < _withheld_until.get():
        return False
    if _COMPILER not in sys.modules:
        from polyrel._runtime.machine import free_memory

        if free_memory() <= _BYTES_TO_LOAD:
            return False
    import numba

    return not numba.config.DISABLE_JIT


class _WouldCompile(Stopped):
    pass


class Haste:
    """Does work with the kernels that are ready. If it needs another, it starts again with none.

    Going without is slow, and leaves the cache cold. So once that has taken `seconds` in all,
    kernels are compiled as usual, even in the middle of a sweep.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self._seconds_left = seconds

    def run(self, work: Callable[[], object]) -> None:
        if self._seconds_left <= 0:
            work()
            return
        try:
            with also_listening(_object_to_compiling):
                work()
        except _WouldCompile:
            token = _withheld_until.set(until := time.monotonic() + self._seconds_left)
            try:
                work()
            finally:
                _withheld_until.reset(token)
                self._seconds_left = until - time.monotonic()


def _object_to_compiling(stage: str, done: float, total: float) -> None:
    if stage == COMPILING:
        raise _WouldCompile
