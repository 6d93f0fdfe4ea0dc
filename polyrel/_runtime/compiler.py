"""When compiled kernels pay. Importing this module does not import numba."""

import sys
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
_withheld = ContextVar("kernels withheld", default=False)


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
    if _withheld.get():
        return False
    if _COMPILER not in sys.modules:
        from polyrel._runtime.machine import free_memory

        if free_memory() <= _BYTES_TO_LOAD:
            return False
    import numba

    return not numba.config.DISABLE_JIT


class _WouldCompile(Stopped):
    pass


def without_waiting_to_compile(work: Callable[[], object]) -> None:
    """Do some work with the kernels that are ready. If it needs another, start again with none."""

    def object_to(stage: str, done: float, total: float) -> None:
        if stage == COMPILING:
            raise _WouldCompile

    try:
        with also_listening(object_to):
            work()
    except _WouldCompile:
        token = _withheld.set(True)
        try:
            work()
        finally:
            _withheld.reset(token)
