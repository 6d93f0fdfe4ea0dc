"""An undirected network under factoring, whose terminals must be connected."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from polyrel._referees.answers import Number
from polyrel._referees.odds import (
    Link,
    Neighbours,
    in_parallel,
    in_series,
    reachable,
    smallest_end_block,
)
from polyrel._referees.polygons import equivalent_chain, polygons
from polyrel._runtime.progress import report


@dataclass
class UndirectedNetwork:
    """Connected and simple: loops and parallel links are reduced as they arise.

    `node_odds` has the nodes that can still fail. A terminal must work, so it is never among them.
    """

    terminals: set[int]
    node_odds: dict[int, Number] = field(default_factory=dict)
    neighbours: Neighbours = field(default_factory=dict)
    factor: Number = 1
    changed: set[int] = field(default_factory=set)  # the nodes at which a reduction may be new

    @classmethod
    def of(
        cls, links: Iterable[Link], node_odds: dict[int, Number], terminals: set[int]
    ) -> "UndirectedNetwork":
        failing = {node: odds for node, odds in node_odds.items() if node not in terminals}
        network = cls(set(terminals), failing, {node: {} for node in failing})
        for link in links:
            network._join(*link)
        component = reachable(network.neighbours, [min(terminals)])
        if not terminals <= component:
            return cls({min(terminals)}, factor=0)
        network._discard(network.neighbours.keys() - component)
        return network

    def simplify(self) -> bool:
        while len(self.terminals) > 1:
            if self.changed:
                self._reduce_at(self.changed.pop())
            elif not self._reduce_polygon():
                return False
            report("Factoring")
        self._discard(list(self.neighbours))
        return True

    def split_off(self) -> "UndirectedNetwork | None":
        if not (found := smallest_end_block(self.neighbours)):
            return None
        nodes, cut_node = found
        side = UndirectedNetwork(self.terminals & nodes)
        for node in nodes:
            for other, odds in self._remove(node).items():
                side._join(node, other, odds)
        side.node_odds = {node: self.node_odds.pop(node) for node in nodes & self.node_odds.keys()}
        self.terminals -= nodes
        on_both_sides = cut_node in self.terminals or bool(self.terminals and side.terminals)
        if on_both_sides:
            self.node_odds.pop(cut_node, None)
        elif side.terminals and cut_node in self.node_odds:  # it goes with the terminals
            side.node_odds[cut_node] = self.node_odds.pop(cut_node)
        for network in (self, side):
            if on_both_sides or not network.terminals:
                network.terminals.add(cut_node)
        return side

    def branches(self) -> list["UndirectedNetwork"]:
        # Where degrees are lowest, a deletion soonest allows another reduction.
        u = min(self.neighbours.keys() - self.node_odds.keys(), key=self._degree)
        v = min(self.neighbours[u], key=self._degree)
        odds = self._cut(u, v)
        neighbours = {node: others.copy() for node, others in self.neighbours.items()}
        deleted = UndirectedNetwork(
            self.terminals.copy(), self.node_odds.copy(), neighbours, self.factor, {u, v}
        )
        # The link is contracted only if v works too. Otherwise v is the likelier to be down.
        if v not in self.node_odds:
            deleted.factor *= odds
        elif odds != 0:
            deleted.factor *= odds
            deleted.node_odds[v] *= (1 + odds) / odds
        else:
            deleted.factor *= deleted.node_odds.pop(v)
            deleted._discard([v])
        self.node_odds.pop(v, None)
        self._merge(u, v)
        return [deleted, self]

    def _reduce_at(self, node: int) -> None:
        others = self.neighbours.get(node, {})
        if len(others) == 1 and node not in self.terminals:
            self._discard([node])
        elif len(others) == 1:  # its one link must work
            (other,) = others
            self._cut(node, other)
            self.node_odds.pop(other, None)
            self._merge(node, other)
        elif len(others) == 2 and node not in self.terminals:
            (u, first), (v, second) = self._remove(node).items()
            self._join(u, v, in_series(in_series(first, self.node_odds.pop(node, 0)), second))
        elif len(others) == 2 and others.keys() <= self.terminals:
            # The degree-2 reduction: with both links down the network fails, so leave that out.
            (u, first), (v, second) = self._remove(node).items()
            self.terminals.remove(node)
            self._join(u, v, first + second)

    def _reduce_polygon(self) -> bool:
        for polygon in polygons(self.neighbours):
            inner, start, end = polygon.inner_nodes, polygon.first[0], polygon.first[-1]
            # The rule takes inner nodes cut off from both ends for a failure, which needs another
            # terminal. Without one, the rest of the network goes first. Nor may an end fail.
            if len(inner) < len(self.terminals) and not self.node_odds.keys() & {start, end}:
                chain, factor = equivalent_chain(polygon, self.neighbours)
                self.factor *= factor
                if len(polygon.second) == 2:
                    self._cut(start, end)
                for node in inner:
                    self._remove(node)
                kept = inner[: len(chain) - 1]
                self.terminals.difference_update(inner[len(kept) :])
                for (u, v), odds in zip(pairwise([start, *kept, end]), chain, strict=True):
                    self._join(u, v, odds)
                return True
        return False

    def _degree(self, node: int) -> int:
        return len(self.neighbours[node])

    def _join(self, u: int, v: int, odds: Number) -> None:
        if u == v:
            self.factor *= 1 + odds
            return
        at_u, at_v = self.neighbours.setdefault(u, {}), self.neighbours.setdefault(v, {})
        if v in at_u:
            odds, works = in_parallel(odds, at_u[v])
            self.factor *= works
        at_u[v] = at_v[u] = odds
        self.changed |= {u, v}

    def _cut(self, u: int, v: int) -> Number:
        self.changed |= {u, v}
        del self.neighbours[v][u]
        return self.neighbours[u].pop(v)

    def _remove(self, node: int) -> dict[int, Number]:
        others = self.neighbours.pop(node)
        for other in others:
            del self.neighbours[other][node]
        self.changed.update(others)
        return others

    def _discard(self, nodes: Iterable[int]) -> None:
        """Remove nodes that, like their links, may as well work or fail."""
        for node in nodes:
            if node in self.node_odds:
                self.factor *= 1 + self.node_odds.pop(node)
            self.factor *= math.prod(1 + odds for odds in self._remove(node).values())

    def _merge(self, node: int, into: int) -> None:
        for other, odds in self._remove(node).items():
            self._join(into, other, odds)
        if node in self.terminals:
            self.terminals.remove(node)
            self.terminals.add(into)
            self.changed.update(self.neighbours[into])
