"""A graph, its terminals and its sources, checked once and restated in integers."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Iterable, Mapping, MappingView, Reversible
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from polyrel._errors import InputError, quoted

if TYPE_CHECKING:
    Graph: TypeAlias = nx.Graph[Any]
else:
    Graph = nx.Graph

Node: TypeAlias = Hashable
Edge: TypeAlias = tuple[Any, ...]  # (u, v), or (u, v, key) in a multigraph
Component: TypeAlias = Any  # an edge, or a node that can fail
Ends: TypeAlias = tuple[int, int]

GRAPH_BYTES_PER_EDGE = 1500  # the graph, and the problem and plan made from it


@dataclass(frozen=True)
class Problem:
    """Does some source reach every terminal? Nodes and edges are numbered in the graph's order.

    Where no sources are given, the first terminal is the only one. The components are what can
    fail: the edges, and after them the `failing` nodes.
    """

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    ends: tuple[Ends, ...]
    directed: bool
    terminals: tuple[int, ...]
    sources: tuple[int, ...]
    stated_probabilities: tuple[object, ...]  # each edge's "p" attribute, or None
    stated_node_probabilities: tuple[object, ...]
    failing: tuple[int, ...] = ()

    @classmethod
    def from_graph(
        cls, graph: Graph, terminals: Iterable[Node] | None, sources: Iterable[Node] | None = None
    ) -> Problem:
        """Take a snapshot of `graph`; ``terminals=None`` means every node."""
        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"expected a networkx graph, not {quoted(graph)}; read_network reads a file"
            )
        if not graph:
            raise InputError("the network has no nodes")
        if graph.is_directed() and terminals is None and sources is None:
            raise InputError(
                "the network is directed, so it needs a source; give sources, "
                "or terminals of which the first is the source"
            )
        numbers = {node: number for number, node in enumerate(graph)}
        targets = _number_nodes(numbers, graph if terminals is None else terminals, "terminals")
        if graph.is_directed() and sources is None and len(targets) > 1 and is_unordered(terminals):
            raise InputError(
                "the first terminal of a directed network is its source, and a set has no first; "
                "give the terminals as a list, or give sources"
            )
        records: list[Edge] = list(
            graph.edges(keys=True, data="p")
            if isinstance(graph, nx.MultiGraph)
            else graph.edges(data="p")
        )
        return cls(
            nodes=tuple(numbers),
            edges=tuple(record[:-1] for record in records),
            ends=tuple((numbers[u], numbers[v]) for u, v, *_ in records),
            directed=graph.is_directed(),
            terminals=targets,
            sources=targets[:1] if sources is None else _number_nodes(numbers, sources, "sources"),
            stated_probabilities=tuple(record[-1] for record in records),
            stated_node_probabilities=tuple(graph.nodes[node].get("p") for node in graph),
        )

    @property
    def spanning(self) -> bool:
        """Whether the working sets are just those that hold a spanning tree."""
        return len(self.terminals) == len(self.nodes) and not (self.directed or self.failing)

    def with_failing(self, nodes: tuple[int, ...]) -> Problem:
        return self if nodes == self.failing else replace(self, failing=nodes)

    @cached_property
    def node_components(self) -> dict[int, int]:
        """The number that each failing node has as a component."""
        return {node: number for number, node in enumerate(self.failing, start=len(self.edges))}

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """The components as users name them."""
        nodes = [self.nodes[node] for node in self.failing]
        for node in nodes:
            if node in self._edges_by_spelling:
                raise InputError(f"{quoted(node)} is both a node and an edge; rename the node")
        return (*self.edges, *nodes)

    def component_number(self, component: object) -> int:
        if not self.has_node(component):
            return self.edge_number(component)
        if (node := self.node_number(component)) not in self.node_components:
            raise InputError(f"{self.describe_node(node)} cannot fail; give it a node_p")
        return self.node_components[node]

    def has_node(self, node: object) -> bool:
        try:
            return node in self._node_numbers
        except TypeError:  # it is not hashable
            return False

    def node_number(self, node: object) -> int:
        if not self.has_node(node):
            raise unknown_node(node, self.nodes)
        return self._node_numbers[node]

    def edge_number(self, edge: object) -> int:
        """The number of an edge, with or without a needless key; either way round if undirected."""
        try:
            matches = self._edges_by_spelling[tuple(edge) if isinstance(edge, list) else edge]
        except (KeyError, TypeError):
            raise InputError(f"the network has no edge {quoted(edge)}") from None
        if len(matches) > 1:
            raise InputError(
                f"{quoted(edge)} could be any of {len(matches)} parallel edges; "
                f"add the key, as in {quoted(self.edges[matches[0]])}"
            )
        return matches[0]

    def describe_edges(self, numbers: list[int]) -> str:
        """Name the first of some edges in a message."""
        others = f" and {len(numbers) - 1} more" if len(numbers) > 1 else ""
        return self.describe_edge(numbers[0]) + others

    def describe_edge(self, number: int) -> str:
        return f"edge {quoted(self.edges[number])}"

    def describe_node(self, number: int) -> str:
        return f"node {quoted(self.nodes[number])}"

    def label(self, number: int) -> str:
        """A component as a person reads it. The key appears only among parallel edges."""
        if number >= len(self.edges):
            return f"node {self.nodes[self.failing[number - len(self.edges)]]}"
        u, v, *key = self.edges[number]
        suffix = f" [{key[0]}]" if len(self._edges_by_spelling[u, v]) > 1 else ""
        return f"{u} {'->' if self.directed else '--'} {v}{suffix}"

    @cached_property
    def _node_numbers(self) -> dict[object, int]:
        return {node: number for number, node in enumerate(self.nodes)}

    @cached_property
    def _edges_by_spelling(self) -> dict[object, list[int]]:
        found: dict[object, list[int]] = {}
        for number, (u, v, *key) in enumerate(self.edges):
            backwards = set() if self.directed else {(v, u), (v, u, *key)}
            for spelling in {(u, v), (u, v, *key)} | backwards:
                found.setdefault(spelling, []).append(number)
        return found


def new_graph(*, directed: bool, multigraph: bool) -> Graph:
    if multigraph:
        return nx.MultiDiGraph() if directed else nx.MultiGraph()
    return nx.DiGraph() if directed else nx.Graph()


def unknown_node(name: object, nodes: Iterable[Node]) -> InputError:
    """The error for a name that is no node, with the nearest names."""
    spellings = {str(node).casefold(): node for node in nodes}
    nearest = difflib.get_close_matches(str(name).casefold(), spellings)
    hint = " or ".join(quoted(spellings[spelling]) for spelling in nearest)
    question = f"; did you mean {hint}?" if hint else ""
    return InputError(f"the network has no node {quoted(name)}{question}")


def is_unordered(things: object) -> bool:
    """Whether this is a set that iterates by hash, so differently in each process."""
    return isinstance(things, AbstractSet) and not isinstance(
        things, Mapping | MappingView | Reversible
    )


def _number_nodes(numbers: dict[Node, int], nodes: Iterable[Node], role: str) -> tuple[int, ...]:
    # A string would be taken apart into one-letter nodes.
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise InputError(f"{role} must be a list of nodes, such as [{quoted(nodes)}]")
    found = []
    for node in nodes:
        try:
            found.append(numbers[node])
        except (KeyError, TypeError):
            raise unknown_node(node, numbers) from None
    if not found:
        raise InputError(f"the list of {role} is empty; name some, or leave it out")
    return tuple(sorted(found) if is_unordered(nodes) else dict.fromkeys(found))
