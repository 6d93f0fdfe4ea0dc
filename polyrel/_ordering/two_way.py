"""Two opposite arcs as one link.

A search from the source asks about only one of the two: that whose tail it reaches first. So if
they are alike, the nodes that it reaches are distributed just as if they were one link. That gives
the same reliability, polynomial, series and supply. It does not give the importance of either
arc, nor a diagram that holds for other probabilities.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from polyrel._criteria.criterion import Shortcut
from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Problem

# Something for each component, which is the same for two only if their probabilities are.
Alike = Sequence[Hashable]


def with_links(problem: Problem, part: Part, alike: Alike | None) -> Part:
    """The part less one arc of each pair, for which the other now stands."""
    from_one = len(part.sources) == 1 or problem.pooled_sources
    if alike is None or not (problem.directed and from_one and problem.allows(Shortcut.TWO_WAY)):
        return part
    sources = problem.pooled_sources if part.sources[0] in problem.pooled_sources else part.sources
    two_way = {arc for arc in part.edges if problem.ends[arc][0] in sources}  # no way back counts
    needless = set()
    for arc, opposite in _pairs(problem, part.edges, alike):
        two_way.add(arc)
        needless.add(opposite)
    edges = [arc for arc in part.edges if arc not in needless]
    return part._replace(edges=edges, two_way=frozenset(two_way - needless))


def _pairs(problem: Problem, arcs: list[int], alike: Alike) -> Iterable[tuple[int, int]]:
    """Opposite arcs that have one probability, and that the same causes disable."""
    single: dict[Hashable, list[int]] = defaultdict(list)
    for arc in arcs:
        (tail, head), kind = problem.ends[arc], (alike[arc], frozenset(problem.edge_causes[arc]))
        if opposites := single.get((head, tail, kind)):
            yield opposites.pop(), arc
        else:
            single[tail, head, kind].append(arc)
