"""The memory budget: every large allocation asks here first."""

import math
import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from numbers import Real

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._runtime.progress import logging_waits

LIMIT_VARIABLE = "POLYREL_MEMORY_LIMIT"

_SIZE = re.compile(r"(\d{1,20}(?:\.\d{1,20})?) *(?:([kmgt])(i?))?b?", re.IGNORECASE | re.ASCII)
_UNITS = ("bytes", "kB", "MB", "GB", "TB", "PB")
_NEGLIGIBLE_BYTES = 2_000_000  # small jobs do not pay for asking the system
_USABLE_SHARE = Fraction(4, 5)  # the rest covers fragmentation and what we do not count
_SECONDS_BETWEEN_READINGS = 0.05


class Budget:
    """What one computation may hold: the user's limit, and never more than the machine has.

    ``held`` is what the computation keeps already, such as the levels built so far.
    ``subject`` and ``advice`` go into the refusal.
    """

    def __init__(
        self,
        limit: int | str | None = None,
        held: int = 0,
        subject: str = "the network",
        advice: str = "a smaller network",
    ) -> None:
        self.held = held
        self._limit = parse_limit(limit)
        self._subject, self._advice = subject, advice
        self._ceiling = 0
        self._read_at = -math.inf

    def require(self, extra: float, purpose: str) -> None:
        """Raise `TooLargeError` unless `extra` more bytes fit."""
        needed = self.held + extra
        if self._limit is not None and needed > self._limit:
            room = f"the memory limit is {_size_text(self._limit)}"
            remedy = "a higher memory limit"
        elif needed > _NEGLIGIBLE_BYTES and needed > self._machine_ceiling():
            room, remedy = f"{_size_text(self._ceiling)} is available", "a machine with more memory"
        else:
            return
        raise self._refusal(
            f"{purpose} looks set to need {_size_text(needed)} or more, and {room}", remedy
        )

    def allows(self, extra: float) -> bool:
        try:
            self.require(extra, "")
        except TooLargeError:
            return False
        return True

    def room(self) -> int:
        """The bytes still to be had, for work that keeps to a limit of its own."""
        return min(self._machine_ceiling(), self._limit or sys.maxsize) - self.held

    @contextmanager
    def guard(self, *, brief: bool = False) -> Iterator[None]:
        """Around all heavy work. An allocation that fails becomes the same refusal.

        A long wait is logged, unless the work is known to be too `brief` to pay for watching it.
        """
        try:
            with nullcontext() if brief else logging_waits():
                yield
        except MemoryError:
            remedy = "a higher memory limit" if self._limit else "a machine with more memory"
            raise self._refusal("memory ran out", remedy) from None

    def _machine_ceiling(self) -> int:
        # Read afresh now and then: other processes take memory too, and so does the compiler.
        if time.monotonic() - self._read_at > _SECONDS_BETWEEN_READINGS:
            from polyrel._runtime.machine import free_memory

            self._ceiling = self.held + int(free_memory() * _USABLE_SHARE)
            self._read_at = time.monotonic()
        return self._ceiling

    def _refusal(self, cause: str, remedy: str) -> TooLargeError:
        return TooLargeError(
            f"{self._subject} is too large: {cause}. Try {self._advice}, or {remedy}."
        )


def parse_limit(limit: int | str | None) -> int | None:
    """Bytes from a count, from text such as ``4GB`` or ``512MiB``, or from the environment.

    >>> parse_limit("1.5 GB"), parse_limit("2KiB")
    (1500000000, 2048)
    """
    origin = "the memory limit"
    if limit is None:
        limit, origin = os.environ.get(LIMIT_VARIABLE), LIMIT_VARIABLE
        if not limit:
            return None
    size = 0
    if isinstance(limit, str):
        if match := _SIZE.fullmatch(limit.strip()):
            number, prefix, binary = match.groups("")
            power = "kmgt".index(prefix.lower()) + 1 if prefix else 0
            size = int(Fraction(number) * (1024 if binary else 1000) ** power)
    elif isinstance(limit, Real) and not isinstance(limit, bool) and 0 < limit < math.inf:
        size = int(limit)
    if size < 1:
        raise InputError(f"{origin} must be a positive size such as 4GB, not {quoted(limit)}")
    return size


def _size_text(size: float) -> str:
    for unit in _UNITS:
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size = min(size, 10**30) / 1000
    return f"1000 {_UNITS[-1]}"
