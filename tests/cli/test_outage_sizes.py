"""The sizes of outages on the command line, and their picture."""

import csv
import io
from fractions import Fraction

import networkx as nx
import pytest

import polyrel
from tests.support import answer, run

STAR = ["supply", "bipartite:1x3", "-s", "0"]
TIMED = [*STAR, "--mtbf", "8750h", "--mttr", "10h"]


def test_round_sizes_of_nodes():
    found = answer(*STAR, "-p", "0.9", "--outages", "nodes")
    rows = [(row["size"], row["probability"]) for row in found["outages"]]
    assert (found["of"], rows) == ("nodes", [("1", "271/1000"), ("2", "7/250"), ("4", "0")])


def test_given_sizes_as_csv():
    result = run(*TIMED, "--demand", "2.5", "--size", "7.5", "--size", "0", "--csv")
    largest, none = csv.DictReader(io.StringIO(result.stdout))
    assert Fraction(largest["probability"]) == Fraction(1, 876) ** 3
    assert Fraction(largest["frequency"]) == 3 * Fraction(1, 876) ** 2
    assert (none["probability"], none["frequency"]) == ("1", "0")


@pytest.mark.parametrize("more", [[], ["--certified"]])
def test_once_in_so_many_years(more):
    found = answer(*TIMED, *more, *(x for n in (0.1, 1, 200, 10**6) for x in ("--once-in", n)))
    assert [each["size"] for each in found["once_in"]] == ["0", "1", "2", "3"]


def test_a_table_of_enclosures_says_where_it_ends():
    text = run(*TIMED, "--outages", "demand", "--certified").stdout
    assert "Each larger round size has a probability below 1e-06." in text
    assert "\n2 " in text
    assert "\n3 " not in text


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ([*STAR, "-p", "0.9", "--once-in", "5"], "--once-in needs mean times"),
        ([*TIMED, "--once-in", "0"], "positive number of years"),
        ([*TIMED, "--once-in", "5", "--csv"], "choose one of"),
        ([*TIMED, "--size", "many"], "a number from 0 up"),
        ([*TIMED, "--size", "1", "--top", "2"], "choose one of"),
        ([*TIMED, "--plot", "curve.txt"], "must end in"),
    ],
)
def test_refusals(words, complaint):
    result = run(*words)
    assert result.exit_code == 2
    assert complaint in result.stderr


@pytest.mark.slow
def test_the_picture(tmp_path):
    assert run(*TIMED, "--plot", tmp_path / "curve.svg").exit_code == 0
    assert "demand cut off" in (tmp_path / "curve.svg").read_text()
    ax = polyrel.plot_outages(polyrel.supply(nx.star_graph(3), [0], "0.9"), of="nodes")
    assert ax.lines[0].get_xydata().tolist() == [[1, 0.271], [2, 0.028]]
    assert ax.get_xscale() == ax.get_yscale() == "log"
    with pytest.raises(polyrel.InputError, match="needs a number"):
        polyrel.plot_outages(polyrel.supply(nx.star_graph(3), [0]))
    vast = polyrel.supply(nx.star_graph(1), [0], "0.9", {1: "1e400"})
    with pytest.raises(polyrel.InputError, match="cannot show a size"):
        polyrel.plot_outages(vast)
    with pytest.raises(polyrel.InputError, match="cannot show a figure"):
        polyrel.plot_supply(nx.star_graph(1), vast)
