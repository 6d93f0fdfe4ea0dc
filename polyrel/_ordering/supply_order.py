"""Which edges can bring supply to a node, and their order."""

from collections.abc import Callable

from polyrel._ordering.blocks import Part
from polyrel._ordering.nesting import search_order, sources_apart
from polyrel._ordering.plan import Order, fixed_order
from polyrel._ordering.reach import hops_if
from polyrel._ordering.search import Aim, around_groups
from polyrel._problem.problem import Problem


def supplied_nodes(problem: Problem, works: Callable[[int], bool]) -> set[int]:
    """Those that some source reaches, given whether each component works."""
    return set(hops_if(problem, problem.sources, works))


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
    apart = sources_apart(problem, sources)
    return around_groups(part._replace(edges=search_order(part, apart, aim)), apart, aim)
