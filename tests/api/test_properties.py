"""Every order and both engines, held to enumeration."""

import copy

import networkx as nx
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from tests.strategies import orders, probabilities, problems
from tests.support import edges_of, enumerated_counts, enumerated_reliability, working_states


@given(problems(), st.data())
def test_counts(engine, problem, data):
    order = data.draw(orders(problem[0]))
    polynomial = polyrel.reliability_polynomial(*problem, order=order)
    assert polynomial.counts == enumerated_counts(*problem)


@given(problems(most_edges=8), st.data())
def test_a_probability_per_edge(engine, problem, data):
    p = {edge: data.draw(probabilities) for edge in edges_of(problem[0])}
    value = polyrel.reliability(*problem, p=p, order=data.draw(orders(problem[0])))
    assert isinstance(value, mpq)
    assert value == enumerated_reliability(*problem, list(p.values()))


@given(problems(most_edges=8), st.data())
def test_the_diagram_is_the_canonical_obdd(engine, problem, data):
    diagram = polyrel.build_diagram(*problem, order=data.draw(orders(problem[0])))
    function = diagram.to_dd()
    manager, names = function.bdd, [f"e{index}" for index in range(len(diagram.edges))]
    expected = manager.false
    for state in working_states(*problem):
        expected |= manager.cube(dict(zip(names, state, strict=True)))
    assert function == expected
    assert diagram.size == len(expected)
    assert diagram.to_dd(manager) == expected  # reduced by now
    assert diagram.polynomial().counts == enumerated_counts(*problem)


@given(st.integers(8, 16), st.integers(0, 12), st.integers(0, 10**6), st.data())
def test_blocks_and_chains_agree_with_the_whole(nodes, extra, seed, data):
    """Past enumeration: `auto` takes the graph apart, and `bfs` does not."""
    graph = nx.gnm_random_graph(nodes, nodes + extra, seed=seed)
    terminals = data.draw(st.none() | st.lists(st.sampled_from(list(graph)), min_size=2))
    apart = polyrel.build_diagram(graph, terminals).to_dd()
    assert polyrel.build_diagram(graph, terminals, order="bfs").to_dd(apart.bdd) == apart


@given(problems(), probabilities)
def test_traversal_and_polynomial_agree(problem, p):
    polynomial = polyrel.reliability_polynomial(*problem)
    assert polynomial(p) == polyrel.reliability(*problem, p=p) == 1 - polynomial.unreliability(p)


@given(problems())
def test_the_graph_is_left_alone(problem):
    graph, terminals = problem
    before = copy.copy(graph.graph), list(graph.nodes(data=True)), repr(graph.adj)
    polyrel.reliability(graph, terminals, default_p=0.5)
    assert (graph.graph, list(graph.nodes(data=True)), repr(graph.adj)) == before
