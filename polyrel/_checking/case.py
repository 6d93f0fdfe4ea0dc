"""One question for an engine, and what is known of its answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from polyrel._api.functions import reliability, reliability_polynomial
from polyrel._checking.truth import Truth, enclosures, is_exact_value_in_reach
from polyrel._polynomial.display import write_number
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.problem import Edge, Graph, new_graph

Link = tuple[int, int, float]  # its ends, and the probability that it works

_MOST_PRINTED_LINKS = 200


@dataclass(frozen=True, repr=False)
class Case:
    """A network on the nodes 0 to ``nodes - 1``. A small one prints as code to paste into a test.

    `sources`, and `node_p` with a probability for each node, are None if the engine takes none.
    """

    name: str
    nodes: int
    links: tuple[Link, ...]
    terminals: tuple[int, ...]
    sources: tuple[int, ...] | None = None
    node_p: tuple[float, ...] | None = None
    directed: bool = False
    multigraph: bool = False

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
        return reliability_polynomial(self.graph, self.terminals, sources=self.sources)

    def ask(self, engine: Callable[..., Any]) -> Any:
        """Call an engine as `check_engine` does."""
        graph, p = self._built()
        return engine(graph, list(self.terminals), p, **self._keywords())

    def __repr__(self) -> str:
        if not self._printable:
            return f"<Case {self.name!r}: {self.nodes} nodes, {len(self.links)} edges>"
        graph, p = self._built()
        keywords = "".join(f", {key}={value!r}" for key, value in self._keywords().items())
        lines = [
            f"G = nx.empty_graph({self.nodes}, nx.{type(graph).__name__})",
            f"p = {p!r}",
            "G.add_edges_from(p)",
            f"found = engine(G, {list(self.terminals)}, p{keywords})",
            f"exact = {float(self.reliability)!r}  # {write_number(self.reliability, brief=True)}",
        ]
        return "\n".join(lines)

    @cached_property
    def _exact(self) -> bool:
        """Whether `reliability` is in reach."""
        return is_exact_value_in_reach(self._question())

    @property
    def _printable(self) -> bool:
        return len(self.links) <= _MOST_PRINTED_LINKS and self._exact

    def _truths(self, time_limit: float) -> Iterator[Truth]:
        """The exact value, or else ever narrower bounds."""
        if self._exact:
            return iter([Truth(self.reliability, self.reliability)])
        return map(Truth.of, enclosures(self._question(), time_limit))

    def _question(self) -> dict[str, Any]:
        """As the arguments of polyrel's own functions."""
        graph, p = self._built()
        return {
            "G": graph,
            "terminals": self.terminals,
            "p": {edge: mpq(value) for edge, value in p.items()},
            "sources": self.sources,
            "node_p": dict(enumerate(map(mpq, self.node_p or ()))),
        }

    def _keywords(self) -> dict[str, object]:
        keywords: dict[str, object] = {}
        if self.sources is not None:
            keywords["sources"] = list(self.sources)
        if self.node_p is not None:
            keywords["node_p"] = dict(enumerate(self.node_p))
        return keywords

    def _built(self) -> tuple[Graph, dict[Edge, float]]:
        graph = new_graph(directed=self.directed, multigraph=self.multigraph)
        graph.add_nodes_from(range(self.nodes))
        p: dict[Edge, float] = {}
        for u, v, value in self.links:
            ends = (u, v) if self.directed else (min(u, v), max(u, v))
            key: Any = graph.add_edge(*ends)
            p[(*ends, key) if self.multigraph else ends] = value
        return graph, p
