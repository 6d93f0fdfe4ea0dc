"""Small questions of design, and their answers by trying every subset on a referee."""

from fractions import Fraction
from itertools import chain, combinations
from typing import NamedTuple

import networkx as nx
from hypothesis import strategies as st

import polyrel

# Few values, so that ties are common.
probabilities = st.sampled_from(["0.9", "0.9", "0.9", "0.5", "0.999", "1", "0"])
costs = st.sampled_from([1, 1, 1, 2, 3, 0, "0.5"])


class Question(NamedTuple):
    graph: nx.MultiGraph
    candidates: list
    asked: dict  # the goal, and the terminals, sources, demands and criterion
    node_p: dict
    groups: dict

    def keywords(self):
        return {**self.asked, "node_p": self.node_p, "groups": self.groups}

    def cost(self, choice):
        return sum(Fraction(self.candidates[n][2]["cost"]) for n in choice)

    def losses(self):
        """Of each choice that replaces no link twice."""
        found = {}
        for choice in subsets(range(len(self.candidates))):
            old = [self.candidates[n][2].get("replaces") for n in choice]
            if len(set(old) - {None}) == len(old) - old.count(None):
                found[choice] = self.loss(choice)
        return found

    def loss(self, choice):
        graph = self.graph.copy()
        groups = {name: (list(members), p) for name, (members, p) in self.groups.items()}
        for n in choice:
            u, v, own = self.candidates[n]
            new = (u, v, graph.add_edge(u, v, f"new {n}", p=own["p"]))
            old = own.get("replaces")
            same_ends = old and (
                old[:2] == (u, v) or (old[:2] == (v, u) and not graph.is_directed())
            )
            for name, (members, _) in groups.items():
                if name in own.get("groups", ()) or (same_ends and old in members):
                    members.append(new)
            if old:
                graph.edges[old]["p"] = 0
        asked = {**self.asked, "node_p": self.node_p, "groups": groups, "method": "enumeration"}
        if asked.pop("goal") == "reliability":
            return 1 - polyrel.reliability(graph, **asked, default_p=1)
        demand = asked.pop("demand").items()
        return sum(
            d * (1 - polyrel.reliability(graph, [n], **asked, default_p=1)) for n, d in demand
        )


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


@st.composite
def questions(draw):
    nodes = range(draw(st.integers(2, 5)))
    node, sometimes = st.sampled_from(nodes), st.sampled_from([False, False, True])
    graph = nx.MultiDiGraph() if draw(sometimes) else nx.MultiGraph()
    graph.add_nodes_from(nodes)
    alike = draw(sometimes)  # for symmetry
    p, cost = (st.just("0.9"), st.just(1)) if alike else (probabilities, costs)
    if not draw(sometimes):
        for new in nodes[1:]:
            graph.add_edge(draw(st.sampled_from(nodes[:new])), new, p=draw(p))
    for _ in range(draw(st.integers(0, 1))):
        graph.add_edge(draw(node), draw(node), p=draw(p))
    if graph.is_directed() and draw(st.booleans()):
        graph.add_edges_from([(v, u, own) for u, v, own in graph.edges(data=True)][:2])
    links, groups = list(graph.edges), {}
    if draw(sometimes):
        members = draw(st.lists(st.sampled_from([*links, *nodes]), max_size=2))
        groups["duct"] = members, draw(probabilities)
    candidates = []
    for _ in range(draw(st.integers(1, 5))):
        ends, own = (draw(node), draw(node)), {"cost": draw(cost), "p": draw(p)}
        if links and draw(sometimes):
            own["replaces"] = old = draw(st.sampled_from(links[:2]))
            ends = ends if draw(sometimes) else old[:2]
        elif links and alike:
            ends = draw(st.sampled_from(links))[:2]
        if groups and draw(sometimes):
            own["groups"] = ["duct"]
        candidates.append((*ends, own))
    node_p = draw(st.dictionaries(node, probabilities, max_size=2)) if draw(sometimes) else {}
    return Question(graph, candidates, draw(goals(nodes)), node_p, groups)


@st.composite
def goals(draw, nodes):
    node = st.sampled_from(nodes)
    sources = sorted({0, draw(st.just(0) | node)})
    if draw(st.booleans()):
        demand = {each: draw(st.sampled_from([1, 1, 5, 0])) for each in nodes}
        return {"goal": "supply", "sources": sources, "demand": demand}
    terminals = draw(st.just(list(nodes)) | st.lists(node, min_size=1, unique=True))
    criterion = draw(
        st.sampled_from(
            [
                {},
                {},
                {},
                {"fed_by": "any"},
                {"max_hops": 2},
                {"at_least": max(1, len(terminals) - 1)},
            ]
        )
    )
    return {"goal": "reliability", "terminals": terminals, "sources": sources, **criterion}
