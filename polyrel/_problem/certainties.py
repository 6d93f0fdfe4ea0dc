"""Taking out the components that surely work or surely fail, where no importance is asked.

Edges keep their numbers, so that an order of the user's still holds. One that is of no more use
becomes a loop, which every route leaves out.
"""

from collections.abc import Iterable
from dataclasses import replace

from gmpy2 import mpq
from networkx.utils import UnionFind

from polyrel._criteria.criterion import Shortcut
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem


def without_certainties(
    problem: Problem, probabilities: Probabilities
) -> tuple[Problem, Probabilities]:
    """A problem of the same reliability. A cause that surely fails stays only if it brings down a
    terminal or a source.
    """
    problem, values = problem.with_failing(probabilities.failing), probabilities.values
    sure = {n for n, p in enumerate(values) if isinstance(p, mpq) and p.denominator == 1}
    if not sure:
        return problem, probabilities
    down, edges = {number for number in sure if not values[number]}, range(len(problem.edges))
    ends = tuple(
        (u, u) if edge in down or not down.isdisjoint(causes) else (u, v)
        for edge, (u, v), causes in zip(edges, problem.ends, problem.edge_causes, strict=True)
    )
    anchors = (*problem.terminals, *problem.sources)
    gone = sure - down.intersection(c for node in anchors for c in problem.node_causes[node])
    nodes = {n: node for node, n in problem.node_components.items() if n not in gone}
    groups = {n: group for n, group in problem.group_components.items() if n not in gone}
    perfect, failing = frozenset(sure.intersection(edges)), tuple(nodes.values())
    problem = replace(
        problem, ends=ends, perfect=perfect, failing=failing, groups=tuple(groups.values())
    )
    kept = [mpq(1) if number in perfect else values[number] for number in (*edges, *nodes, *groups)]
    symbolic = probabilities.symbolic
    return contracted(problem), Probabilities(kept, failing, symbolic, len(groups), perfect)


def contracted(problem: Problem) -> Problem:
    """With one node for the two ends of each link that nothing can disable, where that is sound."""
    if problem.directed or not (problem.perfect and problem.allows(Shortcut.MINORS)):
        return problem
    pieces: UnionFind[int] = UnionFind()
    for edge in sorted(problem.perfect):
        if not problem.edge_causes[edge]:
            pieces.union(*problem.ends[edge])

    def merged(nodes: Iterable[int]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(pieces[node] for node in nodes))

    ends = tuple((pieces[u], pieces[v]) for u, v in problem.ends)
    return replace(
        problem, ends=ends, terminals=merged(problem.terminals), sources=merged(problem.sources)
    )
