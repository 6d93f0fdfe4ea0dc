"""What can reach what: while every edge works, or in one given state."""

from collections.abc import Callable, Iterable
from functools import partial

from polyrel._criteria.adjacency import ahead, behind
from polyrel._criteria.criterion import Network, Outcomes
from polyrel._problem.problem import Problem


def viable_sources(problem: Problem) -> tuple[int, ...]:
    """The sources that can reach every terminal."""
    exits, terminals = ahead(problem.ends, problem.directed), set(problem.terminals)
    if not problem.directed:
        component = exits.hops_from(problem.terminals[:1])
        joined = terminals <= component.keys()
        return tuple(source for source in problem.sources if joined and source in component)
    return tuple(s for s in problem.sources if terminals <= exits.hops_from([s]).keys())


def all_reached(problem: Problem) -> bool:
    """Whether each terminal can be reached by some source."""
    reached = ahead(problem.ends, problem.directed).hops_from(problem.sources)
    return all(terminal in reached for terminal in problem.terminals)


def usable_edges(problem: Problem, sources: tuple[int, ...]) -> list[int]:
    """The edges, other than loops, that lead from one of `sources` towards a terminal."""
    edges = [edge for edge, (u, v) in enumerate(problem.grounded_ends) if u != v]
    if not problem.directed:
        return edges
    tails = ahead(problem.ends, True).hops_from(sources)
    pooled = problem.pooled_sources
    heads = set(behind(problem.ends, True).hops_from(set(problem.terminals) - pooled))
    if len(sources) == 1 or pooled:
        heads -= {*sources}
    return [e for e in edges if problem.ends[e][0] in tails and problem.ends[e][1] in heads]


def criterion_edges(problem: Problem) -> list[int]:
    """The edges that the criterion itself calls usable, from any source."""
    edges = [edge for edge, (u, v) in enumerate(problem.grounded_ends) if u != v]
    links, pooled = [problem.grounded_ends[edge] for edge in edges], problem.pooled_sources
    usable, criterion = set[int](), problem.acting_criterion
    for source in problem.sources[:1] if pooled else problem.sources:
        terminals = frozenset(problem.terminals) - pooled - {source}
        usable.update(criterion.usable(Network(links, problem.directed, terminals, (source,))))
        if len(usable) == len(links):
            break
    return [edges[position] for position in sorted(usable)]


def works_if(problem: Problem, is_up: Callable[[int], bool]) -> bool:
    """Whether the network meets its criterion, given whether each component works."""

    def reached(hops: dict[int, int], most: float) -> list[int]:
        return [node in hops and hops[node] <= most for node in range(len(problem.nodes))]

    each_hops = (
        hops_if(problem, starts, is_up)
        for starts in ([problem.sources] if problem.pooled_sources else zip(problem.sources))
    )
    up = [all(map(is_up, causes)) for causes in problem.node_causes]
    outcomes = (Outcomes(1, problem.terminals, partial(reached, hops), up) for hops in each_hops)
    return any(map(problem.criterion.holds, outcomes))


def hops_if(
    problem: Problem, starts: Iterable[int], is_up: Callable[[int], bool]
) -> dict[int, int]:
    """The nodes that some of the `starts` reach, with the fewest links by which they do."""
    links = (
        ends
        for edge, (ends, causes) in enumerate(zip(problem.ends, problem.edge_causes, strict=True))
        if is_up(edge) and all(map(is_up, causes))
    )
    working = [node for node in starts if all(map(is_up, problem.node_causes[node]))]
    return ahead(list(links), problem.directed).hops_from(working)
