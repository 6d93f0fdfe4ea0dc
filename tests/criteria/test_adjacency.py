"""The links at each node, listed at once or on demand, against networkx."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polyrel._criteria import adjacency

NODES = st.integers(0, 6)


@pytest.mark.parametrize("many", [1, 100])
@given(st.lists(st.tuples(NODES, NODES), min_size=1), st.booleans(), st.integers(-1, 6))
def test_both_ways_to_list_them(monkeypatch, many, links, directed, without):
    monkeypatch.setattr(adjacency, "_MANY_LINKS", many)
    graph = nx.empty_graph(9, nx.MultiDiGraph if directed else nx.MultiGraph)
    kept = [(u, v, n) for n, (u, v) in enumerate(links) if u != v and without not in (u, v)]
    graph.add_edges_from(kept)
    both = adjacency.Exits(links, without=without, forwards_first=True)
    for node in graph:
        forwards, backwards = (
            [(n, e[1 - end]) for *e, n in kept if e[end] == node] for end in (0, 1)
        )
        assert both[node] == forwards + backwards
    back = graph.reverse() if directed else graph
    for listing, truth in ((adjacency.ahead, graph), (adjacency.behind, back)):
        exits = listing(links, directed, without)
        assert exits.hops_from([0]) == nx.single_source_shortest_path_length(truth, 0)
        for node in truth:
            assert exits[node] == sorted((n, v) for _, v, n in truth.edges(node, keys=True))
