"""Questions that a saved result can answer, with nothing built again."""

from dataclasses import dataclass
from typing import NoReturn

import networkx as nx
from gmpy2 import mpq

from polyrel._api.diagram import Diagram
from polyrel._cli.flags.criterion_flags import stated
from polyrel._cli.flags.request import Request
from polyrel._cli.question import Question
from polyrel._enclosures.enclosure import Certified
from polyrel._errors import InputError, counted
from polyrel._io.failure_data.layers import Typed
from polyrel._io.reading import Reading
from polyrel._io.table_kinds.groups import StatedGroup, StatedGroups, give_failure_data
from polyrel._io.text import naming_errors
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.problem import Graph, Problem, new_graph
from polyrel._problem.values import Value
from polyrel._saved.saved import restore


def saved_question(request: Request, content: bytes, traced: bool) -> Question:
    with naming_errors(request.network):
        saved = restore(content, request.memory_limit)
    if isinstance(saved, Diagram) and saved._problem.shares_p and (p := request.typed.p):
        typed = request.typed._replace(p=None)  # it is for all that fail, and not for the links
        request = request._replace(typed=typed, settings=(*request.settings, f"p={p}"))
    # For a polynomial, one link stands for all.
    graph = _graph(saved._problem) if isinstance(saved, Diagram) else nx.path_graph(2)
    groups = _groups(saved._problem) if isinstance(saved, Diagram) else {}
    reading = Reading.of_graph(graph, request.network, request.reading, request.typed, traced)
    give_failure_data(groups, None, request.reading, reading.failures)
    if isinstance(saved, ReliabilityPolynomial):
        return _SavedPolynomial(request, reading, graph, saved=saved)
    terminals = None if saved.terminals == tuple(graph) else list(saved.terminals)
    usual = saved.terminals if "survivors" in saved.criterion else saved.terminals[:1]
    implied = saved.sources == usual and not graph.is_directed()
    sources = None if implied else list(saved.sources)
    criterion = stated(saved.criterion)
    return _SavedDiagram(
        request, reading, graph, terminals, sources, criterion, groups, saved=saved
    )


def _graph(problem: Problem) -> Graph:
    keyed = any(len(edge) > 2 for edge in problem.edges)
    graph = new_graph(directed=problem.directed, multigraph=keyed)
    nodes = zip(problem.nodes, problem.stated_node_probabilities, strict=True)
    graph.add_nodes_from((node, {} if p is None else {"p": p}) for node, p in nodes)
    for edge, p in zip(problem.edges, problem.stated_probabilities, strict=True):
        graph.add_edge(*edge, **{} if p is None else {"p": p})
    return graph


def _groups(problem: Problem) -> StatedGroups:
    groups = {}
    for name, edges, nodes, p in problem.groups:
        members = [*(problem.edges[n] for n in edges), *(problem.nodes[n] for n in nodes)]
        groups[name] = StatedGroup(members, {"p": p}, str(name))
    return groups


def _require_no_method(name: str, method: str) -> None:
    if method != "auto":
        raise InputError(f"{name} is a saved result, and --method is for networks")


@dataclass(frozen=True, kw_only=True)
class _SavedDiagram(Question):
    is_saved = True

    saved: Diagram

    def diagram(self, method: str = "auto") -> Diagram:
        _require_no_method(self.name, method)
        failing = tuple(sorted(map(self.saved._problem.node_number, self.node_p())))
        return Diagram(self.saved._built.with_failing(failing))

    def polynomial(self, method: str = "auto") -> ReliabilityPolynomial:
        _require_no_method(self.name, method)
        if self.saved._problem.shares_p:
            return self.saved.polynomial()
        return Diagram(self.saved._built.with_failing(())).polynomial()

    def value(self, method: str) -> Value:
        return self.diagram(method).reliability(**self.numbers())

    def certified(self, method: str, digits: int, time_limit: float | None) -> Certified:
        return self.diagram(method).certified(
            digits=digits, time_limit=time_limit, **self.numbers()
        )

    def put_to(self, *_: object, **__: object) -> NoReturn:
        raise InputError(f"{self.name} is a saved result, and this needs the network's own file")


@dataclass(frozen=True, kw_only=True)
class _SavedPolynomial(Question):
    is_saved = True

    saved: ReliabilityPolynomial

    def heading(self) -> str:
        return f"{self.name}: a saved polynomial of {counted(self.saved.edge_count, 'component')}"

    def described(self) -> dict[str, object]:
        return {"network": self.name, "edges": self.saved.edge_count}

    def polynomial(self, method: str = "auto") -> ReliabilityPolynomial:
        _require_no_method(self.name, method)
        return self.saved

    def value(self, method: str) -> Value:
        typed, value = self.request.typed, self.polynomial(method)(self.graph[0][1].get("p", "p"))
        of_links = Typed(p=typed.p, mtbf=typed.mtbf, mttr=typed.mttr)
        if typed != of_links or self.request.settings or not isinstance(value, mpq):
            raise InputError(
                f"{self.name} is a saved polynomial; it takes one number, as in -p 0.99, "
                "or --mtbf and --mttr"
            )
        return value

    def put_to(self, *_: object, **__: object) -> NoReturn:
        raise InputError(
            f"{self.name} is a saved polynomial, and this needs a network or a diagram"
        )

    assignment = put_to
