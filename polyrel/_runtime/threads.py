"""Running kernels on every core.

These are plain threads. numba's own pools do not survive `fork`, may not be entered from two
threads at once, and make compilation several times slower.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numba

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
    own, *others = pairwise(bounds)
    running = [_pool(os.getpid()).submit(kernel, *share, *arguments) for share in others]
    try:
        first = kernel(*own, *arguments)
    finally:
        if running:
            wait(running)
    return [first, *(share.result() for share in running)]


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """One pool per process: a forked child inherits the parent's pool but not its threads."""
    return ThreadPoolExecutor(max(1, THREADS - 1), thread_name_prefix=f"polyrel-{process_id}")
