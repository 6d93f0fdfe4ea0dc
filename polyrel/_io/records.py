"""What a parser finds in a file, and the graph that it stands for."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

import networkx as nx

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Graph

Attributes = dict[str, Any]


class NodeRecord(NamedTuple):
    id: Hashable
    attributes: Attributes
    line: int


class EdgeRecord(NamedTuple):
    source: Hashable
    target: Hashable
    attributes: Attributes
    line: int


@dataclass
class Records:
    """A file's content, before nodes are named."""

    nodes: list[NodeRecord] = field(default_factory=list)
    edges: list[EdgeRecord] = field(default_factory=list)
    attributes: Attributes = field(default_factory=dict)
    directed: bool = False

    @classmethod
    def of_edges(cls, edges: list[EdgeRecord]) -> "Records":
        """For the formats in which a node exists by being the end of an edge."""
        lines = {end: edge.line for edge in edges for end in (edge.source, edge.target)}
        return cls([NodeRecord(name, {"label": name}, line) for name, line in lines.items()], edges)

    def to_graph(self) -> Graph:
        """Name nodes by label where all labels differ, else by id. Every edge is kept."""
        if not self.nodes:
            raise InputError("no nodes or edges found")
        labels = [node.attributes.get("label") for node in self.nodes]
        labelled = all(isinstance(label, str | int | float) and label != "" for label in labels)
        by_label = labelled and len(set(labels)) == len(labels)

        graph: Graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        graph.graph.update(self.attributes)
        names: dict[Hashable, Hashable] = {}
        for node, label in zip(self.nodes, labels, strict=True):
            if node.id in names:
                raise line_error(node.line, f"a second node has the id {quoted(node.id)}")
            names[node.id] = label if by_label else node.id
            graph.add_nodes_from([(names[node.id], {**node.attributes, "id": node.id})])
        for source, target, attributes, line in self.edges:
            for end in (source, target):
                if end not in names:
                    raise line_error(line, f"the edge ends at {quoted(end)}, which is no node's id")
            graph.add_edges_from([(names[source], names[target], attributes)])
        return graph


def line_error(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


def lossless_real(text: str) -> float | Decimal:
    """A float where it prints as the same decimal, and a `Decimal` where it would lose digits."""
    try:
        exact = Decimal(text)
    except InvalidOperation:
        raise ValueError(text) from None
    nearest = float(text)
    return nearest if not exact.is_finite() or Decimal(repr(nearest)) == exact else exact
