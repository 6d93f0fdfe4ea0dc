"""Every method held to enumeration, and to what makes it that method."""

import gc
import random
from math import comb

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel._sweeps.whole_diagram import Levels
from tests.strategies import orders, probabilities, problems, questions
from tests.support import (
    DIAGRAM_METHODS,
    EXPANSIONS,
    METHODS,
    applicable,
    edges_of,
    enumerated_counts,
    enumerated_reliability,
    grid,
)

any_question = questions() | problems().map(lambda problem: (*problem, None))


@pytest.mark.slow
@given(any_question, st.data())
def test_counts(backend, question, data):
    graph, terminals, sources = question
    options = {"sources": sources, "order": data.draw(orders(graph))}
    expected = enumerated_counts(*question)
    for method in applicable(METHODS, *question):
        found = polyrel.reliability_polynomial(graph, terminals, method=method, **options)
        assert found.counts == expected, method


@pytest.mark.slow
@given(questions(most_edges=9), st.data())
def test_a_probability_per_edge(engine, question, data):
    graph, terminals, sources = question
    p = {edge: data.draw(probabilities) for edge in edges_of(graph)}
    expected = enumerated_reliability(graph, terminals, list(p.values()), sources)
    for method in applicable(METHODS, *question):
        found = polyrel.reliability(graph, terminals, p, sources=sources, method=method)
        assert found == expected, method


@given(questions(), st.data())
def test_one_order_gives_one_obdd(question, data):
    graph, terminals, sources = question
    order = data.draw(st.permutations(edges_of(graph)))
    drawings = {
        polyrel.build_diagram(graph, terminals, sources=sources, method=m, order=order).to_dot()
        for m in applicable(DIAGRAM_METHODS, *question)
    }
    assert len(drawings) == 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_methods_agree_past_enumeration(seed, engine):
    """Sparse enough for blocks, chains and polygons, which tiny networks seldom have."""
    rng = random.Random(seed)
    nodes = rng.randint(8, 14)
    graph = nx.MultiGraph((node, rng.randrange(node)) for node in range(1, nodes))
    graph.add_edges_from(rng.sample(range(nodes), 2) for _ in range(rng.randint(1, 6)))
    if seed % 2:
        graph = nx.MultiDiGraph(arc for arc in graph.to_directed().edges() if rng.random() < 0.9)
    terminals, sources = (rng.sample(list(graph), rng.randint(1, most)) for most in (5, 3))
    report = polyrel.cross_validate(
        graph, terminals, sources=sources, methods=METHODS[:-1], time_limit=300
    )
    assert {*report.confirmed_by} >= {*EXPANSIONS[1:], "factoring"}, report
    assert report.ok, report


def effort(graph, terminals, method):
    diagram = polyrel.build_diagram(graph, terminals, method=method, order="bfs")
    return diagram.subproblems, diagram.table_hits


def test_subproblems_counted_by_hand():
    diamonds = nx.DiGraph(["sa", "sb", "am", "bm", "mc", "md", "ct", "dt"])
    # One for each node but the sink; m is reached twice.
    assert effort(diamonds, ["s", "t"], "edge_expansion") == (6, 1)
    # Redundant nodes are never expanded.
    tailed = nx.Graph(["sa", "at", "ax", "xy", "yz", "zx"])
    assert effort(tailed, ["s", "t"], "edge_expansion") == (2, 0)
    # {0}, {0, 1} and {0, 2}; the two edges from {0, 1} to 2 are one term.
    assert effort(nx.complete_graph(3), None, "k_direct") == (3, 0)
    assert effort(tailed, None, "frontier") == (None, None)


def test_what_the_table_is_kept_for():
    path = nx.path_graph(6)
    assert effort(path, None, "fixed_source") == (1 + 2 + 3 + 4 + 5, 0)
    # The farthest pair leaves every other in the table.
    assert effort(path, None, "fixed_sink") == (5, 4)
    merged, sink, source, direct = (
        effort(grid(3, 5)[0], None, method)[0]
        for method in ("merged_source", "fixed_sink", "fixed_source", "k_direct")
    )
    assert merged < sink < source < direct


def test_expansion_does_not_recurse():
    pytest.importorskip("dd.cudd", reason="this wheel of dd has no CUDD")
    assert effort(nx.path_graph(1200), [0, 1199], "edge_expansion") == (1199, 0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("backend", ["dd.autoref"], indirect=True)
def test_too_deep_for_autoref(backend):
    with pytest.raises(polyrel.TooLargeError, match="CUDD"):
        effort(nx.path_graph(1200), [0, 1199], "fixed_sink")
    gc.collect()  # dd complains of the nodes that the failed recursion still held


@pytest.mark.parametrize("method", ["k_direct", "fixed_sink"])
def test_expansions_keep_to_the_memory_limit(backend, method):
    with pytest.raises(polyrel.TooLargeError, match="Try the method 'auto'"):
        polyrel.build_diagram(grid(8, 8)[0], method=method, order="bfs", memory_limit="4MB")


@pytest.mark.parametrize("terminals", [[0, 1], [0, 1, 2], None])
def test_a_wide_directed_frontier_is_refused_early(monkeypatch, terminals):
    def carry(self, component, level, children, carry=Levels.carry):
        assert children < 10_000
        carry(self, component, level, children)

    monkeypatch.setattr(Levels, "carry", carry)
    graph = nx.complete_graph(40, nx.DiGraph)
    with pytest.raises(polyrel.TooLargeError):
        polyrel.build_diagram(graph, terminals, sources=[0], order="given")


def test_arcs_that_keep_a_wide_frontier_simple_are_not_refused():
    """Each node is reached if one of the arcs into it works."""
    graph = nx.DiGraph(nx.grid_2d_graph(30, 30).edges)
    found = polyrel.reliability(graph, None, "1/2", sources=[(0, 0)], method="frontier")
    assert found == mpq(1, 2) ** 58 * mpq(3, 4) ** 29**2


def test_enumeration_is_for_tiny_networks():
    graph = grid(4, 4)[0]
    assert sum(polyrel.reliability_polynomial(graph, method="enumeration").counts) == 555195
    with pytest.raises(polyrel.TooLargeError, match="at most 24 components"):
        polyrel.reliability(nx.cycle_graph(25), method="enumeration")


def test_complete_digraphs_by_their_recurrence(engine):
    """Digraphs in which node 0 reaches all: every digraph, less those where it reaches only k."""
    rooted = {}
    for n in range(1, 7):
        fewer = (comb(n - 1, k - 1) * rooted[k] * 2 ** ((n - k) * (n - 1)) for k in range(1, n))
        rooted[n] = 2 ** (n * (n - 1)) - sum(fewer)
        found = polyrel.reliability_polynomial(nx.complete_graph(n, nx.DiGraph), sources=[0])
        assert sum(found.counts) == rooted[n]
