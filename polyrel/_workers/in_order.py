"""Any number of tasks, a few at a time for each worker, with their results in order."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

from polyrel._workers.submitted_task import WorkerDiedError
from polyrel._workers.workers import Workers

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")

_AHEAD_PER_SLOT = 4


def in_order(
    pool: Workers,
    task: Callable[[_Input], _Result],
    inputs: Iterator[_Input],
    again: Callable[[_Input], _Result],
) -> Iterator[_Result]:
    """A death takes all of a pool's work with it. Each input that was lost is then done `again`."""
    running: deque[tuple[_Input, Callable[[], _Result]]] = deque()
    after_a_death = False  # nothing new starts then, so that each retry runs alone
    while True:
        room = 0 if after_a_death and running else pool.slots * _AHEAD_PER_SLOT - len(running)
        after_a_death &= bool(running)
        running += ((each, pool.start(task, each)) for each in islice(inputs, max(0, room)))
        if not running:
            return
        given, result = running.popleft()
        try:
            done = result()
        except WorkerDiedError:
            after_a_death, done = True, again(given)
        yield done
