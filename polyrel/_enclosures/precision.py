"""FLINT's working precision, which all threads of a process share."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint

_turn = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Balls have so many bits inside the block. Threads take turns at such blocks."""
    with _turn, flint.ctx.workprec(bits):
        yield


def _forget_other_threads() -> None:
    """A forked child would wait for ever for a thread that it does not have."""
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)
