"""From the `order` argument to a plan that a builder can follow."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from polyrel._criteria.criterion import Shortcut
from polyrel._errors import InputError, quoted
from polyrel._ordering.bfs_dfs import breadth_first, depth_first
from polyrel._ordering.blocks import Part, as_one_part, relevant_blocks
from polyrel._ordering.frontiers import frontiers
from polyrel._ordering.merging import independent_parts
from polyrel._ordering.nesting import search_order, sources_apart
from polyrel._ordering.search import WHOLE, Aim, around_groups, block_order
from polyrel._ordering.two_way import Alike, with_links
from polyrel._problem.problem import Edge, Problem, is_unordered

Order = str | Iterable[Edge]

_FIXED_ORDERS: dict[str, Callable[[Problem], list[int]]] = {
    "bfs": breadth_first,
    "dfs": depth_first,
    "given": lambda problem: list(range(len(problem.edges))),
}


@dataclass(frozen=True)
class Plan:
    """Every edge in order, and the parts that must all work, one after another.

    An edge in no part cannot matter. If the network cannot work, `parts` is None.
    """

    order: list[int]
    parts: list[Part] | None
    largest_frontier: int
    searched: bool
    is_whole: bool = True  # only a hasty plan may leave parts out


def make_plan(problem: Problem, order: Order, aim: Aim = WHOLE, alike: Alike | None = None) -> Plan:
    """Follow `order` exactly; ``"auto"`` takes the blocks in turn and searches within each.

    Opposite arcs that are `alike` become one link. The plan then holds only for such probabilities.
    """
    blocks = relevant_blocks(problem)
    if searched := isinstance(order, str) and order == "auto":
        parts = [with_links(problem, block, alike) for block in blocks or ()]
        parts = list(_searched(parts, problem, aim))
        parts = independent_parts(problem, parts)
        if problem.groups:
            apart = sources_apart(problem, problem.pooled_sources)
            parts = [part._replace(edges=around_groups(part, apart, aim)) for part in parts]
        edges = [edge for part in parts for edge in part.edges]
        edges += sorted(set(range(len(problem.edges))).difference(edges))
    else:
        edges = fixed_order(problem, order)
        relevant = {edge for block in blocks or () for edge in block.edges}
        whole = [edge for edge in edges if edge in relevant]
        parts = [with_links(problem, as_one_part(problem, blocks, whole), alike)] if blocks else []
    count, parts = len(parts), [part for part in parts if not 0 < aim.hasty < len(part.edges)]
    sizes = (
        frontier.size
        for part in parts
        for frontier in frontiers([problem.grounded_ends[e] for e in part.edges], part.anchors)
    )
    largest = max(sizes, default=0)
    return Plan(edges, None if blocks is None else parts, largest, searched, len(parts) == count)


def _searched(parts: list[Part], problem: Problem, aim: Aim) -> Iterator[Part]:
    apart = sources_apart(problem, problem.pooled_sources)
    for part in parts:
        # Most parts are known to have no cut nodes, and looking for them takes time.
        if len(part.sources) > 1 or not problem.allows(Shortcut.BLOCKS):
            yield part._replace(edges=search_order(part, apart, aim))
        else:
            yield part._replace(edges=block_order(part, problem, aim))


def fixed_order(problem: Problem, order: Order) -> list[int]:
    if isinstance(order, str) and order in _FIXED_ORDERS:
        return _FIXED_ORDERS[order](problem)
    if isinstance(order, str) or not isinstance(order, Iterable):
        names = ", ".join(["auto", *_FIXED_ORDERS])
        raise InputError(f"unknown order {quoted(order)}; use {names} or a list of edges")
    if is_unordered(order):
        raise InputError("a set of edges has no order; give a list")
    edges = [problem.edge_number(edge) for edge in order]
    times = Counter(edges)
    if repeated := [edge for edge in times if times[edge] > 1]:
        raise InputError(f"the order repeats {problem.describe_edges(repeated)}")
    if missing := [edge for edge in range(len(problem.edges)) if edge not in times]:
        raise InputError(f"the order leaves out {problem.describe_edges(missing)}")
    return edges
