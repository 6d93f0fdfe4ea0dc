"""Which edges can bring supply to a node, and their order."""

from collections.abc import Callable
from dataclasses import replace

from polyrel._ordering.blocks import Part
from polyrel._ordering.nesting import search_order, sources_apart
from polyrel._ordering.plan import Order, fixed_order
from polyrel._ordering.reach import hops_if
from polyrel._ordering.search import Aim, around_groups
from polyrel._ordering.two_way import Alike, with_links
from polyrel._problem.problem import Problem


def supplied_nodes(problem: Problem, works: Callable[[int], bool]) -> set[int]:
    """Those that some source reaches, given whether each component works."""
    return set(hops_if(problem, problem.sources, works))


def supply_order(problem: Problem, order: Order, aim: Aim, alike: Alike | None) -> Part:
    """The edges that can matter to a node that is no source."""
    sources, reached = set(problem.sources), supplied_nodes(problem, lambda _: True)
    useful = {
        edge
        for edge, (u, v) in enumerate(problem.ends)
        if u != v and u in reached and not sources.issuperset([v] if problem.directed else [u, v])
    }
    is_searched = isinstance(order, str) and order == "auto"
    edges = [e for e in fixed_order(problem, "given" if is_searched else order) if e in useful]
    part = Part(edges, frozenset(), problem.sources)
    part = with_links(replace(problem, fed_by="any"), part, alike)
    if not is_searched:
        return part
    part, apart = part._replace(sources=()), sources_apart(problem, sources)
    part = part._replace(edges=search_order(part, apart, aim))
    return part._replace(edges=around_groups(part, apart, aim))
