"""The likeliest ways in which nodes are cut off, found by short searches near each node.

A node is cut off from the nodes before it only if something fails on a shortest path to them. So
each component of that path is failed in turn, and the search goes on until no path is left. Any
number of cuts will do for a bound; to miss some only makes it weaker.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from polyrel._criteria.adjacency import behind
from polyrel._design.choices import LossProblem
from polyrel._runtime.progress import report

_LEAST_STEPS, _STEPS_PER_LINK = 1_000_000, 300
_NEGLIGIBLE = 1e-9  # the share of the cuts' probability that may be left unfound


class Cut(NamedTuple):
    """While these components are down, no source reaches the island."""

    down: frozenset[int]
    island: frozenset[int]


def likely_cuts(network: LossProblem) -> list[Cut]:
    """A link that never works is in every cut that it crosses, since a candidate may change it.

    Searches from every node are short, and find the small cuts of any network. Where few nodes are
    wanted, searches from those alone go deeper.
    """
    every, wanted = set(range(len(network.problem.nodes))), set(network.wanted)
    starts = [wanted, every] if 4 * len(wanted) < len(every) else [wanted]
    found = (cut for nodes in starts for cut in _Finder(network, nodes).cuts())
    return [cut for cut in dict.fromkeys(found) if not cut.island.isdisjoint(wanted)]


class _Finder:
    def __init__(self, network: LossProblem, starts: set[int]) -> None:
        problem = self._problem = network.problem
        self._q = [float(1 - p) for p in network.probabilities]
        self._absent = {
            link for link in range(len(problem.edges)) if not network.probabilities[link]
        }
        self._inlets = behind(problem.ends, problem.directed)
        self._needs = [(link, *causes) for link, causes in enumerate(problem.edge_causes)]
        self._ranks = [
            rank if node in starts or not rank else math.inf
            for node, rank in enumerate(self._ranked())
        ]
        self._steps_left = _LEAST_STEPS + _STEPS_PER_LINK * len(problem.edges)

    def cuts(self) -> Iterator[Cut]:
        problem, steps, found, serial = self._problem, self._steps_left, 0.0, count()
        for node, causes in enumerate(problem.node_causes):
            yield from (Cut(frozenset([cause]), frozenset([node])) for cause in causes)
        # Each entry has what is down, and what is taken to be up so that no cut comes twice.
        waiting: list[tuple[float, int, int, frozenset[int], frozenset[int]]] = [
            (-1.0, next(serial), node, frozenset(), frozenset(problem.node_causes[node]))
            for node, rank in enumerate(self._ranks)
            if 0 < rank < math.inf
        ]
        while waiting and self._steps_left > 0:
            chance, _, node, down, up = heapq.heappop(waiting)
            if -chance * (len(waiting) + 1) < _NEGLIGIBLE * found:
                return
            path, island = self._search(node, down)
            if path is None and (cut := self._around(island, down)):
                found -= chance * bool(down)
                yield cut
            for component in path or ():
                if component not in up and self._q[component]:
                    failed = down | {component}
                    key = -math.prod(self._q[each] for each in failed)
                    heapq.heappush(waiting, (key, next(serial), node, failed, up))
                    up |= {component}
            report("Finding the likely cuts", steps - self._steps_left, steps)

    def _ranked(self) -> list[int]:
        """Sources have the rank 0. The rest follow by distance, so each has a neighbour before it.

        Over arcs, a node can be cut off along with an earlier one that is not in its island. There
        all have the same rank, and every search goes back to a source.
        """
        ranks = dict.fromkeys(self._problem.sources, 0)
        queue = [] if self._problem.directed else list(ranks)
        for node in queue:
            for link, tail in self._inlets[node]:
                if tail not in ranks and link not in self._absent:
                    ranks[tail] = len(queue)
                    queue.append(tail)
        return [ranks.get(node, len(queue) + 1) for node in range(len(self._problem.nodes))]

    def _search(self, start: int, down: frozenset[int]) -> tuple[list[int] | None, list[int]]:
        """The components of a shortest path from an earlier node; or else the nodes reached."""
        came: dict[int, tuple[int, tuple[int, ...]]] = {start: (start, ())}
        queue, ranks = [start], self._ranks
        for node in queue:
            self._steps_left -= len(self._inlets[node]) + 1
            for link, tail in self._inlets[node]:
                if tail in came or link in self._absent:
                    continue
                if down.isdisjoint(needs := self._needs[link]):
                    came[tail] = node, needs
                    if ranks[tail] < ranks[start]:
                        path: list[int] = []
                        while tail != start:
                            tail, needs = came[tail]
                            path += needs
                        return path, queue
                    queue.append(tail)
        return None, queue

    def _around(self, nodes: list[int], down: frozenset[int]) -> Cut | None:
        """The cut around these nodes, unless some of what is down plays no part in it."""
        island = frozenset(nodes)
        border = [link for node in nodes for link, tail in self._inlets[node] if tail not in island]
        if not down.issubset(component for link in border for component in self._needs[link]):
            return None
        spared = (link for link in border if down.isdisjoint(self._needs[link]))
        return Cut(down.union(spared), island)
