"""Room for C code that recurses deeply, and would overflow the stack without a word."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from contextvars import copy_context
from typing import TypeVar

from polyrel._runtime.progress import listening, report

_Result = TypeVar("_Result")

_SURELY_FREE = 1 << 18  # of the stack of whichever thread calls us
_MEBIBYTE = 1 << 20
_SECONDS_BETWEEN_LOOKS = 0.1  # on Windows, Ctrl-C cannot end a wait

_starting = threading.Lock()  # the size of new stacks is a setting of the whole process


def with_stack(size: int, work: Callable[[], _Result]) -> _Result:
    """Do work that needs so many bytes of stack, on a thread of its own if those are many."""
    if size <= _SURELY_FREE:
        return work()
    outcome: Future[_Result] = Future()
    abandoned, caller = threading.Event(), copy_context()

    def relay(stage: str, done: float, total: float) -> None:
        if abandoned.is_set():
            raise CancelledError
        caller.run(report, stage, done, total)

    with listening(relay):
        thread = threading.Thread(target=copy_context().run, args=(fulfil, work, outcome))
    try:
        _start(thread, (size // _MEBIBYTE + 8) * _MEBIBYTE)
        while not wait([outcome], _SECONDS_BETWEEN_LOOKS).done:
            pass
        return outcome.result()
    finally:
        abandoned.set()  # after Ctrl-C, the work stops at its next report
        if thread.is_alive():
            thread.join()


def fulfil(work: Callable[[], _Result], future: Future[_Result]) -> None:
    """Do some work for another thread, which gets its result or its error."""
    try:
        future.set_result(work())
    except BaseException as error:
        future.set_exception(error)


def _start(thread: threading.Thread, stack_bytes: int) -> None:
    with _starting:
        usual = threading.stack_size(stack_bytes)
        try:
            thread.start()
        except RuntimeError:
            raise MemoryError from None
        finally:
            threading.stack_size(usual)
