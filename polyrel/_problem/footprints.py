"""What is down while a component is isolated, and while it is tripped."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import networkx as nx

from polyrel._criteria.adjacency import ahead, behind
from polyrel._problem.devices import Division, Protection
from polyrel._runtime.progress import report

_NODES_PER_REPORT = 20_000


class Footprint(NamedTuple):
    """Nodes and edges that are down together. An edge at one of the nodes is not listed."""

    nodes: frozenset[int]
    edges: frozenset[int]


def isolated_footprints(protection: Protection, merged: Sequence[int]) -> list[Footprint]:
    """For each component, its segment. Each node is listed as the one that it is `merged` with."""
    return _footprints(protection, protection.segments, merged)


def tripped_footprints(protection: Protection, merged: Sequence[int]) -> list[Footprint]:
    """For each component, its zone, and the ties with an end that the zone alone cuts off."""
    zones = _footprints(protection, protection.zones, merged)
    if not protection.ties:
        return zones
    problem = protection.problem
    waiting: dict[Footprint, set[int]] = defaultdict(set)
    if problem.directed:
        others = zones
    else:
        others, single = zones[len(zones) - len(problem.groups) :], _parts(protection.zones, merged)
        for part, tie in _separated(protection):
            waiting[single[part]].add(tie)
    if others:
        for zone, tie in _searched(_Feeds(protection, merged), others, protection.ties):
            waiting[zone].add(tie)

    @cache
    def widened(zone: Footprint) -> Footprint:
        ends = {tie: [merged[node] for node in problem.ends[tie]] for tie in waiting[zone]}
        apart = (tie for tie, own in ends.items() if zone.nodes.isdisjoint(own))
        return zone._replace(edges=zone.edges.union(apart))

    return list(map(widened, zones))


def _separated(protection: Protection) -> Iterator[tuple[int, int]]:
    """Without arcs: each zone that is on every path from a source to a tie's end, and the tie.

    In the graph of the zones, those are the nodes at which one such path passes to another block.
    """
    problem, zones, root = protection.problem, protection.zones, -1
    graph: nx.Graph[int] = nx.Graph((root, zones.of_node[node]) for node in problem.sources)
    for edge, ends in enumerate(problem.ends):
        if edge not in protection.ties:
            own = zones.of_edge[edge]
            graph.add_edges_from((own, zones.of_node[n]) for n in ends if zones.of_node[n] != own)
    blocks = enumerate(nx.biconnected_component_edges(graph))
    block_of = {frozenset(step): number for number, steps in blocks for step in steps}
    parents = dict(nx.bfs_predecessors(graph, root))
    for tie in protection.ties:
        for end in problem.ends[tie]:
            zone, before = zones.of_node[end], None
            while zone in parents:
                if (block := block_of[frozenset((zone, parents[zone]))]) != before:
                    yield zone, tie
                zone, before = parents[zone], block


def _searched(
    feeds: "_Feeds", zones: Sequence[Footprint], ties: Iterable[int]
) -> Iterator[tuple[Footprint, int]]:
    """Each of the `zones` whose loss cuts off a tie's end, and the tie, by a search for each."""
    distinct = list(dict.fromkeys(zones))
    at_node, at_edge = defaultdict(list), defaultdict(list)
    for zone in distinct:
        for node in zone.nodes:
            at_node[node].append(zone)
        for edge in zone.edges:
            at_edge[edge].append(zone)

    # Only a zone on one path from a source to a tie's end can lie on them all.
    suspects: dict[Footprint, set[tuple[int, int]]] = defaultdict(set)
    for tie in ties:
        for end in feeds.ends[tie]:
            for node, edge in feeds.path_to(end):
                for zone in (*at_node[node], *at_edge[edge]):
                    suspects[zone].add((tie, end))
    for zone, ends in suspects.items():
        lost = feeds.lost_without(zone, {end for _, end in ends})
        yield from ((zone, tie) for tie, end in ends if end in lost)


def _parts(parts: Division, merged: Sequence[int]) -> list[Footprint]:
    """The footprint of each segment, or of each zone."""
    nodes: list[set[int]] = [set() for _ in range(parts.size)]
    for node, part in enumerate(parts.of_node):
        nodes[part].add(merged[node])
    whole = [Footprint(frozenset(own), frozenset()) for own in nodes]
    for edge, part in enumerate(parts.of_edge):
        if not nodes[part]:  # it has devices at both ends
            whole[part] = Footprint(frozenset(), frozenset([edge]))
    return whole


def _footprints(protection: Protection, parts: Division, merged: Sequence[int]) -> list[Footprint]:
    """A group takes down the parts of all its members."""
    problem, whole = protection.problem, _parts(parts, merged)
    found = [whole[part] for part in (*parts.of_edge, *(parts.of_node[n] for n in problem.failing))]
    for group in problem.groups:
        hit = {*(parts.of_edge[e] for e in group.edges), *(parts.of_node[n] for n in group.nodes)}
        found.append(
            Footprint(
                frozenset(node for part in hit for node in whole[part].nodes),
                frozenset(edge for part in hit for edge in whole[part].edges),
            )
        )
    return found


class _Feeds:
    """How the nodes are supplied while all ties are open."""

    def __init__(self, protection: Protection, merged: Sequence[int]) -> None:
        problem = protection.problem
        self.ends = [(merged[u], merged[v]) for u, v in problem.ends]
        self._sources = dict.fromkeys(merged[node] for node in problem.sources)
        closed = [(u, u if edge in protection.ties else v) for edge, (u, v) in enumerate(self.ends)]
        onward, self._back = ahead(closed, problem.directed), behind(closed, problem.directed)
        self._visited = 0  # since the last report
        self._parents = dict.fromkeys(self._sources, (-1, -1))
        reached = list(self._sources)
        for tail in reached:  # grows as nodes are reached
            for edge, head in onward[tail]:
                if head not in self._parents:
                    self._parents[head] = tail, edge
                    reached.append(head)

    def path_to(self, node: int) -> Iterable[tuple[int, int]]:
        """Backwards, each node of one path with the edge that leads to it; none if it is unfed."""
        while node in self._parents:
            parent, edge = self._parents[node]
            yield node, edge
            node = parent

    def lost_without(self, down: Footprint, nodes: Iterable[int]) -> set[int]:
        """At least those of the `nodes` that are then cut off, and none that is supplied."""
        lost = set(down.nodes)
        for start in nodes:
            seen, waiting = {start}, [] if start in lost else [start]
            while waiting and (node := waiting[-1]) not in self._sources:
                waiting.pop()
                for edge, tail in self._back[node]:
                    if tail not in seen and tail not in lost and edge not in down.edges:
                        seen.add(tail)
                        waiting.append(tail)
            if not waiting:
                lost |= seen
            if (visited := self._visited + len(seen)) > _NODES_PER_REPORT:
                report("Finding what each fault trips")
            self._visited = visited % _NODES_PER_REPORT
        return lost
