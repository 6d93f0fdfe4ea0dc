"""The reductions, seen by the branching that they save."""

import random
from fractions import Fraction

import networkx as nx
import pytest

import polyrel
from polyrel._referees import undirected
from polyrel._referees.directed import DirectedNetwork
from polyrel._referees.polygons import equivalent_chain
from tests.support import edges_of, enumerated_reliability


@pytest.fixture
def no_branching(monkeypatch):
    for network in (undirected.UndirectedNetwork, DirectedNetwork):
        monkeypatch.setattr(network, "branches", lambda self: pytest.fail("factoring branched"))


def distinct(graph):
    return {edge: Fraction(n + 2, 2 * n + 5) for n, edge in enumerate(edges_of(graph))}


@pytest.mark.parametrize(
    ("first", "second", "terminals"),
    [
        ("uxv", "uv", "x"),
        ("uxv", "uv", "xu"),
        ("uxv", "uyv", "xyu"),
        ("uxv", "uyv", "xy"),
        ("uxyv", "uv", "xy"),
        ("uxyv", "uzv", "xyz"),
        ("uxyv", "uzwv", "xyzw"),
    ],
    ids=[f"type {n}" for n in range(1, 8)],
)
@pytest.mark.parametrize("outside", ["a", ""])
def test_polygons_of_satyanarayana_and_wood(first, second, terminals, outside, monkeypatch):
    graph = nx.Graph(["ua", "ub", "ab", "av", "bv"])
    nx.add_path(graph, first)
    nx.add_path(graph, second)
    shapes = []

    def recording(polygon, neighbours):
        shapes.append(sorted(map(len, polygon)))
        return equivalent_chain(polygon, neighbours)

    monkeypatch.setattr(undirected, "equivalent_chain", recording)
    terminals, p = [*terminals, *outside], distinct(graph)
    found = polyrel.reliability(graph, terminals, p, method="factoring")
    assert found == enumerated_reliability(graph, terminals, list(p.values()))
    assert not outside or shapes[0] == [len(second), len(first)]


@pytest.mark.slow
def test_a_long_ladder_with_scattered_terminals(no_branching):
    ladder = nx.ladder_graph(200)
    terminals = random.Random(1).sample(list(ladder), 60)
    assert polyrel.cross_validate(ladder, terminals, methods=["auto", "factoring"], time_limit=300)


@pytest.mark.parametrize("seed", range(40))
def test_series_parallel_networks_never_branch(seed, no_branching):
    rng = random.Random(seed)
    graph = nx.Graph([(0, 1)])
    for node in range(2, 25):
        u, v = rng.choice(list(graph.edges))
        nx.add_path(graph, [u, node, v])
        if rng.random() < 0.4:
            graph.remove_edge(u, v)
    terminals, p = rng.sample(list(graph), rng.randint(2, 12)), distinct(graph)
    found = polyrel.reliability(graph, terminals, p, method="factoring")
    assert found == polyrel.reliability(graph, terminals, p)


def test_irrelevant_parts_are_pruned(no_branching):
    graph = nx.complete_graph(12)
    nx.add_cycle(graph, [0, "a", "b"])
    for network in (graph, graph.to_directed()):
        assert polyrel.reliability(network, ["a", "b"], "1/2", method="factoring") == Fraction(5, 8)


def test_directed_series_and_parallel(no_branching):
    ring = nx.cycle_graph(50).to_directed()
    expected = 1 - (1 - Fraction(9, 10) ** 20) * (1 - Fraction(9, 10) ** 30)
    assert polyrel.reliability(ring, [0, 20], 0.9, method="factoring") == expected


def test_the_dodecahedron():
    value = polyrel.reliability(nx.dodecahedral_graph(), p=0.9, method="factoring")
    assert f"{float(value):.7f}" == "0.9771308"
