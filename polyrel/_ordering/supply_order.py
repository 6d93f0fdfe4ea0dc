"""Which edges can bring supply to a node, and their order."""

from collections.abc import Callable

import networkx as nx

from polyrel._ordering.blocks import Part
from polyrel._ordering.nesting import search_order, sources_apart
from polyrel._ordering.plan import Order, fixed_order
from polyrel._ordering.search import Aim
from polyrel._problem.problem import Problem


def supplied_nodes(problem: Problem, works: Callable[[int], bool]) -> set[int]:
    """Those that some source reaches, given whether each component works."""
    graph: nx.Graph[int] = nx.DiGraph() if problem.directed else nx.Graph()
    sources = [node for node in problem.sources if all(map(works, problem.node_causes[node]))]
    graph.add_nodes_from(sources)
    for edge, ends in enumerate(problem.ends):
        if works(edge) and all(map(works, problem.edge_causes[edge])):
            graph.add_edge(*ends)
    return {node for layer in nx.bfs_layers(graph, sources) for node in layer}


def supply_order(problem: Problem, order: Order, aim: Aim) -> list[int]:
    """The edges that can matter to a node that is no source."""
    sources, reached = set(problem.sources), supplied_nodes(problem, lambda _: True)
    useful = {
        edge
        for edge, (u, v) in enumerate(problem.ends)
        if u != v and u in reached and not sources.issuperset([v] if problem.directed else [u, v])
    }
    if not (isinstance(order, str) and order == "auto"):
        return [edge for edge in fixed_order(problem, order) if edge in useful]
    part = Part(sorted(useful), frozenset(), ())
    return search_order(part, sources_apart(problem, sources), aim)
