"""From the words on a command line to a question for the library."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import networkx as nx

from polyrel._cli.terminal import warn
from polyrel._errors import InputError, quoted
from polyrel._io.named import USAGES, named_graph
from polyrel._io.reader import read_network
from polyrel._problem.probabilities import edge_probabilities
from polyrel._problem.problem import Graph, Node, Problem, unknown_node

_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Question:
    """One network, its terminals (None for all) and sources, and how to go about it."""

    name: str
    graph: Graph
    terminals: list[Node] | None
    sources: list[Node] | None
    order: str
    memory_limit: str | None

    @classmethod
    def load(
        cls,
        network: str,
        terminals: tuple[str, ...],
        sources: tuple[str, ...],
        directed: bool,
        order: str,
        file_format: str | None,
        memory_limit: str | None,
    ) -> "Question":
        graph = _load_graph(network, file_format, directed)
        targets, origins = (
            list(dict.fromkeys(_find_node(graph, word) for word in words))
            for words in (terminals, sources)
        )
        if graph.is_directed() and not origins:
            if not targets:
                raise InputError(f"{network} is directed, so it needs a source; name one with -s")
            origins = targets[:1]
        _warn_if_trivial(graph, targets or list(graph), origins)
        return cls(network, graph, targets or None, origins or None, order, memory_limit)

    def put_to(self, function: Callable[..., _Answer], **arguments: object) -> _Answer:
        """Call one of the library's functions."""
        return function(
            self.graph,
            self.terminals,
            sources=self.sources,
            order=self.order,
            memory_limit=self.memory_limit,
            **arguments,
        )

    def require_numbers(self, p: str | None, default_p: str | None) -> None:
        problem = Problem.from_graph(self.graph, self.terminals, self.sources)
        if not isinstance(edge_probabilities(problem, p, default_p), list):
            raise InputError(
                f"no numeric probability for the links of {self.name}; give one, as in -p 0.99"
            )


def _load_graph(network: str, file_format: str | None, directed: bool) -> Graph:
    if not os.path.isfile(network) and (graph := named_graph(network)) is not None:
        if directed:
            raise InputError(f"{network} is a named graph, and --directed is for files")
        return graph
    if not os.path.exists(network):
        raise InputError(f"{network}: no such file, and no named graph ({USAGES})")
    return read_network(network, format=file_format, directed=directed)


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


def _warn_if_trivial(graph: Graph, terminals: list[Node], sources: list[Node]) -> None:
    missed = []
    for source in sources or terminals[:1]:
        reached = nx.descendants(graph, source) | {source}
        if not (apart := [node for node in terminals if node not in reached]):
            if len(terminals) == 1 and terminals[0] in (sources or terminals):
                warn("one terminal alone is always connected, so the reliability is 1")
            return
        missed.append((source, apart[0]))
    source, terminal = map(quoted, missed[0])
    gap = f"leads from {source} to" if graph.is_directed() else f"joins {source} and"
    others = ", no other source reaches every terminal either" if len(missed) > 1 else ""
    warn(f"no path {gap} {terminal}{others}, so the reliability is 0")
