"""Status 1 means that a check disagreed, and nothing else."""

import os
import signal
import subprocess
import sys

import pytest

from polyrel._problem.problem import Problem
from tests.support import ROOT, run


def test_an_internal_error_has_a_status_of_its_own(monkeypatch):
    monkeypatch.setattr(Problem, "from_graph", lambda *_, **__: [][0])
    result = run("poly", "path:3")
    assert (result.exit_code, result.stdout) == (4, "")
    assert "IndexError" in result.stderr
    assert result.stderr.endswith("Error: this is a fault in polyrel; please report it\n")


def test_ctrl_c_is_an_interrupt_whatever_a_library_makes_of_it(monkeypatch):
    def garble(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise RuntimeError("no compiled object yet") from None

    monkeypatch.setattr("polyrel._cli.flags.family_flags.derive", garble)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = run("family", "ladder")
    finally:
        signal.signal(signal.SIGINT, usual)
    assert (result.exit_code, result.stderr) == (130, "Error: interrupted\n")


def writing_to(output):
    command = [sys.executable, "-m", "polyrel", "poly", "path:3"]
    done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True, cwd=ROOT)
    return done.returncode, done.stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_that_cannot_be_written():
    with open("/dev/full", "wb") as full:
        assert writing_to(full) == (4, "Error: [Errno 28] No space left on device\n")
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as closed:
        assert writing_to(closed) == (141, "")
