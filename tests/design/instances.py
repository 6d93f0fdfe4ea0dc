"""Questions of design that tests and benchmarks share."""

import json
import random
from itertools import combinations

import networkx as nx

from tests.wide_networks import SHARED, network


def germany50():
    """The network, its candidates, and the reference's answer, found by trying every set."""
    import topohub

    known = json.loads((SHARED / "reference/decisions.json").read_text())["best_links"]
    graph = nx.node_link_graph(topohub.get(known["network"]), edges="edges")
    graph = nx.relabel_nodes(graph, dict(graph.nodes(data="name")))
    return graph, [(u, v, {"cost": cost}) for u, v, cost in known["candidates"]], known


def all_pairs(nodes):
    return nx.empty_graph(nodes), list(combinations(range(nodes), 2))


def grid_with_candidates(name, kind, count=200):
    """A seeded sample of new lines: "near" ones of 2 or 3 hops, "twins", or "far" ones."""
    graph, rng = network(name), random.Random(0)
    nodes = list(graph)
    if kind == "twins":
        return graph, rng.sample(list(graph.edges()), count)
    pairs = {}
    while len(pairs) < count:
        u = rng.choice(nodes)
        hops = nx.single_source_shortest_path_length(graph, u, 3)
        others = nodes if kind == "far" else list(hops)
        if hops.get(v := rng.choice(others), 4) > 1:
            pairs.setdefault(frozenset((u, v)), (u, v))
    return graph, list(pairs.values())
