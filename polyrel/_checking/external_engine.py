"""An engine in any language: one run for each case, with JSON in and JSON out."""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

from polyrel._checking.answers import EngineError
from polyrel._checking.case import Case
from polyrel._checking.exchange import answer_in, question_text
from polyrel._errors import InputError
from polyrel._io.json_text import parse_json

_MOST_BYTES_READ = 1 << 20
_COMPLAINT_LENGTH = 200


def ask_program(command: Sequence[str], timeout: float, case: Case) -> object:
    """Files stand in for pipes, so that neither a flood nor a stray child can block us."""
    with (
        tempfile.TemporaryFile() as given,
        tempfile.TemporaryFile() as out,
        tempfile.TemporaryFile() as errors,
    ):
        given.write(question_text(case).encode())
        given.seek(0)
        try:
            process = subprocess.Popen(
                command, stdin=given, stdout=out, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot run {command[0]}: {error.strerror}") from None
        try:
            status = process.wait(timeout)
        except subprocess.TimeoutExpired:
            raise EngineError("timed out", f"no answer in {timeout:g} s") from None
        finally:
            _stop(process)
        if status:
            complaint = _ending(errors).rpartition("\n")[2][:_COMPLAINT_LENGTH]
            raise EngineError("crashed", f"exit status {status}. {complaint}".strip())
        text = _ending(out)
    if not text:
        raise EngineError("missing", "it printed nothing")
    last_line = text.rpartition("\n")[2]
    for candidate in (text, last_line):
        with suppress(InputError):
            return answer_in(parse_json(candidate, real=str))
    return last_line


def _stop(process: "subprocess.Popen[bytes]") -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)  # its children too
    process.kill()
    process.wait()


def _ending(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _MOST_BYTES_READ))
    return file.read().decode(errors="replace").strip()
