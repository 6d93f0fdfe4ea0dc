"""What an engine says that it can do."""

from dataclasses import dataclass
from typing import Literal

import networkx as nx

from polyrel._checking.case import Case
from polyrel._errors import InputError, counted, quoted
from polyrel._problem.values import whole_number


@dataclass(frozen=True, kw_only=True)
class Supports:
    """The questions that an engine takes. By default: simple undirected graphs, any terminals.

    Attributes
    ----------
    terminals
        ``"any"`` for two or more, ``"two"`` or ``"all"``.
    parallel_edges, loops, disconnected
        Whether graphs may have them, or be so. With parallel edges, every graph is a multigraph.
    directed
        Every graph is directed, and unless there are sources, the first terminal is the source.
    sources, failing_nodes
        The engine also gets ``sources=``, a list, or ``node_p=``, a dict of every node.
    distinct_p
        Whether edges may differ in their probabilities.
    most_edges
        The largest graph that it takes.
    """

    terminals: Literal["any", "two", "all"] = "any"
    parallel_edges: bool = False
    loops: bool = False
    disconnected: bool = True
    directed: bool = False
    sources: bool = False
    failing_nodes: bool = False
    distinct_p: bool = True
    most_edges: int | None = None

    def __post_init__(self) -> None:
        if self.terminals not in ("any", "two", "all"):
            raise InputError(f"terminals is 'any', 'two' or 'all', not {quoted(self.terminals)}")
        if self.most_edges is not None:
            whole_number(self.most_edges, "most_edges")

    def _admits(self, case: Case) -> bool:
        return not self._objection(case)

    def _objection(self, case: Case) -> str | None:
        """What the case has that the engine does not take."""
        ends = [link[:2] if case.directed else frozenset(link[:2]) for link in case.links]
        counts = {"any": len(case.terminals), "two": 2, "all": case.nodes}
        if not case.links:
            return "a network with no edges"
        if not len(case.terminals) == counts[self.terminals] >= 2:
            return counted(len(case.terminals), "terminal")
        if len(case.links) > (self.most_edges or len(case.links)):
            return f"more than {self.most_edges} edges"
        if not self.parallel_edges and len(set(ends)) < len(ends):
            return "parallel edges"
        if not self.loops and any(u == v for u, v, _ in case.links):
            return "loops"
        if not self.distinct_p and len({p for _, _, p in case.links}) > 1:
            return "edges that differ in p"
        if not self.disconnected and not nx.is_connected(case.graph.to_undirected()):
            return "a disconnected network"
        return None
