"""From the words on a command line to a question for the library."""

import os
from dataclasses import dataclass

import networkx as nx
from gmpy2 import mpq

from polyrel._api.functions import reliability, reliability_polynomial
from polyrel._cli.terminal import warn
from polyrel._errors import InputError, quoted
from polyrel._io.named import USAGES, named_graph
from polyrel._io.reader import read_network
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import edge_probabilities
from polyrel._problem.problem import Graph, Node, Problem, unknown_node


@dataclass(frozen=True)
class Question:
    """One network, the nodes to keep connected (None for all), and how to go about it."""

    name: str
    graph: Graph
    terminals: list[Node] | None
    order: str
    memory_limit: str | None

    @classmethod
    def load(
        cls,
        network: str,
        terminals: tuple[str, ...],
        order: str,
        file_format: str | None,
        memory_limit: str | None,
    ) -> "Question":
        graph = _load_graph(network, file_format)
        if graph.is_directed():
            raise InputError(f"{network} is directed, and only undirected networks are supported")
        nodes = list(dict.fromkeys(_find_node(graph, word) for word in terminals))
        _warn_if_trivial(graph, nodes or list(graph))
        return cls(network, graph, nodes or None, order, memory_limit)

    def polynomial(self) -> ReliabilityPolynomial:
        return reliability_polynomial(
            self.graph, self.terminals, order=self.order, memory_limit=self.memory_limit
        )

    def value(self, p: str | None, default_p: str | None) -> mpq:
        probabilities = edge_probabilities(Problem.from_graph(self.graph, None), p, default_p)
        if not isinstance(probabilities, list):
            raise InputError(
                f"no numeric probability for the links of {self.name}; give one, as in -p 0.99"
            )
        return reliability(
            self.graph,
            self.terminals,
            p,
            default_p=default_p,
            order=self.order,
            memory_limit=self.memory_limit,
        )


def _load_graph(network: str, file_format: str | None) -> Graph:
    if not os.path.isfile(network) and (graph := named_graph(network)) is not None:
        return graph
    if not os.path.exists(network):
        raise InputError(f"{network}: no such file, and no named graph ({USAGES})")
    return read_network(network, format=file_format)


def _find_node(graph: Graph, word: str) -> Node:
    """A node's name wins over another's label or id; ``id:7`` means the id alone."""
    spellings = {node: _spellings(node, data) for node, data in graph.nodes(data=True)}
    matches: list[Node] = [node for node in graph if str(node) == word] or [
        node for node in graph if word in spellings[node]
    ]
    if not matches:
        raise unknown_node(word, (name for names in spellings.values() for name in names))
    if len(matches) > 1:
        candidates = ", ".join(f"id:{graph.nodes[node]['id']}" for node in matches)
        raise InputError(f"{quoted(word)} could be any of {len(matches)} nodes; use {candidates}")
    return matches[0]


def _spellings(node: Node, attributes: dict[str, object]) -> list[str]:
    words = [str(node), *(str(attributes[key]) for key in ("label", "id") if key in attributes)]
    return [*words, f"id:{attributes['id']}"] if "id" in attributes else words


def _warn_if_trivial(graph: Graph, terminals: list[Node]) -> None:
    first, *others = terminals
    reached = nx.node_connected_component(graph, first)
    if apart := [node for node in others if node not in reached]:
        warn(f"no path joins {quoted(first)} and {quoted(apart[0])}, so the reliability is 0")
    elif not others:
        warn("one terminal alone is always connected, so the reliability is 1")
