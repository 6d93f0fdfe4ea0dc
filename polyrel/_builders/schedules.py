"""From a part of a plan to its schedule. Whole diagrams and sweeps both start here."""

from collections.abc import Iterable, Set
from typing import NamedTuple

from polyrel._builders.cut_schedule import CutSchedule
from polyrel._builders.failures import FailureSchedule
from polyrel._builders.partition_schedule import PartitionSchedule
from polyrel._builders.states import Schedule
from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget


class Scheduled(NamedTuple):
    """After the last step, every state but `CUT` is a success."""

    schedule: Schedule
    components: list[int]  # the one that each step decides


def essential_components(problem: Problem, parts: Iterable[Part]) -> set[int]:
    """The components whose loss alone is failure, so that no state need remember them."""
    nodes = set(problem.terminals)
    for part in parts:
        nodes |= part.anchors if len(part.sources) == 1 else part.terminals
    return {number for node, number in problem.node_components.items() if node in nodes}


def deciding_components(problem: Problem, part: Part, essential: Set[int]) -> list[int]:
    """The part's edges, and before its first edge, each failing node that is not essential."""
    order: dict[int, None] = {}
    for edge in part.edges:
        for node in problem.ends[edge] if problem.failing else ():
            number = problem.node_components.get(node)
            if number is not None and number not in essential:
                order[number] = None
        order[edge] = None
    return list(order)


def schedule_of(problem: Problem, part: Part, essential: Set[int], budget: Budget) -> Scheduled:
    """The schedule of "the part works, given that the essential components do"."""
    ends = [problem.ends[edge] for edge in part.edges]
    components = deciding_components(problem, part, essential)
    schedule: Schedule
    if problem.directed:
        schedule = CutSchedule(ends, part.sources, part.terminals, budget)
    elif len(part.sources) == 1:
        schedule = PartitionSchedule(ends, part.anchors)
    else:
        schedule = PartitionSchedule(ends, part.terminals, part.sources)
    edges = len(problem.edges)
    if failing := {problem.failing[number - edges] for number in components if number >= edges}:
        schedule = FailureSchedule(schedule, ends, failing)
    return Scheduled(schedule, components)
