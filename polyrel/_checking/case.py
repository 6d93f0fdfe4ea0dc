"""One question for an engine, and what is known of its answer."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.functions import reliability, reliability_polynomial
from polyrel._api.importance import birnbaum
from polyrel._api.supply import supply
from polyrel._checking.truth import Question as Question
from polyrel._checking.truth import Truth, enclosures, is_exact_value_in_reach
from polyrel._polynomial.display import write_number
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.problem import Edge, Graph, new_graph

Link = tuple[int, int, float]  # its ends, and the probability that it works

_MOST_PRINTED_LINKS = 200


class Group(NamedTuple):
    """Links, by their places, and nodes that fail together, unless it is spared."""

    edges: tuple[int, ...]
    nodes: tuple[int, ...]
    p: float


@dataclass(frozen=True, repr=False)
class Case:
    """A network on the nodes 0 to ``nodes - 1``. A small one prints as code to paste into a test.

    `sources`, and `node_p` with a probability for each node, are None if the engine takes none, and
    so are `groups` and the criterion's keywords. For supply, all nodes are terminals.
    """

    name: str
    nodes: int
    links: tuple[Link, ...]
    terminals: tuple[int, ...]
    sources: tuple[int, ...] | None = None
    node_p: tuple[float, ...] | None = None
    directed: bool = False
    multigraph: bool = False
    groups: tuple[Group, ...] | None = None
    fed_by: str | None = None
    max_hops: int | None = None
    at_least: int | None = None
    survivors: bool | None = None
    question: Question = "reliability"

    @property
    def graph(self) -> Graph:
        """A new copy each time."""
        return self._built()[0]

    @property
    def p(self) -> dict[Edge, float]:
        """Each edge's probability, under the name that ``graph.edges`` gives it."""
        return self._built()[1]

    @cached_property
    def reliability(self) -> mpq:
        """The exact value at these very doubles, not at the decimals that they print as."""
        return reliability(**self._question())

    @cached_property
    def polynomial(self) -> ReliabilityPolynomial:
        criterion = self._criterion()
        return reliability_polynomial(self.graph, self.terminals, sources=self.sources, **criterion)

    @cached_property
    def supply(self) -> dict[int, mpq]:
        """For each node, the exact probability that some source reaches it."""
        asked = self._question()
        shared = {name: asked[name] for name in ("p", "node_p", "groups")}
        found: Any = supply(asked["G"], self.sources or self.terminals[:1], **shared).reliability
        return dict(found)

    @cached_property
    def birnbaum(self) -> dict[Edge, mpq]:
        """Each edge's exact measure, under its name in `p`."""
        found = birnbaum(**self._question())
        return {edge: found[edge] for edge in self.p}

    def ask(self, engine: Callable[..., Any]) -> Any:
        """Call an engine as `check_engine` does."""
        graph, p = self._built()
        return engine(graph, self._second_argument(), p, **self._keywords())

    def __repr__(self) -> str:
        if not self._printable:
            return f"<Case {self.name!r}: {self.nodes} nodes, {len(self.links)} edges>"
        graph, p = self._built()
        keywords = "".join(f", {key}={value!r}" for key, value in self._keywords().items())
        lines = [
            f"G = nx.empty_graph({self.nodes}, nx.{type(graph).__name__})",
            f"p = {p!r}",
            "G.add_edges_from(p)",
            f"found = engine(G, {self._second_argument()}, p{keywords})",
            f"exact = {self._written_truth()}",
        ]
        return "\n".join(lines)

    @cached_property
    def _exact(self) -> bool:
        """Whether `reliability` is in reach."""
        return is_exact_value_in_reach(self._question())

    @property
    def _printable(self) -> bool:
        return len(self.links) <= _MOST_PRINTED_LINKS and self._exact

    def _written_truth(self) -> str:
        if self.question == "reliability":
            return f"{float(self.reliability)!r}  # {write_number(self.reliability, brief=True)}"
        return repr({key: float(value) for key, value in getattr(self, self.question).items()})

    def _figures(self) -> list[Any]:
        """The nodes or the edges that the question is about; or None, for the whole network."""
        if self.question == "reliability":
            return [None]
        return list(range(self.nodes) if self.question == "supply" else self.p)

    def _values(self) -> list[mpq]:
        """The exact value of each figure."""
        found = getattr(self, self.question)
        return [found] if self.question == "reliability" else list(found.values())

    def _truths(self, time_limit: float, most_digits: float | None = None) -> Iterator[list[Truth]]:
        """The exact figures, or else ever narrower bounds. Few digits are quicker as bounds."""
        if self._printable if most_digits else self._exact:
            return iter([[Truth(value, value) for value in self._values()]])
        return enclosures(self.question, self._question(), time_limit, most_digits or math.inf)

    def _question(self) -> dict[str, Any]:
        """As the arguments of polyrel's own functions."""
        graph, p = self._built()
        return {
            "G": graph,
            "terminals": self.terminals,
            "p": {edge: mpq(value) for edge, value in p.items()},
            "sources": self.sources,
            "node_p": dict(enumerate(map(mpq, self.node_p or ()))),
            "groups": {name: (own, mpq(spared)) for name, (own, spared) in self._groups().items()},
            **self._criterion(),
        }

    def _criterion(self) -> dict[str, Any]:
        names = ("fed_by", "max_hops", "at_least", "survivors")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def _groups(self) -> dict[str, tuple[list[object], float]]:
        names = list(self.p) if self.groups else []
        return {
            f"g{number}": ([*(names[edge] for edge in edges), *nodes], p)
            for number, (edges, nodes, p) in enumerate(self.groups or ())
        }

    def _second_argument(self) -> list[int]:
        return list(self.sources or () if self.question == "supply" else self.terminals)

    def _keywords(self) -> dict[str, object]:
        keywords: dict[str, object] = {}
        if self.sources is not None and self.question != "supply":
            keywords["sources"] = list(self.sources)
        if self.node_p is not None:
            keywords["node_p"] = dict(enumerate(self.node_p))
        if self.groups is not None:
            keywords["groups"] = self._groups()
        return keywords | self._criterion()

    def _built(self) -> tuple[Graph, dict[Edge, float]]:
        graph = new_graph(directed=self.directed, multigraph=self.multigraph)
        graph.add_nodes_from(range(self.nodes))
        p: dict[Edge, float] = {}
        for u, v, value in self.links:
            ends = (u, v) if self.directed else (min(u, v), max(u, v))
            key: Any = graph.add_edge(*ends)
            p[(*ends, key) if self.multigraph else ends] = value
        return graph, p
