"""How to go about a problem, and the plan and the memory budgets that follow from that."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from polyrel._ordering.plan import Order, Plan, make_plan
from polyrel._ordering.search import WHOLE, Aim
from polyrel._ordering.two_way import Alike
from polyrel._problem.problem import Problem
from polyrel._runtime.alternatives import naming_way_out
from polyrel._runtime.budget import Budget

_PLANNING_BYTES_PER_EDGE = 1200
_BRIEF_EDGES, _BRIEF_FRONTIER = 300, 5


class Settings(NamedTuple):
    """How to go about a problem. These change the cost, and never the answer."""

    method: str = "auto"
    order: Order | Plan = "auto"
    memory_limit: int | str | None = None
    client: Any = None  # these two say where tiles are solved
    jobs: int | None = None
    first_states: int | None = None  # that a first sweep may keep, where more than usual will pay


@contextmanager
def plan_budget(
    plan: Plan, method: str, memory_limit: int | str | None, held: int = 0
) -> Iterator[Budget]:
    """A guarded budget, whose refusal speaks of the plan and names a way out."""
    subject = f"the network, whose largest frontier is {plan.largest_frontier} nodes wide,"
    advice = "a smaller part of the network" if plan.searched else "the order 'auto'"
    if method != "frontier":
        advice = "the method 'auto'"
    budget = Budget(memory_limit, held, subject, advice)
    small = len(plan.order) <= _BRIEF_EDGES and plan.largest_frontier <= _BRIEF_FRONTIER
    with naming_way_out(), budget.guard(brief=small and method == "frontier"):
        yield budget


@contextmanager
def sweep_budget(
    frontier: int, settings: Settings, advice: str = "fewer digits"
) -> Iterator[Budget]:
    """A guarded budget, whose refusal speaks of the largest frontier."""
    subject = f"the network, whose largest frontier is {frontier} nodes wide,"
    budget = Budget(settings.memory_limit, 0, subject, advice)
    with budget.guard():
        yield budget


def planned(
    problem: Problem, settings: Settings, aim: Aim = WHOLE, alike: Alike | None = None
) -> Plan:
    """The plan that the settings hold already, or else one in their order."""
    if isinstance(settings.order, Plan):
        return settings.order
    budget = Budget(settings.memory_limit)
    with budget.guard(brief=len(problem.edges) <= _BRIEF_EDGES):
        budget.require(len(problem.edges) * _PLANNING_BYTES_PER_EDGE, "ordering its edges")
        return make_plan(problem, settings.order, aim, alike)
