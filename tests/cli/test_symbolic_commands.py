"""The commands and options about symbols, failing nodes, importance and analysis."""

import csv
import io
from fractions import Fraction
from math import prod

import pytest

from tests.support import EXAMPLES, answer, run

BRIDGE = [EXAMPLES / "bridge.edges", "-t", "s", "-t", "t"]
CAMPUS = EXAMPLES / "campus.csv"


def test_the_formula_in_classes_gives_what_eval_does():
    at = {"copper": "0.7", "fibre": "0.9", "radio": "2/3", "r": "0.99"}
    options = [CAMPUS, "--class-column", "MEDIUM", "--node-p", "Library=r"]
    formula = answer("poly", *options)
    point = [Fraction(at[name]) for name in formula["variables"]]
    value = sum(Fraction(c) * prod(map(pow, point, powers)) for c, powers in formula["terms"])
    settings = [f"--set={name}={number}" for name, number in at.items()]
    assert Fraction(answer("eval", *options, *settings)["reliability"]) == value


def test_any_text_makes_a_harmless_class(tmp_path):
    file = tmp_path / "links.csv"
    file.write_text("from,to,kind\na,b,10 G\nb,c,\\input{x}\nc,d,lambda\n")
    formula = answer("poly", file, "--class-column", "kind")
    assert formula["variables"] == ["lambda", "p_10_G", "p__input_x_"]
    file.write_text("from,to,kind\na,b,10 G\nb,c,10-G\n")
    assert "line 3" in run("poly", file, "--class-column", "kind").stderr


def test_a_named_node_wins_over_the_value_for_all():
    found = answer("eval", "path:3", "-p", "1", "--node-p", "1=1/3", "--node-p", "1/2")
    assert found["reliability"] == "1/12"


def test_code_goes_to_stdout_and_its_legend_to_stderr():
    result, namespace = run("poly", *BRIDGE, "--per-edge", "--form", "python"), {}
    exec(result.stdout, namespace)
    assert namespace["reliability"](0.5, 0.5, 0.5, 0.5, 0.5) == 0.5
    assert "p3: a -- b" in result.stderr


def test_importance_as_json():
    found = answer("importance", *BRIDGE, "-p", "0.9", "--measure", "rrw", "--node-p", "a=1")
    assert [row["rank"] for row in found["components"]] == [1, 1, 1, 1, 5, 6]
    assert found["components"][-1] == {
        "rank": 6,
        "component": "node a",
        "node": "a",
        "rrw": "1",
        "rrw_decimal": "1",
    }


def test_importance_as_csv_keeps_names_as_text(tmp_path):
    file = tmp_path / "links.csv"
    file.write_text('from,to,p\n"=1+1","b,c",0.5\n')
    table = run("importance", file, "--csv", "--measure", "rrw").stdout
    assert list(csv.reader(io.StringIO(table)))[1] == ["1", "'=1+1 -- b,c", "inf", "inf"]


def test_analyze_as_json():
    other = ["--against", "path:2", "--against-terminal", 0, "--against-terminal", 1]
    found = answer("analyze", *BRIDGE, *other, "--target", "50%", "--rate", "lam", "--roots")
    assert found["mean_time_to_failure"] == "49/(60*lam)"
    assert (
        [found["required_p"]] == found["comparison"]["crossings"] == [{"low": "1/2", "high": "1/2"}]
    )
    assert sum(root["multiplicity"] for root in found["roots"]) == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["eval", CAMPUS, "--class-column", "medium"], "--set fibre=0.99"),
        (["eval", CAMPUS, "--p-column", "length"], "no column 'length'"),
        (["eval", CAMPUS, "--set", "x=1"], "no link or node has the probability 'x'"),
        (["eval", CAMPUS, "--node-p", "Libary=0.5"], "did you mean 'Library'"),
        (["poly", CAMPUS, "--per-edge", "--form", "q"], "is for one p"),
        (["poly", "path:3", "--p-column", "p"], "--p-column is for files"),
        (["importance", "path:3", "-p", "1", "--measure", "raw"], "never fails"),
    ],
)
def test_refusals(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
