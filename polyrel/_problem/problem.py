"""A graph and its terminals, checked once and restated in integers."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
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
Ends: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Problem:
    """Are the terminals connected? Nodes and edges are numbered in the graph's own order."""

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    ends: tuple[Ends, ...]
    terminals: tuple[int, ...]
    stated_probabilities: tuple[object, ...]  # each edge's "p" attribute, or None

    @classmethod
    def from_graph(cls, graph: Graph, terminals: Iterable[Node] | None) -> Problem:
        """Take a snapshot of `graph`; ``terminals=None`` means every node."""
        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"expected a networkx graph, not {quoted(graph)}; read_network reads a file"
            )
        if graph.is_directed():
            raise InputError("the network is directed, and only undirected ones are supported")
        if not graph:
            raise InputError("the network has no nodes")
        numbers = {node: number for number, node in enumerate(graph)}
        records: list[Edge] = list(
            graph.edges(keys=True, data="p")
            if isinstance(graph, nx.MultiGraph)
            else graph.edges(data="p")
        )
        return cls(
            nodes=tuple(numbers),
            edges=tuple(record[:-1] for record in records),
            ends=tuple((numbers[u], numbers[v]) for u, v, *_ in records),
            terminals=_number_terminals(numbers, terminals),
            stated_probabilities=tuple(record[-1] for record in records),
        )

    def edge_number(self, edge: object) -> int:
        """The number of an edge given in either orientation, with or without a needless key."""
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
        return f"edge {quoted(self.edges[numbers[0]])}{others}"

    @cached_property
    def _edges_by_spelling(self) -> dict[object, list[int]]:
        found: dict[object, list[int]] = {}
        for number, (u, v, *key) in enumerate(self.edges):
            for spelling in {(u, v), (v, u), (u, v, *key), (v, u, *key)}:
                found.setdefault(spelling, []).append(number)
        return found


def unknown_node(name: object, nodes: Iterable[Node]) -> InputError:
    """The error for a terminal that is no node, with the nearest names."""
    spellings = {str(node).casefold(): node for node in nodes}
    nearest = difflib.get_close_matches(str(name).casefold(), spellings)
    hint = " or ".join(quoted(spellings[spelling]) for spelling in nearest)
    question = f"; did you mean {hint}?" if hint else ""
    return InputError(f"the network has no node {quoted(name)}{question}")


def _number_terminals(
    numbers: dict[Node, int], terminals: Iterable[Node] | None
) -> tuple[int, ...]:
    if terminals is None:
        return tuple(numbers.values())
    # A string would be taken apart into one-letter terminals.
    if isinstance(terminals, str | bytes) or not isinstance(terminals, Iterable):
        raise InputError(f"terminals must be a list of nodes, such as [{quoted(terminals)}]")
    found = []
    for terminal in terminals:
        try:
            found.append(numbers[terminal])
        except (KeyError, TypeError):
            raise unknown_node(terminal, numbers) from None
    if not found:
        raise InputError("the list of terminals is empty; leave it out to mean all nodes")
    return tuple(dict.fromkeys(found))
