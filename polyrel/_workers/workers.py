"""Where work runs: in this process, in a pool of them, or on a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol

from polyrel._errors import InputError, quoted
from polyrel._problem.values import whole_number
from polyrel._workers.cluster import Cluster, connected

_MOST_JOBS = 1024


class Workers(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks can run at once."""

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        """Gives a function that waits for the result, or raises `WorkerDiedError`."""


@contextmanager
def workers(client: Any, jobs: int | None) -> Iterator[Workers]:
    """`client` is a Dask client or an address. Without one, there are `jobs` processes."""
    if client is not None and jobs is not None:
        raise InputError("a cluster has its own workers, so it takes no number of jobs")
    if isinstance(client, str):
        with connected(client) as connection:
            yield Cluster(connection)
    elif client is not None:
        if not hasattr(client, "nthreads"):
            raise InputError(f"expected a Dask client or an address, not {quoted(client)}")
        yield Cluster(client)
    elif (count := _process_count(jobs)) == 1:
        yield _Here()
    else:
        from polyrel._workers.pool import Pool

        pool = Pool(count)
        try:
            yield pool
        finally:
            pool.stop()


class _Here:
    slots = 1

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        return partial(task, *arguments)


def _process_count(jobs: int | None) -> int:
    count = _cores() if jobs is None else whole_number(jobs, "jobs", _MOST_JOBS)
    # Once the main thread has ended, Python neither loads nor starts a pool.
    return count if threading.main_thread().is_alive() else 1


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
