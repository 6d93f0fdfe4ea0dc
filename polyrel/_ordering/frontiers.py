"""What an edge order does to the frontier: the nodes with edges both decided and to come."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import NamedTuple

from polyrel._problem.problem import Ends, Problem
from polyrel._runtime.progress import paced

# A node has a choice for each decided edge, and one for none. A lone edge passes on others.
_LEAST_CHOICES = 3


class Frontier(NamedTuple):
    """The frontier after one edge."""

    size: int
    groups: int  # of frontier nodes that the decided edges could connect
    choices: int  # about how many ways the frontier nodes have to attach to the decided edges
    terminals_seen: int
    spare_edges: int  # to come, beyond one for each node not yet reached


def frontiers(ends: Sequence[Ends], terminals: frozenset[int]) -> Iterator[Frontier]:
    """The frontier after each of the edges of a connected part, none of them a loop."""
    degree = Counter(chain.from_iterable(ends))
    decided = dict.fromkeys(degree, 0)
    parents = {node: node for node in degree}  # networkx's union-find takes five times as long
    size = groups = terminals_seen = 0
    choices = 1
    spare_edges = len(ends) - len(degree)
    for u, v in paced(ends, "Ordering"):
        for node in (u, v):
            before = decided[node]
            decided[node] = before + 1
            if before:
                choices //= before + 1 if before > 1 else _LEAST_CHOICES
            else:
                size += 1
                groups += 1
                spare_edges += 1
                terminals_seen += node in terminals
            if before + 1 < degree[node]:
                choices *= before + 2 if before else _LEAST_CHOICES
            else:
                size -= 1
        spare_edges -= 1
        while parents[u] != u:
            parents[u] = u = parents[parents[u]]
        while parents[v] != v:
            parents[v] = v = parents[parents[v]]
        if u != v:
            parents[u] = v
            groups -= 1
        yield Frontier(size, min(groups, size), choices, terminals_seen, spare_edges)


def open_groups(problem: Problem, edges: Sequence[int]) -> Iterator[int]:
    """After each edge, the number of groups that disable both a decided edge and one to come."""
    if not problem.groups:
        yield from repeat(0, len(edges))
        return
    groups = [problem.edge_groups[edge] for edge in edges]
    left = Counter(chain.from_iterable(groups))
    seen, closed = set[int](), 0
    for own in groups:
        seen.update(own)
        for group in own:
            left[group] -= 1
            closed += not left[group]
        yield len(seen) - closed


def variables_and_ties(problem: Problem, edges: Sequence[int]) -> Iterator[tuple[int, int]]:
    """For each edge: the variables that come with it, and the *ties* after it.

    A tie is a perfect edge between two nodes of the frontier, which are joined if both are up.
    """
    ends = [problem.grounded_ends[edge] for edge in edges]
    last = {node: at for at, pair in enumerate(ends) for node in pair}
    seen, ending, ties = set[int](), Counter[int](), 0
    for at, (edge, (u, v)) in enumerate(zip(edges, ends, strict=True)):
        before, is_perfect = len(seen), edge in problem.perfect
        seen.update(problem.own_groups.get(edge, ()))
        for node in problem.ends[edge]:  # the copies of a sure source are negative
            seen.update(problem.node_causes[node] if node >= 0 else ())
        ending[min(last[u], last[v])] += is_perfect
        ties += is_perfect - ending[at]
        yield len(seen) - before + (not is_perfect), ties
