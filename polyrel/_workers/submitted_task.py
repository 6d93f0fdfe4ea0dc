"""A task on its way to another process, and the ways in which it may not come back."""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Any

from polyrel._errors import TooLargeError

Errand = Callable[[], Any]

SECONDS_BETWEEN_LOOKS = 0.2  # at a task that is waited for


class WorkerDiedError(TooLargeError):
    def __init__(self, message: str = "its worker died, most likely for want of memory") -> None:
        super().__init__(message)


class _StrandedError(Exception):
    """The worker cannot unpickle a task, as when it holds a class of the user's notebook."""


def send(task: Errand, dumps: Callable[[Any], bytes], post: Callable[[Errand], Errand]) -> Errand:
    """`post` a task, and give what waits for its result. One that cannot travel is done here."""
    try:
        parcel = dumps(task)
    except Exception:  # users' nodes and attributes may raise anything
        return task
    wait = post(partial(_open_and_do, parcel))

    def result() -> Any:
        try:
            return wait()
        except _StrandedError:
            return task()

    return result


def _open_and_do(parcel: bytes) -> Any:
    try:
        task = pickle.loads(parcel)
    except Exception:
        raise _StrandedError from None
    return task()
