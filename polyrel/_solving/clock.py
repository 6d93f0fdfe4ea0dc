"""The time that a user allows for an answer."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from numbers import Real

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._runtime import progress

_TELLING_SHARE = 0.1  # of the limit; less time than this spent on compiling is not the cause


def check_time_limit(time_limit: float | None) -> None:
    given = isinstance(time_limit, Real) and not isinstance(time_limit, bool)
    if time_limit is not None and not (given and 0 < time_limit <= math.inf):
        raise InputError(
            f"time_limit must be a positive number of seconds, not {quoted(time_limit)}"
        )


class Clock:
    """A time limit that runs from the moment it is made, so reading the arguments counts too."""

    def __init__(self, time_limit: float | None = None) -> None:
        check_time_limit(time_limit)
        self.time_limit = time_limit
        self._started = self._last_report = time.monotonic()
        self._reserve = 0.0
        self._compiling, self._was_compiling = 0.0, False

    @property
    def is_up(self) -> bool:
        """Whether the last report came after the time was up."""
        limit = math.inf if self.time_limit is None else self.time_limit
        return self._last_report - self._started > limit - self._reserve

    @contextmanager
    def stopping(self) -> Iterator[None]:
        """Once the time is up, the block is left quietly at its next report."""
        try:
            with nullcontext() if self.time_limit is None else progress.also_listening(self._check):
                yield
        except progress.OutOfTimeError:
            if not self.is_up:
                raise  # the limit is a caller's

    @contextmanager
    def running(self, digits: int | None, reserve: float = 0) -> Iterator[None]:
        """Once the time is up, the work inside the block is refused at its next report.

        It is up `reserve` seconds early, but not by more than half, for what must follow the block.
        """
        limit = self.time_limit or math.inf
        self._reserve = min(reserve, limit / 2)
        with self.stopping():
            yield
            return
        remedy = "Try fewer digits, or more time."
        if self._compiling > _TELLING_SHARE * limit:
            remedy = (
                f"Compiling took {self._compiling:.1f} s of it. That is needed only once, "
                "so try again, or give more time."
            )
        raise TooLargeError(f"the time limit ended before {digits} digits were proved. {remedy}")

    def _check(self, stage: str, done: float, total: float) -> None:
        now = time.monotonic()
        self._compiling += (now - self._last_report) * self._was_compiling
        self._last_report, self._was_compiling = now, stage == progress.COMPILING
        if self.is_up:
            raise progress.OutOfTimeError
