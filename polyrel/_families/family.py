"""A family of networks: copies of one cell, joined port to port."""

from collections.abc import Iterable, Sequence

from networkx.utils import UnionFind

from polyrel._errors import InputError, quoted
from polyrel._families.pieces import Link, Piece, Pieced, Stated, is_directed, listed_ports
from polyrel._problem.problem import GRAPH_BYTES_PER_EDGE, Graph, Node
from polyrel._problem.values import whole_number
from polyrel._runtime.budget import Budget


class Family(Pieced):
    """The networks made of copies of a cell, each one's `right` ports being the next one's `left`.

    Parameters
    ----------
    cell
        A graph, perhaps directed. The attribute ``"class"`` names an edge's or a node's class.
    left, right
        Lists of its nodes, equally long. A node in both is shared, as a wheel's hub is.
    ring
        True if the last cell's right ports are the first cell's left ones. For a twist, list the
        right ports in the order in which they meet `left`.
    first, last
        Graphs that come once: before the cells, on the left ports, and after them, on the right.
    ends
        The terminals of the end-to-end problem: a left port or a node of `first`, and a right port
        or a node of `last`. With arcs, the first is the source.
        By default they are the first left port and the last right port. In a ring,
        the second may be any node of the last cell, and by default is its last left port.
    offset
        The index n minus the number of cells.

    Examples
    --------
    >>> import networkx as nx
    >>> triangles = Family(nx.cycle_graph("abc"), left=["a"], right=["b"])
    >>> len(triangles.graph(3)), triangles.ends(3)
    (7, [(0, 'b'), (3, 'b')])
    """

    def __init__(
        self,
        cell: Graph,
        left: Sequence[Node],
        right: Sequence[Node],
        *,
        ring: bool | Sequence[Node] = False,
        first: Graph | None = None,
        last: Graph | None = None,
        ends: Sequence[Node] | None = None,
        offset: int = 0,
    ) -> None:
        self.directed = is_directed(cell, first, last)
        self._cell = Piece.of(cell, "the cell", (), self.directed)
        self._left = listed_ports(left, "left", self._cell.nodes)
        self._right = listed_ports(right, "right", self._cell.nodes)
        self._closing = self._right if ring is True else ()
        if not isinstance(ring, bool):
            self._closing = listed_ports(ring, "ring", self._right)
        if len({len(self._left), len(self._right), len(self._closing or self._left)}) > 1:
            raise InputError("the lists of ports must be equally long")
        self._first = Piece.of(first, "first", self._left, self.directed)
        self._last = Piece.of(last, "last", self._right, self.directed)
        self._state_ports()
        # A ring's last right ports are its first left ones, so its last cell is part of its end.
        self._tail, self._tail_ports = self._last, self._right
        if self._closing:
            nodes = dict.fromkeys([*self._left, *self._cell.nodes, *self._last.nodes])
            stated = {**self._last.stated, **self._cell.stated}
            self._tail = Piece(tuple(nodes), self._cell.links + self._last.links, stated)
            self._tail_ports = self._left
        self._ends: Sequence[Node] = (self._left[0], self._tail_ports[-1]) if ends is None else ends
        self._offset = whole_number(offset, "offset", most=1000, least=0)
        self._lasting, self._cells_to_replace = self._ports_that_last()
        self._check()
        self._ends = tuple(self._ends)

    @property
    def first_n(self) -> int:
        """The least n. A twisted ring needs enough cells that no port is joined to itself."""
        twisted = self._closing not in ((), self._right)
        return max(1, self._offset + max(bool(self._closing), twisted * self._cells_to_replace))

    def graph(self, n: int) -> Graph:
        """The n-th network, as a multigraph. The node ``(i, v)`` is v of the i-th cell.

        The first cell's left ports count as the right ports of a cell 0.
        """
        graph = self._new_graph()
        for index, (piece, names) in enumerate(copies := self._copies(n)):
            inputs = self._tail_ports if index == len(copies) - 1 else self._left if index else ()
            piece.add_to(graph, names, (node for node in piece.nodes if node not in inputs))
        return graph

    def ends(self, n: int) -> list[Node]:
        """The terminals of the end-to-end problem in ``graph(n)``."""
        (_, at_first), *_, (_, at_last) = self._copies(n)
        return [at_first[self._ends[0]], at_last[self._ends[1]]]

    def __repr__(self) -> str:
        shape = "ring" if self._closing else "chain"
        return f"<Family: a {shape} of cells with {len(self._cell.links)} edges each>"

    def _pieces(self) -> Sequence[Piece]:
        return self._cell, self._first, self._last

    def _cell_count(self, n: int) -> int:
        """The cells between `first` and the tail."""
        return whole_number(n, "n", least=self.first_n) - self._offset - bool(self._closing)

    def _counts(self, n: int) -> Sequence[tuple[int, Iterable[Link], Iterable[Stated]]]:
        guessed = [port for port in self._left if self._closing and port not in self._lasting]
        return [
            (
                times,
                piece.links,
                [piece.of_node(node) for node in piece.nodes if node not in inputs],
            )
            for times, piece, inputs in (
                (1, self._first, guessed),
                (self._cell_count(n), self._cell, self._left),
                (1, self._tail, self._tail_ports),
            )
        ]

    def _state_ports(self) -> None:
        """A node has the attributes of the piece that brings it in; a port, the cell's."""
        cell, first = self._cell, self._first
        for port in self._right:
            if self._last.of_node(port).p not in (None, cell.of_node(port).p):
                raise InputError(f"last gives the port {quoted(port)} another p than the cell does")
        opening = {
            left: cell.stated.get(left, cell.of_node(right))
            for left, right in zip(self._left, self._right, strict=True)
        }
        self._first = first._replace(stated={**opening, **first.stated})

    def _copies(self, n: int) -> list[tuple[Piece, dict[Node, Node]]]:
        """Each piece in turn, with the names that its nodes have in the network."""
        cells = self._cell_count(n)
        size = cells * (len(self._cell.links) + len(self._cell.nodes))
        Budget().require(size * GRAPH_BYTES_PER_EDGE, "making it")
        start: list[Node] = [(0, port) for port in self._right]
        copies, ports = [], start
        for index, piece in enumerate([self._first, *[self._cell] * cells, self._tail]):
            inputs = self._tail_ports if index > cells else self._left
            names: dict[Node, Node] = {node: (index, node) for node in piece.nodes}
            names.update(zip(inputs, ports, strict=True))
            copies.append((piece, names))
            ports = [names[port] for port in self._right] if index else start
        same: UnionFind[Node] = UnionFind()
        for opening, port in zip(start, self._closing, strict=False):
            same.union(opening, names[port])
        kept = {same[opening]: opening for opening in reversed(start)}
        return [
            (piece, {node: kept.get(same[name], name) for node, name in names.items()})
            for piece, names in copies
        ]

    def _ports_that_last(self) -> tuple[set[Node], int]:
        """The left ports that no later cell replaces, and the cells that replace all the others."""
        becomes = dict(zip(self._right, self._left, strict=True))
        lasting, cells = set(self._left), 0
        while leaving := {port for port in lasting if becomes.get(port) not in lasting}:
            lasting, cells = lasting - leaving, cells + 1
        return lasting, cells

    def _check(self) -> None:
        for role, piece, ports in (("first", self._first, "left"), ("last", self._last, "right")):
            for node in (n for n in piece.nodes[len(self._left) :] if n in self._cell.nodes):
                raise InputError(
                    f"{role} has the cell's node {quoted(node)}, which is no {ports} port"
                )
        ends = self._ends
        is_pair = isinstance(ends, list | tuple) and len(ends) == 2
        if not (is_pair and ends[0] in self._first.nodes and ends[1] in self._tail.nodes):
            raise InputError(f"ends must be a left port and a right port, not {quoted(ends)}")
        for port, *others in zip(self._left, self._right, self._closing, strict=False):
            if port in self._lasting and others != [port, port]:
                raise InputError(
                    f"all cells of the ring share {quoted(port)}; keep it in one place"
                )
