"""Compiling kernels with numba."""

import hashlib
import inspect
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from polyrel._errors import InputError
from polyrel._runtime import compiler
from polyrel._runtime.progress import COMPILING, report

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(*inlined: ModuleType) -> Callable[[_Function], _Function]:
    """Compile a function on first call, to run without the interpreter lock.

    `inlined` lists the other modules whose code ends up inside it. numba's cache watches
    only the kernel's own file, so their digest becomes part of the cached name.
    """

    def decorate(function: _Function) -> _Function:
        if numba.config.DISABLE_JIT:
            return cast(_Function, _refuse)
        while compiler.unregistered:
            register_jitable(forceinline=True)(compiler.unregistered.pop())
        sources = "".join(map(inspect.getsource, inlined))
        function.__qualname__ += "_" + hashlib.sha256(sources.encode()).hexdigest()[:8]
        compiled: Any = numba.njit(function, nogil=True)
        compiled.compile = _interrupts_deferred()(_reporting_passes()(compiled.compile))
        _keep_on_disk(compiled, function)
        return cast(_Function, compiled)

    return decorate


def _keep_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """Give a kernel its cache. Without one it is compiled in each process, which is only slower."""
    try:
        from polyrel._runtime.kernel_cache import attach_cache

        attach_cache(compiled, function)
    except RuntimeError:  # no folder is writable
        pass
    except (ImportError, AttributeError, TypeError):  # the cache rests on numba's private names
        message = f"with numba {numba.__version__}, kernels are compiled anew in each process"
        warnings.warn(message, RuntimeWarning, stacklevel=1)


def _refuse(*arguments: object) -> None:
    """Stands for every kernel when numba is off. Callers that ask `can_compile` never get here."""
    raise InputError("this computation needs compiled code; unset NUMBA_DISABLE_JIT")


class _Passes(event.Listener):
    def on_start(self, started: object) -> None:
        report(COMPILING)

    def on_end(self, ended: object) -> None:
        pass


@contextmanager
def _reporting_passes() -> Iterator[None]:
    """Report before each of the compiler's passes, so that a time limit can end it there."""
    with event.install_listener("numba:run_pass", _Passes()):
        yield


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Hold Ctrl-C back: LLVM calls into Python, and would lose both it and the compiled code."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    held = []
    signal.signal(signal.SIGINT, lambda *interrupt: held.append(interrupt))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            handler(*held[0])
