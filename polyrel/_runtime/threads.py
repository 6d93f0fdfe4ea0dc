"""Running kernels on every core.

These are plain threads. numba's own pools do not survive `fork`, may not be entered from two
threads at once, and make compilation several times slower.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from functools import cache, partial
from itertools import pairwise
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

import numba

from polyrel._runtime.progress import Listener, Stopped, listening
from polyrel._runtime.stacks import fulfil

_Result = TypeVar("_Result")

THREADS: int = numba.config.NUMBA_NUM_THREADS  # the cores that we may use, unless the user set it

_LEAST_SHARE = 10_000  # waking a thread costs about as much as this many hash look-ups


def share_count(work: int) -> int:
    """How many threads can be kept busy by `work` small steps."""
    return max(1, min(THREADS, work // _LEAST_SHARE))


def even_bounds(count: int, shares: int) -> list[int]:
    """Cut points that divide ``range(count)`` into equal shares."""
    return [count * share // shares for share in range(shares + 1)]


def run_shares(
    kernel: Callable[..., _Result], bounds: Sequence[int], *arguments: object
) -> list[_Result]:
    """Call ``kernel(start, stop, *arguments)`` for all neighbouring bounds, side by side."""
    own, *others = (partial(kernel, *share, *arguments) for share in pairwise(bounds))
    if not others or not (queue := _helpers(os.getpid())):
        return [share() for share in (own, *others)]
    running: list[Future[_Result]] = [Future() for _ in others]
    is_abandoned = False

    def stop_if_abandoned(stage: str, done: float, total: float) -> None:
        if is_abandoned:
            raise Stopped

    for share, outcome in zip(others, running, strict=True):
        queue.put((partial(_heard_by, stop_if_abandoned, share), outcome))
    try:
        first = own()
    except BaseException:
        is_abandoned = True  # the others stop at their next report
        raise
    finally:
        wait(running)
    return [first, *(share.result() for share in running)]


def _heard_by(listener: Listener, work: Callable[[], _Result]) -> _Result:
    with listening(listener):
        return work()


@cache
def _helpers(process_id: int) -> SimpleQueue[Any] | None:
    """The queue of this process's threads: a forked child does not inherit its parent's.

    An executor would refuse work once the main thread has ended, though others may outlive it.
    """
    queue: SimpleQueue[Any] = SimpleQueue()

    def serve() -> None:
        while True:
            fulfil(*queue.get())

    for started in range(max(1, THREADS - 1)):
        try:
            Thread(target=serve, name=f"polyrel-{process_id}", daemon=True).start()
        except RuntimeError:  # the system, or an interpreter that is ending, allows no more
            return queue if started else None
    return queue
