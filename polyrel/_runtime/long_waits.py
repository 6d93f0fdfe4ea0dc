"""Seeing from progress reports that a job will be long, and saying so."""

import math
import time
from collections.abc import Callable

from polyrel._errors import counted

_LONG_SECONDS = 60.0
_SHORTEST_WINDOW = 1.5  # seconds over which a rate is measured; later, a share of the job so far
_WINDOWS_PER_JOB = 8
_WORTH_TELLING_SECONDS = 15.0  # still to go
_UNFORESEEN_SECONDS = 20.0  # of work that cannot tell how much of it is left
_UNITS = (("second", 60), ("minute", 60), ("hour", 24), ("day", 365))


class Pace:
    """A listener that tells when a job looks set to pass a minute, and again if that doubles.

    Two windows in a row must agree, so that a pause to compile kernels raises no alarm.
    """

    def __init__(
        self, tell: Callable[[str], object], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._tell, self._clock = tell, clock
        self._started = self._foreseen_at = clock()
        self._promised = 0.0  # the whole job's seconds, as last told
        self._begin("", self._started, 0)

    def __call__(self, stage: str, done: float, total: float) -> None:
        now = self._clock()
        if total == math.inf:
            if now - self._foreseen_at > _UNFORESEEN_SECONDS and not self._promised:
                self._promised = now - self._started
                so_far = rough_time(self._promised)
                self._tell(f"Still at work after {so_far} ({stage}), and the end cannot be told.")
            return
        self._foreseen_at = now
        window = max(_SHORTEST_WINDOW, (now - self._started) / _WINDOWS_PER_JOB)
        if stage != self._stage or done < self._done:
            self._begin(stage, now, done)
        elif now - self._since > window and done > self._done:
            self._close_window(now, done, total)

    def _begin(self, stage: str, now: float, done: float) -> None:
        self._stage, self._since, self._done = stage, now, done
        self._seconds_left = 0.0  # by the window before

    def _close_window(self, now: float, done: float, total: float) -> None:
        before = self._seconds_left
        self._seconds_left = (now - self._since) * (total - done) / (done - self._done)
        self._since, self._done = now, done
        left = min(before, self._seconds_left)
        whole = now - self._started + left
        if left > _WORTH_TELLING_SECONDS and whole > max(_LONG_SECONDS, 2 * self._promised):
            self._promised = whole
            self._tell(f"{self._stage} looks set to take about {rough_time(left)} more.")


def rough_time(seconds: float) -> str:
    """To one digit, in a unit that suits it.

    >>> rough_time(43), rough_time(70), rough_time(1000), rough_time(3e5)
    ('40 seconds', '1 minute', '20 minutes', '3 days')
    """
    amount = seconds
    for unit, in_next in _UNITS:
        if (rounded := round(float(f"{amount:.0e}"))) < in_next:
            return counted(max(1, rounded), unit)
        amount /= in_next
    return counted(round(float(f"{amount:.0e}")), "year")
