"""What can reach what while every edge works."""

from collections.abc import Iterable

from polyrel._problem.problem import Problem


def viable_sources(problem: Problem) -> tuple[int, ...]:
    """The sources that can reach every terminal."""
    ahead = _neighbours(problem, forwards=True)
    if not problem.directed:
        component = _reached(ahead, problem.terminals[:1])
        joined = component.issuperset(problem.terminals)
        return tuple(source for source in problem.sources if joined and source in component)
    return tuple(s for s in problem.sources if _reached(ahead, [s]).issuperset(problem.terminals))


def all_reached(problem: Problem) -> bool:
    """Whether each terminal can be reached by some source."""
    reached = _reached(_neighbours(problem, forwards=True), problem.sources)
    return reached.issuperset(problem.terminals)


def usable_edges(problem: Problem, sources: tuple[int, ...]) -> list[int]:
    """The edges, other than loops, that lead from one of `sources` towards a terminal."""
    edges = [edge for edge, (u, v) in enumerate(problem.grounded_ends) if u != v]
    if not problem.directed:
        return edges
    tails = _reached(_neighbours(problem, forwards=True), sources)
    pooled = problem.pooled_sources
    heads = _reached(_neighbours(problem, forwards=False), set(problem.terminals) - pooled)
    if len(sources) == 1 or pooled:
        heads -= {*sources}
    return [e for e in edges if problem.ends[e][0] in tails and problem.ends[e][1] in heads]


def _neighbours(problem: Problem, forwards: bool) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in problem.nodes]
    for u, v in problem.ends:
        if forwards or not problem.directed:
            neighbours[u].append(v)
        if not forwards or not problem.directed:
            neighbours[v].append(u)
    return neighbours


def _reached(neighbours: list[list[int]], starts: Iterable[int]) -> set[int]:
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        for node in neighbours[waiting.pop()]:
            if node not in reached:
                reached.add(node)
                waiting.append(node)
    return reached
