"""Every node's exact supply, against one two-terminal value in the same order."""

from functools import cache

import polyrel
from tests.benchmarks.jobs import Target, backbone


@cache
def germany50():
    graph, named = backbone("sndlib/germany50")
    pair = [named["Kiel"], named["Muenchen"]]
    return graph, pair, polyrel.edge_order(graph, pair)


def one_node():
    graph, pair, order = germany50()
    assert 0.99 < polyrel.reliability(graph, pair, "0.99", order=order) < 1


def every_node():
    graph, (source, target), order = germany50()
    assert 0.99 < polyrel.supply(graph, [source], "0.99", order=order).reliability[target] < 1


TARGETS = [
    Target("germany50, exact supply over one pair's value", every_node, 10, (), one_node, repeats=5)
]
