import json
import os
import select
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from click.testing import CliRunner
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from polyrel._cli.main import main
from polyrel._named_graphs import USAGES
from polyrel._polynomial.display import write_decimal
from tests.support import EXAMPLES, answer, run, run_python

ABILENE, BRIDGE = EXAMPLES / "abilene.gml", EXAMPLES / "bridge.edges"


def test_poly_json():
    assert answer("poly", BRIDGE, "-t", "s", "-t", "t") == {
        "format_version": 1,
        "network": str(BRIDGE),
        "nodes": 4,
        "edges": 5,
        "terminals": ["s", "t"],
        "counts": ["0", "0", "2", "8", "5", "1"],
        "coefficients": ["0", "0", "2", "2", "-5", "2"],
    }


def test_eval_json():
    assert answer("eval", BRIDGE, "-t", "s", "-t", "t", "-p", "90%", "--digits", 3) == {
        "format_version": 1,
        "network": str(BRIDGE),
        "nodes": 4,
        "edges": 5,
        "terminals": ["s", "t"],
        "reliability": "12231/12500",
        "reliability_decimal": "0.978",
        "unreliability": "269/12500",
        "unreliability_decimal": "0.0215",
    }


def test_the_unreliability_survives_near_one():
    found = answer("eval", "cycle:3", "-p", "0." + "9" * 30, "--digits", 5)
    assert (found["reliability_decimal"], found["unreliability_decimal"]) == (
        "0." + "9" * 59 + "70",
        "3.0000e-60",
    )


def test_results_past_4300_digits():
    found = answer("eval", "path:5001", "-p", "0.1")
    assert (found["reliability"], found["reliability_decimal"]) == ("1/1" + "0" * 5000, "1e-5000")
    assert found["unreliability"].startswith("9" * 5000 + "/")


@given(st.fractions(0, 1).filter(bool), st.integers(1, 30))
def test_decimals_are_correctly_write_decimal(value, digits):
    scale = 10**digits
    while value * scale < 10 ** (digits - 1):
        scale *= 10
    assert Fraction(write_decimal(mpq(value), digits)) == Fraction(round(value * scale), scale)


def test_ties_round_to_even():
    assert [write_decimal(mpq(eighths, 8), 2) for eighths in (1, 3)] == ["0.12", "0.38"]


@pytest.mark.parametrize(
    ("name", "spanning_trees"),
    [
        *[("grid:3x3", 192), ("complete:5", 125), ("path:4", 1), ("cycle:7", 7), ("ladder:3", 15)],
        *[("prism:3", 75), ("wheel:5", 45), ("petersen", 2000), ("dodecahedron", 5184000)],
    ],
)
def test_named_graphs(name, spanning_trees):
    found = answer("poly", name)
    assert found["counts"][found["nodes"] - 1] == str(spanning_trees)


def test_help_lists_every_named_graph():
    assert USAGES in " ".join(run("poly", "--help").stdout.split())


def test_a_file_wins_over_a_named_graph(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "petersen").write_text("a b")
    assert answer("poly", "petersen")["edges"] == 1


def test_terminals_by_label_or_id():
    found = answer("poly", ABILENE, "-t", "Seattle", "-t", "9", "-t", "id:11")
    assert found["terminals"] == ["Seattle", "Atlanta", "New York"]
    assert answer("poly", "grid:2x2", "-t", "0,0", "-t", "1,1")["counts"] == list("00241")


def test_an_ambiguous_label_lists_its_candidates(tmp_path):
    file = tmp_path / "twins.gml"
    file.write_text(
        'graph [ node [ id 1 label "A" ] node [ id 2 label "A" ] node [ id 3 label "B" ] '
        "edge [ source 1 target 3 ] ]"
    )
    assert "use id:1, id:2" in run("poly", file, "-t", "A").stderr
    assert answer("poly", file, "-t", "B", "-t", "1")["counts"] == ["0", "1"]


def test_a_pipe_gets_everything_and_brief_says_that_it_is_short():
    assert run("poly", "ladder:60").stdout.count("p^") == 60
    assert "--full" in run("poly", "ladder:60", "--brief").stdout
    assert "[179 digits]" in run("eval", "ladder:60", "-p", "0.7", "--brief").stdout


def test_warnings_go_to_stderr(tmp_path):
    file = tmp_path / "apart.edges"
    file.write_text("a b\nc d")
    result = run("eval", file, "-p", "1", "--json")
    assert (result.exit_code, json.loads(result.stdout)["reliability"]) == (0, "0")
    assert "no path joins 'a' and 'c'" in result.stderr
    assert "one terminal" in run("poly", file, "-t", "a").stderr


def test_names_cannot_drive_the_terminal(tmp_path):
    file = tmp_path / "names.csv"
    file.write_text("from,to\n\x1b]0;x\x07,[red]b")
    output = run("poly", file, "-t", "\x1b]0;x\x07", "-t", "[red]b").stdout
    assert r"Terminals: \x1b]0;x\x07; [red]b" in output


def test_names_that_the_output_cannot_encode(tmp_path):
    file = tmp_path / "names.csv"
    file.write_text("from,to\nŁódź,Opole", encoding="utf-8")
    result = CliRunner("cp1252").invoke(main, ["poly", str(file), "-t", "Łódź", "-t", "Opole"])
    assert result.stdout.endswith("\\u0141ód\\u017a; Opole\nR(p) = p\n")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["poly", "absent.gml"], 2, "absent.gml: no such file"),
        (["poly", "grid:5"], 2, "write grid:AxB"),
        (["poly", "cycle:2"], 2, "sizes start at 3"),
        (["poly", ABILENE, "-t", "Seatle"], 2, "did you mean 'Seattle'"),
        (["poly", "petersen", "--memory-limit", "lots"], 2, "a positive size"),
        (["poly", "petersen", "--json", "--latex"], 2, "choose one"),
        (["eval", "petersen"], 2, "as in -p 0.99"),
        (["eval", "petersen", "-p", "high"], 2, "as in --set high=0.99"),
        (["eval", "petersen", "-p", "1.5"], 2, "between 0 and 1"),
        (["eval", "petersen", "-p", "1", "--default-p", "1"], 2, "would do nothing"),
        (["poly", "grid:12x12", "--memory-limit", "5MB"], 3, "12 nodes wide"),
        (["poly", "complete:99999999"], 3, "too large"),
    ],
)
def test_refusals(arguments, status, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr


def test_help_imports_nothing_heavy():
    code = (
        "import sys, polyrel._cli.main\n"
        "print([name for name in ('networkx', 'numpy', 'rich') if name in sys.modules])"
    )
    assert run_python(code) == "[]"


@pytest.mark.slow
def test_progress_on_a_terminal_and_ctrl_c():
    terminal, screen = pytest.importorskip("pty", reason="needs a POSIX terminal").openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "polyrel", "poly", "grid:7x3000"],
        stdout=subprocess.PIPE,
        stderr=screen,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            shown = read_until(terminal, b"%")
            process.send_signal(signal.SIGINT)
            shown += read_until(terminal, b"interrupted")
            assert (process.wait(60), process.stdout.read()) == (130, b"")
        finally:
            process.kill()
            os.close(terminal)
            os.close(screen)
    assert b"Traceback" not in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")  # the cursor is back


def read_until(terminal, text):
    shown = b""
    while text not in shown:
        assert select.select([terminal], [], [], 60)[0], shown
        shown += os.read(terminal, 4096)
    return shown


def test_sources_and_arcs():
    arcs = answer("poly", BRIDGE, "--directed", "-t", "s", "-t", "t", "--method", "factoring")
    assert arcs["counts"] == ["0", "0", "2", "7", "5", "1"]
    assert (arcs["sources"], arcs["directed"]) == (["s"], True)
    either = answer("eval", "path:3", "-s", 0, "-s", 2, "-t", 1, "-p", 0.9)
    assert either["reliability"] == "99/100"
    backwards = run("poly", BRIDGE, "--directed", "-s", "t")
    assert "no path leads from 't' to" in backwards.stderr
    assert backwards.stdout.endswith("5 arcs. Terminals: all nodes. Sources: t\nR(p) = 0\n")


def test_verify():
    report = answer("verify", ABILENE)
    verdicts = {row["method"]: row["verdict"] for row in report["methods"]}
    assert report["ok"]
    assert (verdicts["edge_expansion"], verdicts["factoring"]) == ("does not apply", "agrees")
    assert report["counts"] == answer("poly", ABILENE)["counts"]
    unconfirmed = run("verify", "cycle:30", "--method", "enumeration")
    assert unconfirmed.exit_code == 3
    assert unconfirmed.stdout.endswith("NOT OK: no second method confirmed a result\n")


def test_diagram():
    bridge = ("diagram", BRIDGE, "-t", "s", "-t", "t", "--order", "given")
    found = answer(*bridge, "--method", "edge_expansion")
    assert (found["size"], found["minimal_paths"], found["minimal_cuts"]) == (9, "4", "4")
    assert (found["subproblems"], len(found["smallest_cut"])) == (5, 2)
    assert answer(*bridge, "--no-count")["minimal_paths"] is None
    assert answer(*bridge, "--list", "cuts", "--limit", 1) == [["s", "a", "0"], ["s", "b", "0"]]
    assert run(*bridge, "--dot").stdout.startswith("digraph")


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("SVG", b"<svg"), ("pdf", b"%PDF")])
def test_picture_of_the_diagram(tmp_path, suffix, mark):
    file = tmp_path / f"obdd.{suffix}"
    assert run("diagram", BRIDGE, "--picture", file).exit_code == 0
    assert mark in file.read_bytes()[:400]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["poly", BRIDGE, "--directed"], "name one with -s"),
        (["poly", "petersen", "--directed"], "is for files"),
        (["poly", BRIDGE, "--method", "edge_expansion"], "does not apply"),
        (["diagram", BRIDGE, "--picture", "obdd.doc"], "must end in .png"),
        (["diagram", BRIDGE, "--picture", "absent/obdd.png"], "no such folder"),
        (["diagram", BRIDGE, "--limit", 1], "needs --list"),
        (["diagram", BRIDGE, "--dot", "--json"], "choose one"),
        (["verify", BRIDGE, "--time-limit", "nan"], "positive number"),
    ],
)
def test_options_that_cannot_be_followed(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
