"""Compiling kernels with numba, and caching them safely."""

import hashlib
import inspect
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from polyrel._runtime import compiler

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(*inlined: ModuleType) -> Callable[[_Function], _Function]:
    """Compile a function on first call, to run without the interpreter lock.

    `inlined` lists the other modules whose code ends up inside it. numba's cache watches
    only the kernel's own file, so their digest becomes part of the cached name.
    """

    def decorate(function: _Function) -> _Function:
        while compiler.unregistered:
            register_jitable(forceinline=True)(compiler.unregistered.pop())
        sources = "".join(map(inspect.getsource, inlined))
        function.__qualname__ += "_" + hashlib.sha256(sources.encode()).hexdigest()[:8]
        try:
            compiled = numba.njit(function, nogil=True, cache=True)
        except RuntimeError:  # no folder is writable: compile in every process instead
            compiled = numba.njit(function, nogil=True)
        return cast(_Function, compiled)

    return decorate
