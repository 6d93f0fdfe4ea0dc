"""Cases made from the user's own networks."""

import random
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from polyrel._checking.case import Case, Question
from polyrel._checking.criteria_of_cases import as_supported
from polyrel._checking.supports import Supports
from polyrel._errors import InputError, quoted
from polyrel._problem.demands import stated_sources
from polyrel._problem.probabilities import Given, Probabilities
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._problem.values import Probability

Networks: TypeAlias = Graph | Iterable[Graph | tuple[Graph, Iterable[Node] | None]]
OneOrMore: TypeAlias = Probability | Iterable[Probability] | None

_USUAL_P = ("0.999", "0.99")


class OwnNetwork(NamedTuple):
    """Without `terminals`, they are chosen to suit the engine."""

    name: str
    graph: Graph
    terminals: list[Node] | None = None


def own_networks(networks: Networks) -> list[OwnNetwork]:
    """From the argument of `check_engine`."""
    if isinstance(networks, str) or not isinstance(networks, Iterable):
        raise InputError(f"networks is a list of graphs, not {quoted(networks)}")
    found = []
    entries: Iterable[Any] = [networks] if isinstance(networks, nx.Graph) else networks
    for number, entry in enumerate(entries, 1):
        paired = isinstance(entry, tuple) and len(entry) == 2
        graph, terminals = entry if paired else (entry, None)
        problem = Problem.from_graph(graph, terminals, sources=graph)
        stated = [problem.nodes[node] for node in problem.terminals] if paired else None
        found.append(OwnNetwork(str(graph.name or f"network {number}"), graph, stated))
    if not found:
        raise InputError("networks is empty; leave it out for the usual suite")
    return found


def own_cases(
    networks: Iterable[OwnNetwork],
    supports: Supports,
    p: OneOrMore,
    question: Question = "reliability",
    seed: int = 0,
) -> list[Case]:
    """Each network at each probability, the smallest first."""
    supports._check(question)
    values = (
        None if p is None else [p] if isinstance(p, str) or not isinstance(p, Iterable) else [*p]
    )
    if values == []:
        raise InputError("p is empty; leave it out for the networks' own probabilities")
    cases: list[Case] = []
    for network in networks:
        try:
            cases += _cases_of(network, supports, values, question, seed)
        except InputError as error:
            raise InputError(f"{network.name}: {error}") from None
    return sorted(cases, key=lambda case: len(case.links))


def _cases_of(
    network: OwnNetwork,
    supports: Supports,
    values: list[Probability] | None,
    question: Question,
    seed: int,
) -> Iterator[Case]:
    problem = Problem.from_graph(network.graph, network.terminals, sources=network.graph)
    if problem.directed != supports.directed:
        kinds = ("directed", "undirected")[:: 1 if problem.directed else -1]
        raise InputError("it is {}, and the engine takes {} networks".format(*kinds))
    has_own = any(p is not None for p in problem.stated_probabilities)
    choices = _terminals(problem, supports) if network.terminals is None else [problem.terminals]
    sources = None
    if question == "supply":  # the nodes that come with the graph are then its sources
        choices = [tuple(range(len(problem.nodes)))]
        sources = tuple(map(problem.node_number, network.terminals or _marked(network.graph)))
    for value in values or ((None,) if has_own else _USUAL_P):
        probabilities = Probabilities.read(problem, Given(value, None, None))
        if probabilities.symbolic:
            raise InputError("every probability must be a number")
        edge_p, node_p, _ = probabilities.by_kind()
        every_node_p = tuple(float(node_p.get(node, 1)) for node in range(len(problem.nodes)))
        kind = "its own p" if value is None else f"p = {value}"
        for terminals in choices:
            case = Case(
                f"{network.name}, {len(terminals)} terminals, {kind}",
                len(problem.nodes),
                tuple((u, v, float(p)) for (u, v), p in zip(problem.ends, edge_p, strict=True)),
                terminals,
                sources or (terminals[:1] if supports.sources else None),
                every_node_p if supports.failing_nodes else None,
                supports.directed,
                supports.parallel_edges,
            )
            case = as_supported(case, supports, question, random.Random(seed), None)
            if objection := supports._objection(case):
                raise InputError(f"the engine is not said to take {objection}")
            yield case


def _marked(graph: Graph) -> list[Node]:
    """The sources that its attributes mark, or else its first node."""
    try:
        return stated_sources(graph)
    except InputError:
        return list(graph)[:1]


def _terminals(problem: Problem, supports: Supports) -> list[tuple[int, ...]]:
    """Every node, or two that are far apart, or both."""
    graph: nx.Graph[int] = nx.DiGraph(problem.ends) if problem.directed else nx.Graph(problem.ends)
    graph.add_node(0)

    def farthest(node: int) -> int:
        return int(list(nx.single_source_shortest_path_length(graph, node))[-1])

    start = 0 if problem.directed else farthest(problem.ends[0][0] if problem.ends else 0)
    end = farthest(start)
    pair = (start, end) if end != start else problem.terminals[:2]
    choices = {"all": [problem.terminals], "two": [pair], "any": [problem.terminals, pair]}
    return choices[supports.terminals]
