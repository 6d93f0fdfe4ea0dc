"""Edge expansion diagrams: P(G) is the sum, over the source's edges e, of e times P(G * e).

G * e is the network with e contracted. Subproblems that are the same network are solved once.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from polyrel._diagram.workspace import Function, Workspace
from polyrel._expansions.node_sets import Adjacency, NodeSet, members
from polyrel._problem.problem import Problem

_Subproblem = tuple[int, ...]
_Term = tuple[Function, _Subproblem]
_ARRIVED: _Subproblem = ()
_BYTES_PER_ENTRY = 350


class Expansion:
    """One network, a table of solved subproblems, and counts of its use.

    `works` has each edge's function. If `backwards`, every arc is turned round.
    """

    def __init__(
        self, problem: Problem, works: Sequence[Function], workspace: Workspace, backwards: bool
    ) -> None:
        self.subproblems = self.table_hits = 0
        self._workspace = workspace
        self._edges_from: list[list[tuple[int, Function]]] = [[] for _ in problem.nodes]
        for ends, function in zip(problem.ends, works, strict=True):
            tail, head = reversed(ends) if backwards else ends
            self._edges_from[tail].append((head, function))
            if not problem.directed:
                self._edges_from[head].append((tail, function))
        arcs = [(tail, head) for tail, edges in enumerate(self._edges_from) for head, _ in edges]
        self.adjacency = Adjacency(len(problem.nodes), arcs)
        self._every_node = (1 << len(problem.nodes)) - 1
        self._entry_bytes = _BYTES_PER_ENTRY + len(problem.nodes) // 3
        self.clear_table()

    def clear_table(self) -> None:
        self._table = {_ARRIVED: self._workspace.manager.true}

    def paths(self, source: int, sinks: NodeSet) -> Function:
        """True if `source` reaches one of the sinks (Yeh and Kuo 1997)."""
        return self._solve(self._pair(source, self._every_node & ~sinks, sinks), self._expand_pair)

    def trees(self, source: int, terminals: NodeSet) -> Function:
        """True if `source` reaches all the terminals (Yeh, Lu and Kuo 2002, section III)."""
        root = self._contracted(1 << source, self._every_node, terminals)
        if root != _ARRIVED and root[2] & ~root[1]:  # a terminal is out of reach
            return self._workspace.manager.false
        return self._solve(root, self._expand_contracted)

    def _pair(self, source: int, inner: NodeSet, sinks: NodeSet) -> _Subproblem:
        """A source, the nodes that its paths may pass, and the sinks that they may end at."""
        if sinks >> source & 1:
            return _ARRIVED
        entries = self.adjacency.after(1 << source)
        exits = self.adjacency.before(sinks)
        inner = self.adjacency.without_redundant(inner & ~(1 << source), entries, exits)
        return source, inner, sinks & (entries | self.adjacency.after(inner & exits))

    def _expand_pair(self, source: int, inner: NodeSet, sinks: NodeSet) -> Iterator[_Term]:
        # A simple path leaves the source once, so its other edges go with it.
        for head, works in self._edges_from[source]:
            if (inner | sinks) >> head & 1:
                yield works, self._pair(head, inner, sinks)

    def _contracted(self, merged: NodeSet, rest: NodeSet, terminals: NodeSet) -> _Subproblem:
        """The merged nodes that still have edges, the other nodes, and the terminals among them."""
        terminals &= ~merged
        if not terminals:
            return _ARRIVED
        entries = self.adjacency.after(merged)
        rest = self.adjacency.without_redundant(rest & ~merged, entries, terminals)
        return merged & self.adjacency.before(rest & entries), rest, terminals

    def _expand_contracted(
        self, merged: NodeSet, rest: NodeSet, terminals: NodeSet
    ) -> Iterator[_Term]:
        # A tree may leave the source many times, so its edges stay, parallel ones merged by OR.
        edges: dict[int, Function] = {}
        for tail in members(merged):
            for head, works in self._edges_from[tail]:
                if rest >> head & 1:
                    edges[head] = edges[head] | works if head in edges else works
        for head, works in edges.items():
            yield works, self._contracted(merged | 1 << head, rest, terminals)

    def _solve(self, root: _Subproblem, expand: Callable[..., Iterable[_Term]]) -> Function:
        table = self._table
        stack: list[tuple[_Subproblem, list[_Term] | None]] = [(root, None)]
        while stack:
            subproblem, terms = stack.pop()
            if terms is not None:  # back from its children
                total = self._workspace.manager.false
                for works, child in terms:
                    total |= works & table[child]
                table[subproblem] = total
            elif subproblem in table:
                self.table_hits += subproblem != _ARRIVED
                continue
            else:
                self.subproblems += 1
                terms = list(expand(*subproblem))
                stack += [(subproblem, terms), *((child, None) for _, child in terms)]
            own_bytes = (len(table) + len(stack)) * self._entry_bytes
            self._workspace.watch("Expanding", extra_bytes=own_bytes)
        return table[root]
