"""The graphs that a family is made of, and the classes of their links and nodes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Graph, Node, is_unordered, new_graph


class Link(NamedTuple):
    u: Node
    v: Node
    kind: str | None  # its class
    p: object


class Stated(NamedTuple):
    """What a node's attributes say."""

    kind: str | None = None
    p: object = None


class Piece(NamedTuple):
    """A snapshot of a graph, such as the cell, or what comes before or after the cells."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    stated: Mapping[Node, Stated] = {}  # for the nodes that have a class or a probability

    @classmethod
    def of(cls, graph: Graph | None, role: str, ports: Iterable[Node], directed: bool) -> "Piece":
        graph = nx.Graph() if graph is None else graph
        if not isinstance(graph, nx.Graph):
            raise InputError(f"{role} must be a networkx graph, not {quoted(graph)}")
        if graph.is_directed() != directed and graph.size():
            kind = "directed" if directed else "undirected"
            raise InputError(f"{role} must be {kind}, as the rest of the family is")
        links = (Link(u, v, *_stated(data)) for u, v, data in graph.edges(data=True))
        stated = {node: own for node in graph if (own := _stated(graph.nodes[node])) != Stated()}
        return cls(tuple(dict.fromkeys([*ports, *graph])), tuple(links), stated)

    def of_node(self, node: Node) -> Stated:
        return self.stated.get(node, Stated())

    def add_to(self, graph: Graph, names: Mapping[Node, Node], new: Iterable[Node]) -> None:
        """Add a copy under these names. Only the nodes that are `new` get their attributes."""
        graph.add_nodes_from(names.values())
        for node in new:
            graph.nodes[names[node]].clear()
            graph.nodes[names[node]].update(_attributes(*self.of_node(node)))
        graph.add_edges_from((names[u], names[v], _attributes(*own)) for u, v, *own in self.links)


class Pieced(ABC):
    """What chains and self-similar families have in common."""

    directed = False

    @property
    def classes(self) -> tuple[str, ...]:
        """The classes of the edges."""
        return tuple(dict.fromkeys(link.kind for link in self._links() if link.kind is not None))

    @property
    def node_classes(self) -> tuple[str, ...]:
        """The classes of the nodes."""
        return tuple(dict.fromkeys(own.kind for own in self._nodes() if own.kind is not None))

    @abstractmethod
    def _pieces(self) -> Sequence[Piece]: ...

    @abstractmethod
    def _counts(self, n: int) -> Sequence[tuple[int, Iterable[Link], Iterable[Stated]]]:
        """What the n-th network has: so many times these links and these nodes."""

    def _links(self) -> tuple[Link, ...]:
        return tuple(link for piece in self._pieces() for link in piece.links)

    def _nodes(self) -> list[Stated]:
        return [piece.of_node(node) for piece in self._pieces() for node in piece.nodes]

    def _new_graph(self) -> Graph:
        return new_graph(directed=self.directed, multigraph=True)


def is_directed(*graphs: object) -> bool:
    """By the first of the graphs that has an edge."""
    with_edges = (each for each in graphs if isinstance(each, nx.Graph) and each.size())
    return next((each.is_directed() for each in with_edges), False)


def listed_ports(
    ports: object, role: str, nodes: Sequence[Node], of: str = "cell"
) -> tuple[Node, ...]:
    if isinstance(ports, str) or not isinstance(ports, Iterable) or not (found := tuple(ports)):
        raise InputError(f"{role} must be a list of the {of}'s nodes, not {quoted(ports)}")
    if len(found) > 1 and is_unordered(ports):
        raise InputError(f"ports meet in their order, so {role} must be a list and not a set")
    for index, port in enumerate(found):
        if port not in nodes or port in found[:index]:
            fault = "is listed twice" if port in nodes else "cannot be one of them"
            raise InputError(
                f"the {role.removesuffix('ports') or of} ports: {quoted(port)} {fault}"
            )
    return found


def _stated(attributes: Mapping[str, object]) -> Stated:
    return Stated(str(attributes["class"]) if "class" in attributes else None, attributes.get("p"))


def _attributes(kind: object, p: object) -> dict[str, object]:
    return {key: value for key, value in (("class", kind), ("p", p)) if value is not None}
