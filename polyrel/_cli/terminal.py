"""What a person at a terminal sees and does: progress, warnings, Ctrl-C, the exit status."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING

import click

from polyrel._errors import printable
from polyrel._runtime.alternatives import offering
from polyrel._runtime.long_waits import Pace
from polyrel._runtime.progress import listening

if TYPE_CHECKING:
    from rich.progress import Progress

    from polyrel._io.tables.table import Table

_QUIET_SECONDS = 0.5  # a job this short is over before a bar could be read

_CERTIFIED = "At any width, `polyrel {} --certified` gives proved digits"
_WAYS_OUT = {
    **dict.fromkeys(
        ("poly", "eval", "analyze", "study", "diagram", "plot", "verify", "batch"),
        f"{_CERTIFIED.format('eval')}, and `polyrel series` the first terms in 1 - p.",
    ),
    **{name: f"{_CERTIFIED.format(name)}." for name in ("importance", "supply", "availability")},
    "design": "With --time-limit, it ends with the best choice found, and a proved bound.",
}


class Status(IntEnum):
    """The exit statuses other than 0."""

    DISAGREED = 1
    BAD_INPUT = 2
    TOO_LARGE = 3
    FAULT = 4
    INTERRUPTED = 130
    PIPE_CLOSED = 141  # as if by SIGPIPE, like other programs


def tell(message: str) -> None:
    click.echo(printable(message), err=True)


def warn(message: str) -> None:
    tell(f"Warning: {message}")


def tell_of_table(table: "Table", tables: list["Table"]) -> None:
    """Say what was read of a table beside the network, and add it to the `tables`."""
    from polyrel._io.tables.unused import unused_note

    tables.append(table)
    tell(f"Read {table.name} as {'; '.join([*table.notes, *unused_note(table, tables)])}")
    for warning in table.warnings:
        warn(f"{table.name}: {warning}")


@contextmanager
def showing_progress() -> Iterator[None]:
    """On stderr, tell of a long wait, and show a bar if that is a terminal. Stop at Ctrl-C."""
    with ExitStack() as stack:
        watcher = _Watcher(stack)
        # A process that was started with Ctrl-C ignored goes on ignoring it.
        handled = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if handled and threading.current_thread() is threading.main_thread():
            stack.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, watcher.interrupt)
            )
        stack.enter_context(offering(_way_out()))
        stack.enter_context(listening(watcher.update))
        try:
            yield
        except Exception:
            watcher.stop_if_interrupted()  # a library may have made another error of it
            raise


def _way_out() -> str:
    """The command that answers much the same question without a whole diagram, if any does."""
    context = click.get_current_context(silent=True)
    if context is None or context.params.get("certified") or context.params.get("time_limit"):
        return ""
    return _WAYS_OUT.get(str(context.command.name), "")


class _Watcher:
    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._show_after = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else None
        self._bar: Progress | None = None
        self._interrupted = False
        self._pace, self._way_out = Pace(self._tell_of_wait), _way_out()

    def interrupt(self, *_: object) -> None:
        self._interrupted = True
        raise KeyboardInterrupt

    def stop_if_interrupted(self) -> None:
        if self._interrupted:
            raise KeyboardInterrupt

    def update(self, stage: str, done: float, total: float) -> None:
        self.stop_if_interrupted()  # the first may have come inside a finalizer, which drops them
        self._pace(stage, done, total)
        if self._show_after is None or time.monotonic() < self._show_after:
            return
        if self._bar is None:
            self._bar = _new_bar()
            self._stack.callback(self._bar.stop)  # first: Ctrl-C may come while it starts
            self._bar.start()
        # A full bar would count as finished, and its clock would stop for the next stage.
        share = min(done / total, 0.999)
        percent = f"{share:4.0%}" if total < math.inf else ""
        self._bar.update(self._bar.task_ids[0], description=stage, completed=share, percent=percent)

    def _tell_of_wait(self, wait: str) -> None:
        message, self._way_out = f"{wait} {self._way_out}".strip(), ""  # once is enough
        if self._bar:
            self._bar.console.out(printable(message), highlight=False)  # above the bar
        else:
            tell(message)


def _new_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[percent]}"),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=1, percent="")
    return bar
