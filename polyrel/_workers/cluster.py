"""A Dask cluster, whose workers may come and go, and may have another polyrel or none."""

import importlib
import pickle
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from polyrel import __version__
from polyrel._errors import InputError
from polyrel._workers.submitted_task import SECONDS_BETWEEN_LOOKS, Errand, WorkerDiedError, send

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 5


class Cluster:
    """Dask runs a task again if its worker dies, and gives up only after several deaths."""

    def __init__(self, client: Any, waiting: Errand) -> None:
        self._client, self._waiting, self._deserted = client, waiting, False
        self._count_workers()
        for address, (version, _) in client.run(_guarded(int), on_error="ignore").items():
            _require_ours(version, f"the worker {address}")

    def start(self, task: Callable[..., Any], *arguments: object) -> Errand:
        from distributed.protocol.pickle import dumps

        return send(partial(task, *arguments), dumps, self._post)

    def _post(self, errand: Errand) -> Errand:
        return partial(self._result, self._client.submit(_guarded(errand), pure=False))

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker, wait

        try:
            while not future.done():
                try:
                    with self._client.as_current():
                        wait(future, SECONDS_BETWEEN_LOOKS)
                except TimeoutError:
                    self._waiting()
                    if time.monotonic() > self._counted_at + _SECONDS_BETWEEN_COUNTS:
                        self._count_workers()
            version, result = future.result()
        except KilledWorker:
            raise WorkerDiedError from None
        except CancelledError:
            raise InputError("the cluster dropped the work; is its scheduler running?") from None
        _require_ours(version, "a worker")  # it may have joined since the start
        return pickle.loads(result)

    def _count_workers(self) -> None:
        """An empty cluster is not refused, since an adaptive one grows when work arrives."""
        threads = sum(self._client.nthreads().values())
        if not threads and not self._deserted:
            warnings.warn("the cluster has no workers; waiting for one", RuntimeWarning, 2)
        self.slots, self._deserted = max(1, threads), not threads
        self._counted_at = time.monotonic()


def _guarded(errand: Errand) -> Callable[[], tuple[str | None, bytes]]:
    """What gives the worker's version and, if that is ours, the errand's result.

    It is sent whole, as inner functions are, and names nothing of polyrel's. So neither the
    scheduler nor the worker needs polyrel to unpack it.
    """
    parcel, ours = pickle.dumps(errand), __version__

    def guarded() -> tuple[str | None, bytes]:
        try:
            version = importlib.import_module("polyrel").__version__
        except (ImportError, AttributeError):
            return None, b""
        return version, pickle.dumps(pickle.loads(parcel)()) if version == ours else b""

    return guarded


def _require_ours(version: str | None, worker: str) -> None:
    if version != __version__:
        has = "lacks polyrel" if version is None else f"has polyrel {version}"
        raise InputError(f"{worker} of the cluster {has}; install polyrel {__version__} on each")


def connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask; install polyrel's extra 'cluster'") from None
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no scheduler at {address}: {error}") from None
