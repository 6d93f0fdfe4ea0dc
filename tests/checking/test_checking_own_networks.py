"""Engines held to the user's own networks, and to bounds where there is no exact value."""

import json
import sys

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel._checking import truth
from polyrel._checking.judge import Judge
from polyrel._checking.suite import suite
from tests.support import EXAMPLES, run
from tests.wide_networks import reference

WIDE = nx.grid_2d_graph(20, 20)
ALL = polyrel.Supports(terminals="all")


@pytest.fixture
def wide_unreliability(shared):
    """Of that grid at p = 0.999, from a separate implementation."""
    return reference("grid:20x20")["all"]["unreliability"]["0.999"][0]


@pytest.mark.slow
def test_a_wide_network_is_graded_against_bounds(wide_unreliability):
    def check(factor):
        return polyrel.check_engine(
            lambda *_: wide_unreliability * factor,
            ALL,
            answers="unreliability",
            digits=7,
            networks=WIDE,
            p=0.999,
        )

    assert check(1).ok
    assert "1 had no exact value in reach" in str(check(1))
    report = check(1 + 1e-6)
    assert [outcome.verdict for outcome in report.outcomes] == ["wrong"]
    assert report.worst.unreliability_relative_error == pytest.approx(1e-6, rel=0.01)
    assert "400 nodes, 760 edges" in repr(report.findings[0].case)
    assert len(report.counterexample.links) == 1
    assert len(str(report)) < 1000


def test_what_cannot_be_proved_in_time_is_undecided_and_not_ok():
    report = polyrel.check_engine(lambda *_: 0.5, ALL, networks=[WIDE], p=0.5, time_limit=1e-6)
    assert [outcome.verdict for outcome in report.outcomes] == ["undecided"]
    assert not report.ok
    assert report.counterexample is None
    assert str(report).startswith("UNDECIDED")


HUNDREDTHS = st.integers(0, 100).map(lambda n: mpq(n, 100))


@pytest.mark.parametrize(
    "judge",
    [
        Judge(tolerance=0.1),
        Judge("unreliability", tolerance=1, digits=0.7),
        Judge(samples=100),
        Judge("bounds", tolerance=0.01),
    ],
)
@given(st.lists(HUNDREDTHS, min_size=3, max_size=3), HUNDREDTHS, HUNDREDTHS)
def test_a_verdict_from_bounds_is_that_of_every_value_between_them(judge, values, first, second):
    low, exact, high = sorted(values)
    answer = truth.Truth(first, second) if judge.answers == "bounds" else first
    by_bounds = judge._ruling(answer, truth.Truth(low, high)).verdict
    by_value = judge._ruling(answer, truth.Truth(exact, exact)).verdict
    assert by_value != "undecided"
    assert by_bounds in (by_value, "undecided")


def test_the_usual_suite_is_always_exact():
    for supports in (polyrel.Supports(), polyrel.Supports(directed=True, sources=True)):
        assert all(case._exact for case in suite(supports, seed=0))


def exact_engine(G, terminals, p, **keywords):
    return float(polyrel.reliability(G, terminals, p, **keywords))


def test_terminals_and_probabilities_suit_the_engine_and_the_network():
    path = nx.path_graph("abcd")
    path.name = "path"
    report = polyrel.check_engine(exact_engine, networks=[path])
    assert report.ok
    assert [(set(o.case.terminals), o.case.links[0][2]) for o in report.outcomes] == [
        (terminals, p) for p in (0.999, 0.99) for terminals in ({0, 1, 2, 3}, {0, 3})
    ]
    nx.set_edge_attributes(path, "1/2", "p")
    path.nodes["b"]["p"] = 0.25
    supports = polyrel.Supports(failing_nodes=True, sources=True)
    (outcome,) = polyrel.check_engine(
        exact_engine, supports, networks=[(path, ["c", "a"])]
    ).outcomes
    assert (outcome.verdict, outcome.case.reliability) == ("right", mpq(1, 16))
    assert outcome.case.name == "path, 2 terminals, its own p"


@pytest.mark.slow
def test_a_failure_on_a_small_network_is_shrunk():
    report = polyrel.check_engine(
        lambda G, terminals, p: exact_engine(G, terminals[:2], p), networks=nx.petersen_graph()
    )
    assert report.counterexample.nodes == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"networks": [nx.MultiGraph([(0, 1), (0, 1)])]}, "network 1: .* take parallel edges"),
        ({"networks": [nx.DiGraph([(0, 1)])]}, "it is directed, and the engine takes undirected"),
        ({"networks": [(nx.path_graph(3), [0, 7])]}, "no node 7"),
        ({"networks": [nx.empty_graph(2)]}, "no edges"),
        ({"networks": ["grid.gml"]}, "expected a networkx graph"),
        ({"networks": []}, "networks is empty"),
        ({"networks": nx.path_graph(3), "p": "x"}, "must be a number"),
        ({"networks": nx.path_graph(3), "p": [0.5, 2]}, "2"),
        ({"p": 0.5}, "give networks"),
        ({"time_limit": 0}, "positive number of seconds"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.check_engine(exact_engine, **arguments)


def test_a_program_is_put_to_a_file():
    network = ["--network", EXAMPLES / "bridge.edges", "-t", "s", "-t", "t", "-p", "0.9"]
    result = run("check", *network, sys.executable, EXAMPLES / "engine.py")
    assert result.stdout.startswith("ok: 1 case of up to 5 edges")


@pytest.mark.slow
def test_a_suite_of_wide_networks_is_written_and_graded(tmp_path, wide_unreliability):
    written, results = tmp_path / "suite.json", tmp_path / "results.csv"
    question = ["--network", "grid:20x20", "--terminals", "all", "-p", "0.999"]
    assert run("check", *question, "--write-suite", written).exit_code == 0
    document = json.loads(written.read_text())
    assert document["format_version"] == 2
    bounds = document["cases"][0]["unreliability_bounds"]
    assert float(bounds["low"]) == pytest.approx(wide_unreliability, rel=1e-8)
    for error, status in ((0, 0), (1e-9, 1)):
        results.write_text(f"1,{1 - wide_unreliability + error!r}\n")
        assert run("check", "--suite", written, "--results", results).exit_code == status
