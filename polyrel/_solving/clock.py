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
    """It runs from the moment that it is made, so that reading the arguments counts too."""

    def __init__(self, time_limit: float | None = None) -> None:
        check_time_limit(time_limit)
        self.time_limit = time_limit
        self._started = self._last_report = time.monotonic()
        self._compiling, self._was_compiling = 0.0, False

    @contextmanager
    def running(self, digits: int | None) -> Iterator[None]:
        """Once the time is up, the work inside the block is refused at its next report."""
        limit = self.time_limit
        try:
            with nullcontext() if limit is None else progress.also_listening(self._check):
                yield
        except progress.OutOfTimeError:
            if limit is None or self._last_report - self._started <= limit:
                raise  # the limit is a caller's
            remedy = "Try fewer digits, or more time."
            if self._compiling > _TELLING_SHARE * limit:
                remedy = (
                    f"Compiling took {self._compiling:.1f} s of it. That is needed only once, "
                    "so try again, or give more time."
                )
            raise TooLargeError(
                f"the time limit ended before {digits} digits were proved. {remedy}"
            ) from None

    def _check(self, stage: str, done: float, total: float) -> None:
        now = time.monotonic()
        self._compiling += (now - self._last_report) * self._was_compiling
        self._last_report, self._was_compiling = now, stage == progress.COMPILING
        if self.time_limit is not None and now - self._started > self.time_limit:
            raise progress.OutOfTimeError
