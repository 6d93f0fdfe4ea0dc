"""Networks with devices, and their slow truth: every component up, tripped or isolated."""

from fractions import Fraction
from itertools import product
from math import prod

import networkx as nx
from hypothesis import strategies as st

from tests.support import edges_of

UP, TRIPPED, ISOLATED = range(3)

# The MTBF, the MTTR and the switching time. Zeros, and switching that outlasts the repair, too.
_times = st.tuples(st.integers(0, 9), st.integers(0, 4), st.integers(0, 5)).filter(
    lambda times: any(times[:2])
)


@st.composite
def protected(draw, most_components=5, directed=(False, False, False, True)):
    """A `Protected` network, with meshes, ties, several sources, failing nodes and groups."""
    nodes = list(range(draw(st.integers(2, 6))))
    graph = nx.MultiDiGraph() if draw(st.sampled_from(directed)) else nx.MultiGraph()
    graph.add_nodes_from(nodes)
    node = st.sampled_from(nodes)
    graph.add_edges_from((draw(st.integers(max(0, n - 2), n - 1)), n) for n in nodes[1:])
    graph.add_edges_from(draw(st.lists(st.tuples(node, node), max_size=3)))
    edges = edges_of(graph)
    kinds = st.sampled_from([None, None, None, "breaker", "breaker", "switch", "switch", "switch"])
    devices = [(e, end, kind) for e in edges for end in e[:2] if (kind := draw(kinds))]
    devices += [(e, e[0], "tie") for e in draw(st.lists(st.sampled_from(edges), max_size=2))]
    members = st.lists(st.sampled_from([*edges, *nodes]), max_size=2)
    groups = draw(st.dictionaries(st.sampled_from("ab"), members, max_size=1))
    others = [*draw(st.lists(node, max_size=2, unique=True)), *groups]
    failing = [*others, *draw(st.permutations(edges))][:most_components]
    sources = list(dict.fromkeys([0, *draw(st.lists(node, max_size=1))]))
    return Protected(graph, sources, devices, groups, {c: draw(_times) for c in failing})


class Protected:
    """The components that have no `times` never fail."""

    def __init__(self, graph, sources, devices, groups, times):
        self.graph, self.sources, self.devices = graph, sources, devices
        self.groups, self.times = groups, times
        self.edges = edges_of(graph)
        self.ties = {edge for edge, _, kind in devices if kind == "tie"}
        self._down = {c: (set(), self._tripped(c), self._around(c, "switch")) for c in times}

    def __repr__(self):
        shown = (self.graph.is_directed(), self.edges, self.sources, self.devices, self.groups)
        return repr((*shown, self.times))

    def arguments(self):
        """Those of `polyrel.supply` and `polyrel.availability`."""
        times = dict.fromkeys(self.edges, (float("inf"), 1, 0)) | self.times
        found = {"G": self.graph, "sources": self.sources, "devices": self.devices}
        for prefix, components in (("", self.edges), ("node_", self.graph)):
            for place, name in enumerate(("mtbf", "mttr")):
                found[prefix + name] = {c: times[c][place] for c in components if c in times}
        found["groups"] = {name: (own, *times[name][:2]) for name, own in self.groups.items()}
        return found | {"switching_time": {c: each[2] for c, each in times.items()}}

    def shares(self, component):
        mtbf, mttr, switching = self.times[component]
        tripped = min(switching, mttr)
        return [Fraction(time, mtbf + mttr) for time in (mtbf, tripped, mttr - tripped)]

    def reached(self, down, sources=None):
        """The nodes that the sources reach, while these nodes and links are down."""
        usable = [e[:2] for e in self.edges if not down & {e, *e[:2]}]
        arcs = usable if self.graph.is_directed() else [*usable, *(e[::-1] for e in usable)]
        found = set(sources or self.sources) - down
        while more := {v for u, v in arcs if u in found} - found:
            found |= more
        return found

    def losses(self, loss):
        """For each state of all the components, the loss when its nodes and links are down."""
        return {
            state: loss(set().union(*map(tuple.__getitem__, self._down.values(), state)))
            for state in product(range(3), repeat=len(self.times))
        }

    def mean(self, losses, fixed=None):
        """The expected loss, if some components have other shares than their own."""
        shares = [(fixed or {}).get(c) or self.shares(c) for c in self.times]
        return sum(
            loss * prod(map(list.__getitem__, shares, state))
            for state, loss in losses.items()
            if loss
        )

    def frequency(self, losses):
        """The loss that begins in a unit of time, at any change of any component."""
        total, shares = 0, list(map(self.shares, self.times))
        for place, (mtbf, mttr, _) in enumerate(self.times.values()):
            cycle = [UP, *(s for s in (TRIPPED, ISOLATED) if shares[place][s])]
            cycle += [ISOLATED] * (len(cycle) == 1)  # a repair that takes no time
            for state in (each for each in losses if each[place] == UP):
                chance = prod(shares[n][s] for n, s in enumerate(state) if n != place)
                seen = [losses[(*state[:place], s, *state[place + 1 :])] for s in cycle]
                rises = sum(max(0, after - seen[n - 1]) for n, after in enumerate(seen))
                total += chance * rises * Fraction(1, mtbf + mttr)
        return total

    def importance(self, losses, component):
        _, mttr, switching = self.times[component]
        tripped = Fraction(min(switching, mttr), mttr or 1)
        down, up = [0, tripped, 1 - tripped], [1, 0, 0]
        return self.mean(losses, {component: down}) - self.mean(losses, {component: up})

    def _tripped(self, component):
        zone = self._around(component)
        lost = self.reached(self.ties) - self.reached(self.ties | zone)
        return zone | {tie for tie in self.ties if lost.intersection(tie[:2])}

    def _around(self, component, *also):
        """The nodes and links joined to it with no breaker, tie or such device between."""
        apart = {(edge, node) for edge, node, kind in self.devices if kind in ("breaker", *also)}
        joints = [{e, end} for e in self.edges for end in e[:2] if (e, end) not in apart]
        joints = [joint for joint in joints if not joint & self.ties]
        found = set(self.groups.get(component, [component]))
        while more := set().union(*(joint for joint in joints if joint & found)) - found:
            found |= more
        return found
