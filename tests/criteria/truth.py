"""Any criterion, straight from its definition, one state at a time."""

import math
from fractions import Fraction
from itertools import compress, product
from math import prod

import networkx as nx
from hypothesis import strategies as st

from tests.shared_risks import risky_questions, weights
from tests.support import edges_of


def hops_from(asked, down, sources):
    """The distance of each node that the sources reach, while just these components are down."""
    graph, groups = asked["G"], asked.get("groups", {})
    down = down.union(*(members for name, (members, _) in groups.items() if name in down))
    working = nx.DiGraph() if graph.is_directed() else nx.Graph()
    working.add_nodes_from(node for node in graph if node not in down)
    working.add_edges_from(e[:2] for e in edges_of(graph) if not down & {e, *e[:2]})
    layers = nx.bfs_layers(working, [source for source in sources if source not in down])
    return {node: hops for hops, layer in enumerate(layers) for node in layer}


def terminals_and_starts(asked):
    terminals = list(dict.fromkeys(asked["terminals"] or asked["G"]))
    sources = asked["sources"] or terminals[:1]
    pooled = asked.get("fed_by") == "any" or "at_least" in asked
    return terminals, [sources] if pooled else [[each] for each in sources]


def works(asked, down):
    terminals, starts = terminals_and_starts(asked)
    most, needed = asked.get("max_hops", math.inf), asked.get("at_least", len(terminals))
    each_hops = (hops_from(asked, down, sources) for sources in starts)
    return any(
        sum(t in hops and hops[t] <= most for t in terminals) >= needed for hops in each_hops
    )


def failing_sets(asked, works=works):
    """The sets of components with which down the network fails."""
    components = list(weights(asked))
    downs = (frozenset(compress(components, s)) for s in product((0, 1), repeat=len(components)))
    return [down for down in downs if not works(asked, down)]


def unreliability(failing, p):
    return sum((prod(1 - p[c] if c in down else p[c] for c in p) for down in failing), Fraction(0))


@st.composite
def with_hops(draw, most_edges=6):
    return draw(risky_questions(most_edges)) | {"max_hops": draw(st.integers(1, 4))}


@st.composite
def with_quorum(draw, most_edges=6):
    asked = draw(risky_questions(most_edges) | with_hops(most_edges))
    return asked | {"at_least": draw(st.integers(1, len(terminals_and_starts(asked)[0])))}


def blocky(rng, nodes=9, extra=5):
    """A tree with some more links, so several blocks; with arcs, failing nodes and groups."""
    graph = nx.MultiDiGraph() if rng.random() < 0.4 else nx.MultiGraph()
    graph.add_edges_from((rng.randrange(max(0, n - 3), n), n) for n in range(1, nodes))
    for _ in range(extra):
        graph.add_edge(u := rng.randrange(nodes), (u + rng.choice([-3, -2, -1, 1, 2, 3])) % nodes)
    edges = edges_of(graph)

    def chance():
        return Fraction(rng.randrange(1, 10), 10)

    return {
        "G": graph,
        "terminals": rng.sample(range(nodes), rng.randrange(1, 6)),
        "sources": [0, *rng.sample(range(1, nodes), rng.randrange(3))],
        "fed_by": rng.choice(["one", "any"]),
        "p": {edge: chance() for edge in edges},
        "node_p": {node: chance() for node in rng.sample(range(nodes), rng.randrange(3))},
        "groups": {"duct": (rng.sample([*edges, *graph], 3), chance())}
        if rng.random() < 0.5
        else {},
    }
