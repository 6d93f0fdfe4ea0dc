"""What an engine says that it can do."""

from dataclasses import dataclass
from typing import Literal

import networkx as nx

from polyrel._checking.case import Case
from polyrel._errors import InputError, counted, quoted
from polyrel._problem.values import whole_number
from polyrel._solving.methods import QUESTIONS

_CRITERIA = ("max_hops", "at_least", "survivors")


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
    groups, max_hops, at_least, survivors
        The engine also gets the keyword of that name, as `polyrel.reliability` takes it.
        `survivors` implies `failing_nodes`. It cannot go with `at_least`, so an engine that takes
        both gets ``survivors=False`` with that, and otherwise no `at_least`.
    fed_by
        True if the engine also gets ``fed_by=``, with either value; or the one value that it takes.
        It implies `sources`.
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
    groups: bool = False
    fed_by: bool | Literal["one", "any"] = False
    max_hops: bool = False
    at_least: bool = False
    survivors: bool = False

    def __post_init__(self) -> None:
        if self.terminals not in ("any", "two", "all"):
            raise InputError(f"terminals is 'any', 'two' or 'all', not {quoted(self.terminals)}")
        if self.most_edges is not None:
            whole_number(self.most_edges, "most_edges")
        if self.fed_by not in (True, False, "one", "any"):
            raise InputError(f"fed_by is True, False, 'one' or 'any', not {quoted(self.fed_by)}")
        for name in ("groups", *_CRITERIA):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(
                    f"{name} says if the engine takes it: True or False, not {quoted(value)}"
                )
        object.__setattr__(self, "sources", self.sources or bool(self.fed_by))
        object.__setattr__(self, "failing_nodes", self.failing_nodes or self.survivors)

    def _check(self, question: str) -> None:
        if question not in QUESTIONS:
            raise InputError(f"question is one of {', '.join(QUESTIONS)}, not {quoted(question)}")
        for name in _CRITERIA if question == "supply" else ():
            if getattr(self, name):
                raise InputError(
                    f"supply asks only whether each node is reached, so it has no {name}"
                )
        if question == "supply" and self.fed_by == "one":
            raise InputError("in supply, any source may feed a node")

    def _admits(self, case: Case) -> bool:
        return not self._objection(case)

    def _objection(self, case: Case) -> str | None:
        """What the case has that the engine does not take."""
        ends = [link[:2] if case.directed else frozenset(link[:2]) for link in case.links]
        counts = {"any": len(case.terminals), "two": 2, "all": case.nodes}
        if not case.links:
            return "a network with no edges"
        wanted = counts["all" if case.question == "supply" else self.terminals]
        if not len(case.terminals) == wanted >= 2:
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
