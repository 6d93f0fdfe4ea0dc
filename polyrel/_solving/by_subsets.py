"""The route for one dense part: the recurrence over subsets stands in for its diagram."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._errors import NotApplicableError, TooLargeError
from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Problem
from polyrel._referees import subsets
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.parts import Parts
from polyrel._solving.settings import plan_budget

_FEWEST_EDGES = 24
_MOST_SECONDS = 3600  # beyond this, a prompt refusal by the frontier method serves better
_MOST_RELATIVE_COST = 100  # likewise, in times the cost of a diagram that did not fit


def by_subsets(question: Parts, proof: Proof[Any]) -> Iterator[float]:
    if len(question.parts) > 1 or is_sparse(question.problem, question.parts[0]):
        return
    if (seconds := subsets_seconds(question)) >= _MOST_RELATIVE_COST * question.diagram_seconds:
        return
    yield seconds
    problem, values = _alone(question)
    with plan_budget(question.plan, "frontier", question.settings.memory_limit) as budget:
        found = (
            subsets.value(problem, values, budget) if values else subsets.counts(problem, budget)
        )
    proof.settle(found)


def is_sparse(problem: Problem, part: Part) -> bool:
    """Whether the part has so few edges, or so many nodes, that subsets cannot beat a diagram."""
    if len(part.edges) < _FEWEST_EDGES:
        return True
    return len(part.edges) < 2 * len({node for edge in part.edges for node in problem.ends[edge]})


def subsets_seconds(question: Parts) -> float:
    """The estimated seconds, or infinity if the route is barred, as by an order of the user's."""
    whole = question.problem
    allowed = whole.allows(Shortcut.SUBSETS | Shortcut.BLOCKS) and question.plan.searched
    counts_some = question.values is None and not whole.perfect.isdisjoint(question.parts[0].edges)
    if whole.groups or counts_some or not allowed:
        return math.inf
    try:
        seconds = subsets.estimated_seconds(*_alone(question))
    except (NotApplicableError, TooLargeError):
        return math.inf
    return seconds if seconds < _MOST_SECONDS else math.inf


def _alone(question: Parts) -> tuple[Problem, Sequence[mpq] | None]:
    """The part as a problem of its own, with the probabilities of its components."""
    whole, (part,), values = question.problem, question.parts, question.values
    has_arcs, numbers = part.has_arcs(whole), whole.node_components
    # Among arcs, a link becomes two again. The way back to a source is of no use.
    links = [e for e in part.edges if e in part.two_way and whole.ends[e][0] not in part.sources]
    doubled = links if has_arcs else []
    edges = [*part.edges, *doubled]
    ends = (*(whole.ends[e] for e in part.edges), *(whole.ends[e][::-1] for e in doubled))
    nodes = sorted({node for pair in ends for node in pair})
    failing = tuple(n for n in nodes if n in numbers and numbers[n] not in question.essential)
    problem = replace(
        whole,
        edges=tuple(whole.edges[edge] for edge in edges),
        ends=ends,
        directed=has_arcs,
        terminals=tuple(sorted(part.terminals)),
        sources=part.sources,
        stated_probabilities=(None,) * len(ends),
        failing=failing,
        criterion=whole.acting_criterion,
        perfect=frozenset(),
        fed_by="any" if whole.pooled_sources else "one",
    )
    components = [*edges, *(numbers[node] for node in failing)]
    return problem, values and [values[component] for component in components]
