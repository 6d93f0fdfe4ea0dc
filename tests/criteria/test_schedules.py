"""Every part has one schedule, whatever its sources."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._sweeps import frontier
from tests.strategies import orders, with_failing_nodes
from tests.support import probability_of, structure


@pytest.fixture
def never_apart(monkeypatch):
    monkeypatch.setattr(frontier._Builder, "_better_apart", lambda self, part: False)


@given(with_failing_nodes(most_edges=7), st.data())
def test_a_lane_for_each_source(never_apart, question, data):
    graph, terminals, sources, p, node_p = question
    _, outcomes = structure(graph, terminals, sources, node_p)
    order = data.draw(orders(graph))
    found = polyrel.reliability(graph, terminals, p, sources=sources, node_p=node_p, order=order)
    assert found == probability_of(filter(outcomes.get, outcomes), p | node_p)


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 10**6), st.booleans())
def test_one_schedule_is_the_union_over_the_sources(never_apart, engine, seed, directed):
    graph = nx.gnm_random_graph(8, 20 if directed else 13, seed=seed, directed=directed)
    asked = {"sources": [0, 1, 2], "node_p": {0: "r", 5: "r"}}
    assert polyrel.equivalent(
        polyrel.build_diagram(graph, [6, 7], **asked),
        polyrel.build_diagram(graph, [6, 7], **asked, method="fixed_sink"),
    )
