"""A directed network under factoring, in which some source must reach every terminal.

Contracting an arc would let paths run against it, so in general a working arc only gets the
odds 0. It is contracted where that is safe: out of the only source, or as the only way in.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from polyrel._referees.answers import Number
from polyrel._referees.odds import (
    Link,
    Neighbours,
    in_parallel,
    in_series,
    reachable,
    smallest_end_block,
)
from polyrel._runtime.progress import report


@dataclass
class DirectedNetwork:
    """Loops and parallel arcs are reduced as they arise."""

    terminals: set[int]
    sources: set[int]
    factor: Number = 1
    heads: Neighbours = field(default_factory=lambda: defaultdict(dict))
    tails: Neighbours = field(default_factory=lambda: defaultdict(dict))

    @classmethod
    def of(cls, arcs: Iterable[Link], terminals: set[int], sources: set[int]) -> "DirectedNetwork":
        network = cls(set(terminals), set(sources))
        for arc in arcs:
            network._join(*arc)
        return network

    def simplify(self) -> bool:
        while True:
            report("Factoring")
            self.sources = {s for s in self.sources if self.terminals <= reachable(self.heads, [s])}
            if not self.sources:
                self.factor = 0
                return True
            if any(self.terminals <= self._surely_reached(source) for source in self.sources):
                self._discard([(u, v) for u, v, _ in self._arcs()])
                return True
            self._discard_useless_arcs()
            if not sum(self._reduce_at(node) for node in list(self.heads.keys() | self.tails)):
                return False

    def split_off(self) -> "DirectedNetwork | None":
        if len(self.sources) > 1 or not (found := smallest_end_block(self.heads)):
            return None
        nodes, cut_node = found
        arcs = [Link(u, v, self._cut(u, v)) for u, v, _ in self._arcs() if {u, v} & nodes]
        side = DirectedNetwork.of(arcs, self.terminals & nodes, self.sources)
        self.terminals -= nodes
        near, far = (side, self) if self.sources <= nodes else (self, side)
        far.sources = {cut_node}
        if far.terminals:
            near.terminals.add(cut_node)
        return side

    def branches(self) -> list["DirectedNetwork"]:
        reached = self._surely_reached(min(self.sources))
        onward = ((u, v) for u in reached for v in self.heads[u] if v not in reached)
        u, v = min(onward, key=lambda arc: len(self.tails[arc[1]]))
        odds = self._cut(u, v)
        deleted = DirectedNetwork.of(self._arcs(), self.terminals, self.sources)
        deleted.factor = self.factor * odds
        self._join(u, v, odds * 0)
        return [deleted, self]

    def _reduce_at(self, node: int) -> bool:
        heads, tails = self.heads[node], self.tails[node]
        if node in self.sources:
            return len(self.sources) == 1 and self._reduce_at_source(node)
        if len(tails) == 1 and node in self.terminals:
            self._contract(next(iter(tails)), node)
            return True
        # A path does not go back to where it came from.
        backwards = [(node, tail) for tail in tails if len(tails) == 1]
        backwards += [
            (head, node) for head in heads if len(heads) == 1 and node not in self.terminals
        ]
        for u, v in backwards:
            if v in self.heads[u]:
                self._discard([(u, v)])
                return True
        if node in self.terminals or len(heads.keys() | tails) != 2:
            return False
        through = [(u, v) for u in tails for v in heads if u != v]
        for u, v in through:
            self._join(u, v, in_series(self._cut(u, node), self._cut(node, v)))
        return bool(through)

    def _reduce_at_source(self, source: int) -> bool:
        heads = self.heads[source]
        for head, odds in heads.items():
            if odds == 0 or (len(heads) == 1 and self.terminals - {source}):
                self._contract(source, head)
                return True
        return False

    def _discard_useless_arcs(self) -> None:
        reached = reachable(self.heads, self.sources)
        wanted = reachable(self.tails, self.terminals)
        if len(self.sources) == 1:
            wanted -= self.sources
        self._discard([(u, v) for u, v, _ in self._arcs() if u not in reached or v not in wanted])

    def _surely_reached(self, source: int) -> set[int]:
        sure = {u: [v for v in heads if heads[v] == 0] for u, heads in self.heads.items()}
        return reachable(sure, [source])

    def _contract(self, tail: int, head: int) -> None:
        """The arc works, and no other way into its head matters."""
        self._cut(tail, head)
        self._discard([(u, head) for u in self.tails[head]])
        for other in list(self.heads[head]):
            self._join(tail, other, self._cut(head, other))
        del self.heads[head], self.tails[head]
        if head in self.terminals:
            self.terminals.remove(head)
            self.terminals.add(tail)

    def _arcs(self) -> list[Link]:
        return [Link(u, v, odds) for u, heads in self.heads.items() for v, odds in heads.items()]

    def _join(self, u: int, v: int, odds: Number) -> None:
        if u == v:
            self.factor *= 1 + odds
            return
        if v in self.heads[u]:
            odds, works = in_parallel(odds, self.heads[u][v])
            self.factor *= works
        self.heads[u][v] = self.tails[v][u] = odds

    def _cut(self, u: int, v: int) -> Number:
        del self.tails[v][u]
        return self.heads[u].pop(v)

    def _discard(self, arcs: list[tuple[int, int]]) -> None:
        """Remove arcs that may as well work or fail."""
        for u, v in arcs:
            self.factor *= 1 + self._cut(u, v)
