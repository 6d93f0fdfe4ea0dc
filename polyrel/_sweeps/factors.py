"""A network as independent factors, all of which must succeed."""

import math
from collections.abc import Iterator

from polyrel._criteria.criterion import Shortcut
from polyrel._criteria.rules import CUT, Rule, Step
from polyrel._ordering.cost import estimate
from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report
from polyrel._sweeps.gates import Link, Scheduled
from polyrel._sweeps.part_links import PartLinks
from polyrel._sweeps.schedules import (
    essential_components,
    is_plain_bridge,
    schedule_of,
)
from polyrel._sweeps.sweep import Factor

_WIDEST_OVER_MEAN = 2


def factors_of(problem: Problem, plan: Plan, budget: Budget) -> list[Factor]:
    """A factor for each part and for each essential component. No other component matters."""
    assert plan.parts is not None, "a network that cannot work needs no sweep"
    essential = essential_components(problem, plan.parts)
    factors = [
        Factor(Scheduled(_MustWork(), [Link(number)]), budget) for number in sorted(essential)
    ]
    for done, part in enumerate(plan.parts):
        if is_plain_bridge(problem, part):
            factors.append(Factor(Scheduled(_MustWork(), [Link(part.edges[0])]), budget))
            continue
        listed = PartLinks.of(problem, part, essential, pruned=True)
        if not listed.components:
            continue  # it works, since nothing in it can fail
        widest = math.inf
        if problem.allows(Shortcut.FORECAST):
            widest = _WIDEST_OVER_MEAN * estimate(part, problem).nodes / len(part.edges)
        factors.append(Factor(schedule_of(problem, part, listed), budget, True, widest))
        report("Scheduling", done, len(plan.parts))
    return factors


class _MustWork:
    """The schedule of one component whose loss is failure."""

    root = state_bits = 1

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        yield _children, ()


def _children(state: int, step: Step) -> tuple[int, int]:
    return CUT, state
