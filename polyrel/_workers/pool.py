"""A pool of processes on this machine."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import wait
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

from polyrel._errors import InputError
from polyrel._workers.submitted_task import SECONDS_BETWEEN_LOOKS, Errand, WorkerDiedError, send

_MOST_ON_WINDOWS = 61  # it waits for no more processes at once


class Pool:
    def __init__(self, slots: int, waiting: Errand, with_main: bool) -> None:
        self._waiting, self._context = waiting, SpawnContext() if with_main else _MainlessContext()
        self.slots = min(slots, _MOST_ON_WINDOWS) if sys.platform == "win32" else slots
        self._executor: ProcessPoolExecutor | None = None

    def start(self, task: Callable[..., Any], *arguments: object) -> Errand:
        return send(partial(task, *arguments), pickle.dumps, self._post)

    def _post(self, errand: Errand) -> Errand:
        try:
            future = self._running().submit(errand)
        except BrokenProcessPool:
            self.stop()
            future = self._running().submit(errand)
        except RuntimeError as error:
            if "shutdown" not in str(error):
                raise
            return errand  # the main thread has ended, and Python has closed every pool

        def result() -> Any:
            while not wait([future], SECONDS_BETWEEN_LOOKS).done:
                self._waiting()
            try:
                return future.result()
            except BrokenProcessPool:
                raise WorkerDiedError from None

        return result

    def stop(self) -> None:
        """At once: a network under way could take hours."""
        if self._executor:
            processes = self._executor._processes or {}  # public only from Python 3.14
            for process in list(processes.values()):
                process.kill()
            self._executor.shutdown()
        self._executor = None

    def _running(self) -> ProcessPoolExecutor:
        if self._executor is None:
            self._executor = ProcessPoolExecutor(self.slots, self._context, _become_a_worker)
            if self._executor.submit(int).exception():
                raise InputError(
                    "worker processes cannot start; in a script, put the work under "
                    "if __name__ == '__main__', or give jobs=1"
                )
        return self._executor


class _MainlessProcess(SpawnProcess):
    """Python would have it run the user's script again, which few scripts are written for."""

    _turn = threading.Lock()

    def start(self) -> None:
        with self._turn:
            main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            try:
                super().start()
            finally:
                sys.modules["__main__"] = main


class _MainlessContext(SpawnContext):
    Process = _MainlessProcess


def _become_a_worker() -> None:
    os.environ["NUMBA_NUM_THREADS"] = "1"  # the pool has a process for each core
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us

    def end_with_the_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
