"""A self-similar family: each stage is made of copies of the one before."""

from collections import Counter
from collections.abc import Iterable, Sequence

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._families.pieces import Link, Piece, Pieced, Stated, is_directed, listed_ports
from polyrel._problem.problem import GRAPH_BYTES_PER_EDGE, Graph, Node, is_unordered
from polyrel._problem.values import whole_number
from polyrel._runtime.budget import Budget

_LAST_STAGE = 1000


class SelfSimilar(Pieced):
    """The networks in which stage n + 1 is made of copies of stage n, joined at their ports.

    Parameters
    ----------
    base
        Stage 0: a graph, perhaps directed. The attribute ``"class"`` names an edge's or a node's
        class.
    ports
        A list of its nodes. The nodes of these names are the ports of every stage, and the first
        two are its ends. With arcs, the first is the source.
    copies
        For each copy, the nodes of the next stage at which its ports go.
    links
        A graph among those nodes, or others, that each later stage has besides. A node that is no
        port has the attributes that it has here, or else those of the first port that goes there.
    last
        A graph on the ports, which the whole network has once, and its copies do not.

    Examples
    --------
    >>> import networkx as nx
    >>> gasket = SelfSimilar(nx.cycle_graph("abc"), ["a", "b", "c"], ["axz", "xby", "zyc"])
    >>> len(gasket.graph(2)), gasket.ends(2)
    (15, ['a', 'b'])
    """

    first_n = 0

    def __init__(
        self,
        base: Graph,
        ports: Sequence[Node],
        copies: Iterable[Iterable[Node]],
        links: Graph | None = None,
        *,
        last: Graph | None = None,
    ) -> None:
        self.directed = is_directed(base, links, last)
        self._base = Piece.of(base, "the base", (), self.directed)
        self._ports = listed_ports(ports, "ports", self._base.nodes, "base")
        if len(self._ports) < 2:
            raise InputError("ports must list two nodes or more, since the first two are the ends")
        self._copies = _listed_copies(copies, len(self._ports))
        placed = [node for copy in self._copies for node in copy]
        rule = Piece.of(links, "links", [*self._ports, *placed], self.directed)
        self._last = Piece.of(last, "last", self._ports, self.directed)
        for port in self._ports:
            if port not in placed and all(port not in link[:2] for link in rule.links):
                raise InputError(f"the port {quoted(port)} is in no copy and has no link")
            for piece, role in ((rule, "links"), (self._last, "last")):
                if piece.stated.get(port, self._base.of_node(port)) != self._base.of_node(port):
                    raise InputError(f"{role} and the base differ on the port {quoted(port)}")
        brought = zip(placed[::-1], self._ports[::-1] * len(self._copies), strict=True)
        stated = {node: self._base.of_node(port) for node, port in brought}
        self._rule = rule._replace(stated={**stated, **rule.stated})

    def graph(self, n: int) -> Graph:
        """Stage n, as a multigraph. The ports have their own names.

        Another node is ``(path, name)``, where `path` numbers the copies, one inside another, that
        lead to the stage in which it is no port.
        """
        size = sum(times * len((*links, *nodes)) for times, links, nodes in self._counts(n))
        Budget().require(min(size, 2**80) * GRAPH_BYTES_PER_EDGE, "making it")
        graph, ports = self._new_graph(), dict(zip(self._ports, self._ports, strict=True))
        self._base._replace(links=()).add_to(graph, ports, self._ports)
        last = {node: ("last", node) for node in self._inner(self._last)}
        self._last.add_to(graph, {**ports, **last}, last)
        waiting: list[tuple[tuple[int, ...], Sequence[Node]]] = [((), self._ports)]
        for path, at in waiting:  # grows as copies are met
            piece = self._base if len(path) == n else self._rule
            inner = {node: (path, node) for node in self._inner(piece)}
            names = {**dict(zip(self._ports, at, strict=True)), **inner}
            piece.add_to(graph, names, inner)
            for number, copy in enumerate(self._copies if len(path) < n else ()):
                waiting.append(((*path, number), [names[node] for node in copy]))
        return graph

    def ends(self, n: int) -> list[Node]:
        """The terminals of the end-to-end problem in ``graph(n)``."""
        self._stage(n)
        return list(self._ports[:2])

    def __repr__(self) -> str:
        return f"<SelfSimilar: {len(self._copies)} copies with {len(self._ports)} ports each>"

    def _stage(self, n: int) -> int:
        if (n := whole_number(n, "n", least=0)) > _LAST_STAGE:
            raise TooLargeError(f"a stage beyond {_LAST_STAGE:,} is too large to speak of")
        return n

    def _pieces(self) -> Sequence[Piece]:
        return self._base, self._rule, self._last

    def _inner(self, piece: Piece) -> list[Node]:
        return [node for node in piece.nodes if node not in self._ports]

    def _counts(self, n: int) -> Sequence[tuple[int, Iterable[Link], Iterable[Stated]]]:
        bases = len(self._copies) ** self._stage(n)
        times = bases, (bases - 1) // (len(self._copies) - 1), 1
        own = [
            (each, piece.links, list(map(piece.of_node, self._inner(piece))))
            for each, piece in zip(times, self._pieces(), strict=True)
        ]
        return [*own, (1, (), list(map(self._base.of_node, self._ports)))]


def _listed_copies(copies: object, size: int) -> list[tuple[Node, ...]]:
    if isinstance(copies, str) or not isinstance(copies, Iterable):
        raise InputError(f"copies must be a list of lists of nodes, not {quoted(copies)}")
    found = []
    for copy in copies:
        is_listed = isinstance(copy, Iterable) and not is_unordered(copy)
        try:
            times = Counter(nodes := tuple(copy) if is_listed else ())
        except TypeError:  # some node is not hashable
            times = Counter()
        if list(times.values()) != [1] * size:
            raise InputError(f"a copy lists {size} different nodes in order, not {quoted(copy)}")
        found.append(nodes)
    if len(found) < 2:
        raise InputError("a stage needs two copies or more; with one, it is a chain of cells")
    return found
