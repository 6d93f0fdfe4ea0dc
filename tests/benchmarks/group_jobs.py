"""A job with many shared-risk groups. It checks its own answer."""

import networkx as nx

import polyrel
from tests.benchmarks.jobs import Target


def two_shortest_links():
    """germany50, and at each node a duct for its two shortest links."""
    import topohub

    graph = nx.node_link_graph(topohub.get("sndlib/germany50"), edges="edges")
    ducts = {}
    for node in graph:
        links = sorted(graph.edges(node), key=lambda edge: graph.edges[edge]["dist"])
        ducts[f"duct {node}"] = (links[:2], "0.9999")
    return graph, ducts


def a_group_at_each_node():
    graph, ducts = two_shortest_links()
    with_ducts = polyrel.reliability(graph, p="0.999", groups=ducts)
    assert 0.998 < with_ducts < polyrel.reliability(graph, p="0.999")


TARGETS = [Target("germany50 with a group at each node, exact", a_group_at_each_node, 10)]
