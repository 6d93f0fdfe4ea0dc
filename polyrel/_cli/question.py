"""From the words on a command line to a question for the library."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import networkx as nx

from polyrel._api.functions import build_diagram
from polyrel._cli.chances import ChanceOptions, Chances, stated_node_p
from polyrel._cli.nodes import find_node
from polyrel._cli.terminal import warn
from polyrel._errors import InputError, quoted
from polyrel._io.named import USAGES, named_graph
from polyrel._io.reader import read_network
from polyrel._problem.problem import Graph, Node

if TYPE_CHECKING:
    from polyrel._studies.table import Study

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
    chance_options: ChanceOptions
    states_chances: bool  # whether any option is about probabilities

    @classmethod
    def load(
        cls,
        network: str,
        terminals: tuple[str, ...],
        sources: tuple[str, ...],
        order: str,
        memory_limit: str | None,
        **others: Any,
    ) -> "Question":
        """The `others` are the fields of `ChanceOptions`, and the keywords of `read_network`."""
        typed = ChanceOptions(**{k: others.pop(k) for k in ChanceOptions._fields if k in others})
        reading = {keyword: value for keyword, value in others.items() if value}
        graph = _load_graph(network, reading)
        targets, origins = (
            list(dict.fromkeys(find_node(graph, word) for word in words))
            for words in (terminals, sources)
        )
        if graph.is_directed() and not origins:
            if not targets:
                raise InputError(f"{network} is directed, so it needs a source; name one with -s")
            origins = targets[:1]
        _warn_if_trivial(graph, targets or list(graph), origins)
        stated = typed != ChanceOptions() or any(key.endswith("_column") for key in reading)
        return cls(
            network, graph, targets or None, origins or None, order, memory_limit, typed, stated
        )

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

    def study(self, ranges: tuple[str, ...]) -> "Study":
        from polyrel._cli.ranges import read_ranges
        from polyrel._studies.table import study

        values, chances = read_ranges(ranges), self.chances()
        diagram = self.put_to(build_diagram, node_p=chances.node_p)
        return study(diagram, values, **chances.arguments)

    def node_p(self) -> dict[Node, object]:
        return stated_node_p(self.graph, self.chance_options.node_p)

    def chances(self) -> Chances:
        return Chances.read(self.graph, self.chance_options)


def _load_graph(network: str, reading: dict[str, Any]) -> Graph:
    if not os.path.isfile(network) and (graph := named_graph(network)) is not None:
        for keyword in reading:
            flag = "--" + keyword.replace("_", "-")
            raise InputError(f"{network} is a named graph, and {flag} is for files")
        return graph
    if not os.path.exists(network):
        raise InputError(f"{network}: no such file, and no named graph ({USAGES})")
    return read_network(network, **reading)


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
