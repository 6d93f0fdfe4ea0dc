"""Where work runs: in this process, in a pool of them, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._problem.values import whole_number

_SECONDS_TO_CONNECT = 10
_MOST_JOBS = 1024


class WorkerDiedError(TooLargeError):
    def __init__(self) -> None:
        super().__init__("its worker died, most likely for want of memory")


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
        with _connected(client) as connection:
            yield _Cluster(connection)
    elif client is not None:
        if not hasattr(client, "nthreads"):
            raise InputError(f"expected a Dask client or an address, not {quoted(client)}")
        yield _Cluster(client)
    elif (count := _cores() if jobs is None else whole_number(jobs, "jobs", _MOST_JOBS)) == 1:
        yield _Here()
    else:
        pool = _Pool(count)
        try:
            yield pool
        finally:
            pool.stop()


class _Here:
    slots = 1

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        return partial(task, *arguments)


class _Pool:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._executor: ProcessPoolExecutor | None = None

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        try:
            future = self._running().submit(task, *arguments)
        except BrokenProcessPool:
            self.stop()
            future = self._running().submit(task, *arguments)

        def result() -> Any:
            try:
                return future.result()
            except BrokenProcessPool:
                raise WorkerDiedError from None

        return result

    def stop(self) -> None:
        """At once: a network under way could take hours."""
        if self._executor:
            for process in list(self._executor._processes.values()):  # public only from Python 3.14
                process.kill()
            self._executor.shutdown()
        self._executor = None

    def _running(self) -> ProcessPoolExecutor:
        if self._executor is None:
            context = multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(self.slots, context, _become_a_worker)
            if self._executor.submit(int).exception():
                raise InputError(
                    "worker processes cannot start; in a script, put the work under "
                    "if __name__ == '__main__', or give jobs=1"
                )
        return self._executor


class _Cluster:
    """Dask runs a task again if its worker dies, and gives up only after several deaths."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self.slots = max(1, sum(client.nthreads().values()))

    def start(self, task: Callable[..., Any], *arguments: object) -> Callable[[], Any]:
        from distributed import KilledWorker

        # Bound together, or Dask would search the arguments for tasks of its own.
        future = self._client.submit(partial(task, *arguments), pure=False)

        def result() -> Any:
            try:
                return future.result()
            except KilledWorker:
                raise WorkerDiedError from None
            except CancelledError:
                raise InputError(
                    "the cluster dropped the work; is its scheduler running?"
                ) from None

        return result


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask; install polyrel's extra 'cluster'") from None
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no scheduler at {address}: {error}") from None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _become_a_worker() -> None:
    os.environ["NUMBA_NUM_THREADS"] = "1"  # the pool has a process for each core
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us

    def end_with_the_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
