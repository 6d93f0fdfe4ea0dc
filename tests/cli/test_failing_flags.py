"""``--failing`` and ``--survivors``."""

import json

import networkx as nx
import pytest

import polyrel
from tests.support import ROOT, answer, run

PAIR = ["grid:3x3", "-t", "0,0", "-t", "2,2"]
SITES = ["--failing", "nodes", "--survivors"]


def test_each_command_counts_over_the_failing_components(tmp_path):
    counts = answer("poly", *PAIR, "--failing", "nodes")["counts"]
    assert sum(map(int, counts)) == 51
    assert answer("poly", *PAIR, "--failing", "nodes", "--jobs", 1)["counts"] == counts
    assert answer("verify", *PAIR, "--failing", "nodes")["counts"] == counts
    assert answer("series", *PAIR, "--failing", "nodes")["cut_counts"][:3] == ["0", "2", "17"]
    assert answer("analyze", *PAIR, "--failing", "nodes")["cut_counts"][:3] == ["0", "2", "17"]
    assert json.loads(run("batch", *PAIR, "--failing", "nodes").stdout)["counts"] == counts
    assert run("plot", *PAIR, "--failing", "all", "-o", tmp_path / "R.svg").exit_code == 0


def test_single_nodes_and_links_can_be_named():
    found = answer("poly", "path:4", "-t", 0, "-t", 2, "--failing", 1, "--failing", "2--3")
    assert (found["counts"], found["failing"]) == (["0", "1", "1"], ["1", "2--3"])
    assert "no node 'sites'" in run("poly", "path:4", "--failing", "sites").stderr
    assert "no other failure data" in run("poly", "path:4", "--failing", "all", "-p", 0.9).stderr


def test_a_saved_diagram_keeps_what_fails(tmp_path):
    summary = run("diagram", "cycle:4", *SITES, "--save", tmp_path / "ring").stdout
    assert "undefined" in summary
    assert answer("poly", tmp_path / "ring")["counts"] == ["0", "4", "4", "4", "1"]
    assert answer("eval", tmp_path / "ring", "-p", "1/2")["reliability"] == "13/16"
    assert len(answer("importance", tmp_path / "ring", "-p", "1/2")["components"]) == 4


def test_a_stored_diagram_with_perfect_links_opens():
    diagram = polyrel.load(ROOT / "tests/stored/diagram-4.polyrel")
    assert diagram.polynomial().counts == (0, 10, 15, 30, 70, 132, 145, 110, 45, 10, 1)


def test_analyze_says_what_is_undefined():
    found = answer("analyze", "cycle:5", *SITES, "--target", "0.9", "--roots")
    assert found["signature"] is found["mean_time_to_failure"] is None
    assert (
        float(polyrel.ReliabilityPolynomial([0, 5, 5, 5, 5, 1])(found["required_p"]["high"])) >= 0.9
    )


def test_negative_importance_is_ranked_and_drawn(tmp_path):
    asked = ["path:2", "-p", "0.1", "--node-p", "0.9", "--survivors"]
    for more in ([], ["--certified"]):
        assert "-0.71" in run("importance", *asked, *more).stdout.splitlines()[-1]
    assert run("plot", *asked, "--kind", "importance", "-o", tmp_path / "B.svg").exit_code == 0


@pytest.mark.parametrize(
    ("words", "times"),
    [
        (["eval", "cycle:4", "-p", "0.9", "--node-p", "0.9"], 1),
        (["analyze", "cycle:4", "--failing", "nodes"], 1),
        (["importance", "cycle:4", "-p", "0.9", "--node-p", "0.9", "--certified"], 1),
        (["eval", "cycle:4", "-p", "0.9", "--node-p", "0.9", "--survivors"], 0),
        (["eval", "cycle:4", "-p", "0.9", "--node-p", "0.9", "-t", 0, "-t", 2], 0),
        (["supply", "cycle:4", "-s", 0, "-p", "0.9", "--node-p", "0.9"], 0),
    ],
)
def test_failing_terminals_are_explained_once(words, times):
    result = run(*words)
    assert result.exit_code == 0
    assert result.stderr.count("--survivors") == times


def test_a_batch_is_not_resumed_with_other_failures(tmp_path):
    assert run("batch", "cycle:4", *SITES, "-o", tmp_path / "out").exit_code == 0
    assert run("batch", "cycle:4", *SITES, "-o", tmp_path / "out", "--resume").exit_code == 0
    assert run("batch", "cycle:4", "-o", tmp_path / "out", "--resume").exit_code == 2
    (result,) = polyrel.batch([nx.cycle_graph(4)], failing=[0, (1, 2)], survivors=True)
    assert (result["edges"], result["counts"]) == (4, ["0", "2", "1"])
