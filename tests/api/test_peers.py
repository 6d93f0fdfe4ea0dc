"""Other people's engines, through the benchmark's own adapters."""

import networkx as nx
import pytest

pytest.importorskip("resource", reason="the benchmark needs POSIX")

from tests.benchmarks.contenders import run_graphillion, run_polyrel, run_repyability

GRAPHS = [nx.random_regular_graph(3, 24, seed=seed) for seed in range(3)]


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("terminals", [[0, 9], [1, 5, 11, 20], list(range(24))])
def test_graphillion(graph, terminals):
    pytest.importorskip("graphillion", reason="needs the bench extra")
    theirs = run_graphillion(list(graph.edges), terminals)
    assert run_polyrel(graph, terminals) == pytest.approx(theirs, rel=1e-13, abs=0)


@pytest.mark.parametrize("graph", GRAPHS)
def test_repyability(graph):
    pytest.importorskip("repyability", reason="needs the bench extra")
    theirs = run_repyability(list(graph.edges), [0, 9])
    assert run_polyrel(graph, [0, 9]) == pytest.approx(theirs, rel=1e-13, abs=0)
