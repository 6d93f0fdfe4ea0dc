"""Where work runs: in this process, in a pool of them, or on a Dask cluster."""

import multiprocessing
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol

from polyrel._errors import InputError, quoted
from polyrel._problem.values import whole_number
from polyrel._workers.cluster import Cluster, connected
from polyrel._workers.submitted_task import Errand

_MOST_JOBS = 1024


class Workers(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks can run at once."""

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        """Gives a function that waits for the result, or raises `WorkerDiedError`."""


@contextmanager
def workers(
    client: Any, jobs: int | None, waiting: Errand = int, *, with_main: bool = True
) -> Iterator[Workers]:
    """`client` is a Dask client or an address. Without one, there are `jobs` processes.

    `waiting` is called now and then during a wait for a result, and may end it with an error.
    Only `with_main` do local processes load the user's script, whose classes a task may hold.
    """
    check_workers(client, jobs)
    if isinstance(client, str):
        with connected(client) as connection:
            yield Cluster(connection, waiting)
    elif client is not None:
        yield Cluster(client, waiting)
    elif (count := _process_count(jobs)) == 1:
        yield _Here()
    else:
        from polyrel._workers.pool import Pool

        pool = Pool(count, waiting, with_main)
        try:
            yield pool
        finally:
            pool.stop()


def check_workers(client: Any, jobs: int | None) -> None:
    if client is not None and jobs is not None:
        raise InputError("a cluster has its own workers, so it takes no number of jobs")
    if not (client is None or isinstance(client, str) or hasattr(client, "nthreads")):
        raise InputError(f"expected a Dask client or an address, not {quoted(client)}")
    if jobs is not None:
        whole_number(jobs, "jobs", _MOST_JOBS)


class _Here:
    slots = 1

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        return partial(task, *arguments)


def _process_count(jobs: int | None) -> int:
    # Once the main thread has ended, Python neither loads nor starts a pool.
    if not threading.main_thread().is_alive():
        return 1
    if not multiprocessing.current_process().daemon:
        return jobs or _cores()
    if jobs and jobs > 1:
        message = f"a daemon process may start no others, so it does the work of {jobs} jobs itself"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return 1


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
