"""Where to draw each node."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import networkx as nx

from polyrel._plotting.stress_layout import stress_layout
from polyrel._problem.coordinates import Place, stated_place
from polyrel._problem.problem import Graph, Node

_MOST_LAID_OUT_BY_SPRINGS = 60  # beyond this, they tangle
_SMOOTHING_ROUNDS = 30


def places(graph: Graph) -> dict[Node, Place]:
    """The nodes' own coordinates where they have any, and the others among their neighbours."""
    stated = {node: stated_place(node, data) for node, data in graph.nodes(data=True)}
    known = {node: place for node, place in stated.items() if place}
    plain: Graph = nx.Graph(graph.to_undirected(as_view=True).edges())
    plain.add_nodes_from(graph)
    if len(set(known.values())) < 2:
        layout = _layout(plain)
        return {node: (float(layout[node][0]), float(layout[node][1])) for node in graph}
    xs, ys = zip(*known.values(), strict=True)
    nudge = 0.03 * max(max(xs) - min(xs), max(ys) - min(ys))  # or a leaf would hide its neighbour
    found = {node: known.get(node, (fmean(xs), fmean(ys))) for node in graph}
    unknown = [node for node in graph if node not in known and plain[node]]
    for _ in range(_SMOOTHING_ROUNDS):
        for angle, node in enumerate(unknown):
            x, y = middle([found[other] for other in plain[node]])
            found[node] = x + nudge * math.cos(angle), y + nudge * math.sin(angle)
    return found


def spread_out(graph: Graph) -> dict[Node, Place]:
    """Places at which each link is about 1 long, whatever coordinates the nodes have."""
    points = stress_layout(graph) if len(graph) > 2 else map(complex, range(len(graph)))
    return {node: (z.real, z.imag) for node, z in zip(graph, points, strict=True)}


def middle(some: Sequence[Place]) -> Place:
    return fmean(x for x, _ in some), fmean(y for _, y in some)


def _layout(graph: Graph) -> Any:
    if len(graph) > _MOST_LAID_OUT_BY_SPRINGS:
        return spread_out(graph)
    # Springs alone often settle in a tangle, and the spectrum alone puts some nodes in one place.
    spectral, scatter = nx.spectral_layout(graph), nx.random_layout(graph, seed=0)
    start = {node: spectral[node] + scatter[node] / 20 for node in graph}
    return nx.spring_layout(graph, pos=start, iterations=300, seed=0)
