"""What a person reads: no wall of formula, no unexplained ranking, and no false 1."""

from decimal import Decimal

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel._polynomial.display import write_decimal, write_figure
from tests.support import answer, run


@pytest.mark.parametrize(
    "line",
    [
        "supply grid:4x4 -s 0,0",
        "importance grid:4x4 --top 3",
        "availability grid:3x3 --mtbf m --mttr r",
        "poly grid:4x4 --per-edge --form nested",
    ],
)
def test_long_formulas_are_shortened_on_request(line):
    brief, whole = (run(*line.split(), flag).stdout for flag in ("--brief", "--full"))
    assert "--full prints everything" in brief
    assert max(map(len, brief.splitlines())) < 250
    assert len(brief) < len(whole)
    assert "..." not in whole
    assert run(*line.split()).stdout == whole  # a pipe gets everything


@pytest.mark.parametrize(
    ("command", "said"), [("supply", "are formulas"), ("importance", "by structure alone")]
)
def test_without_numbers_the_option_that_gives_them_is_named(command, said):
    told = run(command, "cycle:3", "-s", 0).stderr
    assert all(words in told for words in (said, "-p 0.99", "--mtbf"))
    assert "--set r=" in run(command, "cycle:3", "-s", 0, "-p", "r").stderr
    assert said not in run(command, "cycle:3", "-s", 0, "-p", "0.9").stderr


@given(st.integers(1, 999), st.integers(3, 60), st.integers(1, 20))
def test_a_value_below_one_is_written_below_one(top, places, digits):
    value = 1 - mpq(top, 10**places + 1)
    text = write_figure(value, digits)
    assert Decimal(text) < 1
    assert text == write_decimal(value, max(digits, len(Decimal(text).as_tuple().digits)))


def test_no_command_rounds_to_one():
    times = ("cycle:3", "--mtbf", "1e9", "--mttr", 1)  # each node is cut off for 1e-18 of the time
    nines = "0.9999999999999999970"
    assert answer("eval", *times)["reliability_decimal"] == nines
    assert answer("availability", *times)["availability_decimal"] == nines
    assert f"availability    {nines}" in run("availability", *times).stdout
    assert answer("supply", *times, "-s", 0)["supply"][0]["reliability_decimal"].startswith("0.9")
    assert f",{nines}," in run("study", "cycle:3", "--vary", "p=0.999999999").stdout
    assert "1 - 1e-40" in run("eval", "path:2", "-p", "0." + "9" * 40, "--brief").stdout


def test_no_table_in_python_rounds_to_one():
    pair = nx.path_graph(2)
    assert "0.999999999" in polyrel.availability(pair, mtbf=10**9, mttr=1)._repr_html_()
    decay = sympy.exp(-sympy.Symbol("t"))
    table = polyrel.study(polyrel.build_diagram(pair), {"t": ["3e-40"]}, decay)
    assert f",0.{'9' * 39}70," in table.to_csv()
