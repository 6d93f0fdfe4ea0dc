"""Progress reports, from the loops that make it to whoever is listening."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from polyrel._runtime.long_waits import Pace

Listener = Callable[[str, float, float], None]
_Item = TypeVar("_Item")

_ITEMS_PER_REPORT = 20_000

COMPILING = "Compiling"  # the stage that is reported between the compiler's passes

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(stage: str, done: float = 0, total: float = math.inf) -> None:
    """Say that `stage` is under way, and if known, that `done` of `total` units are finished."""
    if listener := _listener.get():
        listener(stage, done, total)


def paced(items: Collection[_Item], stage: str) -> Iterable[_Item]:
    """The items, with a report now and then if they are many, so that a time limit has effect."""
    if len(items) < _ITEMS_PER_REPORT:
        return items
    rest = iter(items)

    def next_batch(_: int) -> Iterable[_Item]:
        report(stage)
        return islice(rest, _ITEMS_PER_REPORT)

    return chain.from_iterable(map(next_batch, range(0, len(items), _ITEMS_PER_REPORT)))


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the reports made inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def unreported() -> AbstractContextManager[None]:
    """Reports made inside the block go nowhere, so that many small jobs can share one bar."""
    return listening(lambda *_: None)


def logging_waits() -> AbstractContextManager[None]:
    """If nobody is listening, a long wait inside the block is logged as a warning."""
    return nullcontext() if _listener.get() else listening(Pace(_log))


def _log(message: str) -> None:
    import logging

    logging.getLogger("polyrel").warning("polyrel: %s", message)


def part_of(before: float, size: float, whole: float) -> AbstractContextManager[None]:
    """Reports made inside the block are of a part of this size, within a larger job."""
    if not (outer := _listener.get()):
        return nullcontext()
    return listening(lambda stage, done, total: outer(stage, before + size * done / total, whole))


def as_one_step(stage: str, done: float, total: float) -> AbstractContextManager[None]:
    """Reports made inside the block say only that this step is under way, or that it compiles."""
    if not (outer := _listener.get()):
        return unreported()
    outer(stage, done, total)
    return listening(lambda inner, *_: outer(inner if inner == COMPILING else stage, done, total))


def also_listening(listener: Listener) -> AbstractContextManager[None]:
    """Send the reports made inside the block to `listener`, after whoever is listening already."""
    outer = _listener.get()

    def both(stage: str, done: float, total: float) -> None:
        if outer:
            outer(stage, done, total)
        listener(stage, done, total)

    return listening(both)


class Stopped(BaseException):
    """A listener ends the work. numba would take an `Exception` for a fault of the kernel."""


class OutOfTimeError(Stopped):
    """Work under a time limit made a report after its time was up."""


def as_one_stage(stage: Callable[[], str]) -> AbstractContextManager[None]:
    """Each report made inside the block is passed on as one of this stage, whose end is unknown."""
    if not (outer := _listener.get()):
        return nullcontext()
    return listening(lambda *_: outer(stage(), 0, math.inf))
