"""Splitting a problem at its cut nodes, and dropping the edges that cannot matter."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

import networkx as nx

from polyrel._criteria.criterion import Shortcut
from polyrel._ordering.reach import (
    all_reached,
    criterion_edges,
    usable_edges,
    viable_sources,
    works_if,
)
from polyrel._problem.problem import Problem
from polyrel._runtime.progress import paced


class Part(NamedTuple):
    """Some of the edges, by which one of these sources must reach all these terminals.

    If the problem's sources are pooled, each terminal may have its own. Of the arcs of a
    directed problem, those that are `two_way` stand for links.
    """

    edges: list[int]
    terminals: frozenset[int]
    sources: tuple[int, ...]
    two_way: frozenset[int] = frozenset()

    def has_arcs(self, problem: Problem) -> bool:
        return problem.directed and not self.two_way.issuperset(self.edges)

    @property
    def anchors(self) -> frozenset[int]:
        return self.terminals.union(self.sources)

    @property
    def needed(self) -> frozenset[int]:
        """The nodes without which it cannot work."""
        return self.anchors if len(self.sources) == 1 else self.terminals


def relevant_blocks(problem: Problem) -> list[Part] | None:
    """The parts that must all work, from the sources outwards; None if the network cannot work.

    The blocks between the sources make one part. Every other block on the way to a terminal is
    a part of its own, whose source is the cut node by which it is entered. A criterion that
    does not split into blocks has one part.
    """
    if not problem.allows(Shortcut.BLOCKS):
        whole = Part(criterion_edges(problem), frozenset(problem.terminals), problem.sources)
        # A part in which nothing can fail is taken to work, so that must be settled here.
        may_fall_away = (t for t in problem.terminals if t not in problem.serving_sources)
        can_harm = not problem.monotone and any(problem.node_causes[t] for t in may_fall_away)
        return [whole] if can_harm or works_if(problem, lambda _: True) else None
    if problem.pooled_sources:
        return _split_islands(problem) if all_reached(problem) else None
    sources = viable_sources(problem)
    if not sources:
        return None
    terminals = frozenset(problem.terminals)
    parts = _split(problem, usable_edges(problem, sources), terminals, sources)
    # A source that every other must reach leaves no need for the others.
    for source in sources if len(sources) > 1 else ():
        needed = parts[0].terminals
        if needed == {source} or (source in needed and not problem.directed):
            return _split(problem, usable_edges(problem, (source,)), terminals, (source,))
    return parts


def as_one_part(problem: Problem, blocks: list[Part], edges: list[int]) -> Part:
    """All the blocks together, with their `edges` in this order."""
    if not problem.allows(Shortcut.BLOCKS):
        return blocks[0]._replace(edges=edges)
    pooled = problem.pooled_sources
    in_use = dict.fromkeys(s for block in blocks for s in block.sources if s in pooled)
    return Part(edges, frozenset(problem.terminals) - pooled, tuple(in_use) or blocks[0].sources)


def _split_islands(problem: Problem) -> list[Part]:
    """With pooled sources, the network need not be connected, and a source feeds itself."""
    pooled, usable = problem.pooled_sources, usable_edges(problem, problem.sources)
    islands = list(nx.connected_components(nx.Graph(problem.ends[edge] for edge in usable)))
    island_of = {node: number for number, nodes in enumerate(islands) for node in nodes}
    edges = defaultdict(list)
    for edge in usable:
        edges[island_of[problem.ends[edge][0]]].append(edge)
    parts, unfed = [], frozenset(problem.terminals) - pooled
    for number, nodes in enumerate(islands):
        if terminals := unfed & nodes:
            parts += _split(problem, edges[number], terminals, tuple(sorted(pooled & nodes)))
    parts = [part._replace(terminals=part.terminals - pooled) for part in parts]
    return [part for part in parts if part.terminals]


def _split(
    problem: Problem, usable: list[int], terminals: frozenset[int], sources: tuple[int, ...]
) -> list[Part]:
    tree = _BlockTree(problem, usable)
    anchors = tree.between({*terminals, *sources})
    core = tree.between(sources) if len(sources) > 1 else {}
    entries = sorted({*sources}.union(*(anchors[block] for block in core)))
    parts = []
    if core:
        needed = terminals.union(*(anchors[b] for b in anchors if b not in core))
        edges = [edge for block in core for edge in tree.edges[block]]
        parts.append(Part(edges, needed.intersection(entries), sources))
    waiting = anchors.keys() - core.keys()
    for entry in entries:  # grows as blocks are entered
        for block in sorted(tree.blocks_at[entry] & waiting):
            waiting.remove(block)
            exits = anchors[block] - {entry}
            parts.append(Part(tree.edges[block], frozenset(exits), (entry,)))
            entries.extend(sorted(exits))
    return parts


class _BlockTree:
    """The blocks of some edges, whichever way they point."""

    def __init__(self, problem: Problem, edges: list[int]) -> None:
        graph: nx.Graph[int] = nx.Graph(problem.ends[edge] for edge in paced(edges, "Splitting"))
        self._nodes: dict[int, Any] = dict(enumerate(nx.biconnected_components(graph)))  # sets
        self.blocks_at: dict[int, set[int]] = defaultdict(set)
        for block, nodes in self._nodes.items():
            for node in nodes:
                self.blocks_at[node].add(block)
        self.edges: dict[int, list[int]] = defaultdict(list)
        for edge in paced(edges, "Splitting"):
            u, v = problem.ends[edge]
            (block,) = self.blocks_at[u] & self.blocks_at[v]
            self.edges[block].append(edge)

    def between(self, ends: Collection[int]) -> dict[int, set[int]]:
        """The blocks on paths between `ends`, each with its own and the cut nodes to the rest."""
        blocks_at = {node: set(blocks) for node, blocks in self.blocks_at.items()}
        anchors = {
            block: {node for node in nodes if node in ends or len(blocks_at[node]) > 1}
            for block, nodes in self._nodes.items()
        }
        # A block with one anchor is a dead end, and dropping it may make another.
        dead_ends = [block for block in anchors if len(anchors[block]) < 2]
        while dead_ends:
            block = dead_ends.pop()
            for node in anchors.pop(block, ()):
                blocks_at[node].remove(block)
                if len(blocks_at[node]) == 1 and node not in ends:
                    (neighbour,) = blocks_at[node]
                    anchors[neighbour].remove(node)
                    if len(anchors[neighbour]) < 2:
                        dead_ends.append(neighbour)
        return anchors
