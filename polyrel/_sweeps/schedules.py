"""From a part of a plan to its schedule. Whole diagrams and sweeps both start here."""

from collections import Counter
from collections.abc import Iterable, Set

from polyrel._criteria.cut_schedule import CutSchedule
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._criteria.rules import Schedule
from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._sweeps.gates import Link, Scheduled


def essential_components(problem: Problem, parts: Iterable[Part]) -> set[int]:
    """Nodes and groups whose loss alone is failure, so that no state need remember them.

    A plan leaves no other kind to be shared by two of its parts.
    """
    needed = set(problem.terminals)
    parts_touched: Counter[int] = Counter()
    for part in parts:
        needed |= part.needed
        parts_touched.update({c for edge in part.edges for c in problem.edge_causes[edge]})
    shared = {cause for cause, count in parts_touched.items() if count > 1}
    return shared.union(*(problem.node_causes[node] for node in needed))


def links_of(problem: Problem, part: Part, essential: Set[int]) -> list[Link]:
    """The part's edges, with the causes that a state must remember."""
    causes = problem.edge_causes
    return [Link(edge, [c for c in causes[edge] if c not in essential]) for edge in part.edges]


def schedule_of(problem: Problem, part: Part, essential: Set[int], budget: Budget) -> Scheduled:
    """The schedule of "the part works, given that the essential components do"."""
    ends, sources = [problem.grounded_ends[edge] for edge in part.edges], part.sources
    if sources[0] in problem.pooled_sources:
        sources = problem.sources[:1]  # the ground
    schedule: Schedule
    if problem.directed:
        schedule = CutSchedule(ends, sources, part.terminals, budget)
    elif len(sources) == 1:
        schedule = PartitionSchedule(ends, part.terminals.union(sources))
    else:
        schedule = PartitionSchedule(ends, part.terminals, sources)
    return Scheduled(schedule, links_of(problem, part, essential))
