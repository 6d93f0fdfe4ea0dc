"""A batch's output file, from which a run that was stopped can go on.

Results are written in the order of the input, so the whole lines of the file say how far it came.
"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from polyrel._errors import InputError
from polyrel._io.records import line_error
from polyrel._io.text import naming_errors
from polyrel._parallel.batch_inputs import BatchInput
from polyrel._parallel.batch_task import Result, Task

_LINE_START = b'{"format_version": '


@contextmanager
def opened_journal(path: str, resume: bool) -> Iterator[IO[bytes]]:
    with naming_errors(path):
        file = open(path, "a+b" if resume else "ab")  # noqa: SIM115
    with file:
        with naming_errors(path):
            _lock(file)
            if not resume and os.fstat(file.fileno()).st_size:
                raise InputError("it is not empty; give --resume to go on with it, or another name")
        yield file


def replay(file: IO[bytes], stream: Iterator[BatchInput], task: Task) -> Iterator[Result]:
    """The results so far, each taking its network off the stream. A torn last line is dropped."""
    with naming_errors(file):
        end = file.seek(0)
        for number, line in enumerate(file, start=1):
            if not line.endswith(b"\n") and _LINE_START.startswith(line[: len(_LINE_START)]):
                file.truncate(end)
                return
            network = next(stream, None)
            try:
                result = json.loads(line)
                is_next = result.get("index") == number - 1
                same = is_next and network is not None and task.is_answered_by(result, network)
            except (ValueError, AttributeError, RecursionError):
                same = False
            if not same:
                raise line_error(number, "this is not a result of these networks and options")
            end += len(line)
            yield result


def _lock(file: IO[bytes]) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another batch is writing to it") from None
