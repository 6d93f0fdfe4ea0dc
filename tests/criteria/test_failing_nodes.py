"""Nodes that can fail, in every method."""

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from tests.strategies import orders, with_failing_nodes
from tests.support import METHODS, applicable, probability_of, structure


def truth(graph, terminals, sources, p, node_p):
    _, outcomes = structure(graph, terminals, sources, node_p)
    return probability_of(filter(outcomes.get, outcomes), p | node_p)


@given(with_failing_nodes(), st.data())
def test_the_frontier_method_agrees_with_enumeration(engine, question, data):
    graph, terminals, sources, p, node_p = question
    order = data.draw(orders(graph))
    found = polyrel.reliability(graph, terminals, p, sources=sources, node_p=node_p, order=order)
    assert found == truth(*question)


@given(with_failing_nodes())
def test_every_method_agrees_with_enumeration(question):
    graph, terminals, sources, p, node_p = question
    expected = truth(*question)
    for method in applicable(METHODS, graph, terminals, sources):
        options = {"sources": sources, "node_p": node_p, "method": method}
        assert polyrel.reliability(graph, terminals, p, **options) == expected, method


@settings(max_examples=40)
@given(with_failing_nodes())
def test_the_referees_take_symbols(question):
    graph, terminals, sources, p, node_p = question
    p = {
        edge: "ab"[index % 2] if index % 3 else value
        for index, (edge, value) in enumerate(p.items())
    }
    options = {"sources": sources, "node_p": dict.fromkeys(node_p, "r")}
    expected = polyrel.reliability(graph, terminals, p, **options)
    for method in ("factoring", "enumeration"):
        assert polyrel.reliability(graph, terminals, p, method=method, **options) == expected


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("sources", [None, [1, 2]])
def test_larger_networks_cross_validate(engine, seed, directed, sources):
    graph = nx.gnm_random_graph(9, 24 if directed else 15, seed=seed, directed=directed)
    methods = ["frontier", "fixed_sink", "factoring"]
    report = polyrel.cross_validate(graph, [0, 5, 8], sources=sources, node_p=0.5, methods=methods)
    assert report.confirmed_by == ("fixed_sink", "factoring")


def test_every_node_is_needed_when_all_are_terminals():
    graph, r = nx.petersen_graph(), sympy.Symbol("r")
    expected = sympy.expand(r**10 * polyrel.reliability(graph))
    assert polyrel.reliability(graph, node_p=r) == expected


def test_a_diagram_answers_for_other_nodes_than_it_was_built_with():
    path = nx.path_graph(3)
    diagram = polyrel.build_diagram(path, [0, 2], node_p={1: "1/2"})
    assert diagram.failing_nodes == (1,)
    assert diagram.reliability(1) == 0.5
    assert diagram.reliability(1, node_p="1/2") == 0.125
    assert diagram.reliability(1, node_p={}) == 1
    assert {frozenset(cut) for cut in diagram.minimal_cuts()} == {
        frozenset([component]) for component in (1, (0, 1), (1, 2))
    }
    with pytest.raises(polyrel.InputError, match="nodes can fail"):
        diagram.polynomial()


@pytest.mark.parametrize(
    ("node_p", "message"), [({7: 0.5}, "no node 7"), ({1: 2}, "node 1: a probability lies")]
)
def test_bad_node_probabilities(node_p, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.reliability(nx.path_graph(3), node_p=node_p)
