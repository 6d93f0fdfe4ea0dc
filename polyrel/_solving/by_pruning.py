"""The routes that drop states: light ones for bounds, and those of many failures for a series."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._polynomial.truncated import Truncated
from polyrel._runtime.compiler import without_waiting_to_compile
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.differences import Differences
from polyrel._solving.questions.gradient import Gradient
from polyrel._solving.questions.interruptions import Interruptions
from polyrel._solving.questions.question import Question
from polyrel._solving.questions.series import Series
from polyrel._solving.questions.supply import SupplyQuestion
from polyrel._solving.settings import planned, sweep_budget
from polyrel._sweeps.birnbaum_goal import BirnbaumGoal
from polyrel._sweeps.cut_counts import surviving_counts
from polyrel._sweeps.factors import factors_of
from polyrel._sweeps.reliability_goal import ReliabilityGoal
from polyrel._sweeps.supply_goal import DifferencesGoal, InterruptionsGoal, OutagesGoal
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Goal, Tightening

_BYTES_PER_TERM = 400  # and class
_MOST_EDGES_AT_FIRST_LOOK = 5000  # the interpreter sweeps so many in a few seconds


def by_pruning(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if question.digits is None and not isinstance(question, Series):
        return
    seconds = question.planning_seconds
    yield seconds
    if isinstance(question, Series):
        proof.settle(_surviving(question))
        return
    yield seconds + Tightening.least_seconds(question.link_count)
    work = question.levels if isinstance(question, SupplyQuestion) else question.plan
    tightening = _first_round(question, work, proof)
    while tightening and proof.excess > 0:
        seconds += tightening.seconds
        tightening.aim(proof.excess, patient=proof.timed)
        yield seconds + tightening.seconds
        _sweep(tightening, proof)


def by_a_first_look(question: Question, proof: Proof[Any]) -> Iterator[float]:
    """Under a time limit: rough bounds, before any long search for an order, or any compiling.

    It leaves the long parts out. They could only make things worse, so half of each bound holds.
    """
    problem = question.problem
    is_long = len(problem.edges) > _MOST_EDGES_AT_FIRST_LOOK
    if not proof.timed or (is_long and isinstance(question, SupplyQuestion)):
        return
    yield question.planning_seconds / 2
    aim = Aim(pruned=True, hasty=_MOST_EDGES_AT_FIRST_LOOK)
    work: Plan | SupplyLevels = (
        question.levels_for(aim)
        if isinstance(question, SupplyQuestion)
        else planned(problem, question.settings, aim, question.alike)
    )
    without_waiting_to_compile(lambda: _first_round(question, work, proof))


def _first_round(
    question: Question, work: Plan | SupplyLevels, proof: Proof[Any]
) -> Tightening | None:
    """None if the network cannot work, so that there is nothing to tighten."""
    problem, p, digits = question.problem, question.probabilities.values, question.digits
    assert digits is not None
    if isinstance(work, Plan) and work.parts is None:
        one = Bounds.exactly(1, 2 * digits + GUARD_DIGITS)
        proof.add([ZERO, one, *[ZERO] * (len(proof.best) - 2)], final=True)
        return None
    goal: Goal
    with sweep_budget(work.largest_frontier, question.settings) as budget:
        if isinstance(work, Plan):
            factors = factors_of(problem, work, budget)
            goal = (
                BirnbaumGoal(factors, p) if isinstance(question, Gradient) else ReliabilityGoal(p)
            )
        else:
            factors = [Factor(work.scheduled(budget), budget, reswept=True)] if work.count else []
            goal = OutagesGoal(problem, work, p)
            if isinstance(question, Differences):
                goal = DifferencesGoal(problem, work, p, question.weights, question.with_outage)
            elif isinstance(question, Interruptions):
                goal = InterruptionsGoal(problem, work, p, question.frequencies)
    tightening = Tightening(goal, factors, digits, budget, question.settings.first_states)
    _sweep(tightening, proof, is_whole=not isinstance(work, Plan) or work.is_whole)
    return tightening


def _sweep(tightening: Tightening, proof: Proof[Any], is_whole: bool = True) -> None:
    """One round. What it has shown counts, even if it is cut short."""
    try:
        tightening.sweep()
    finally:
        bounds = tightening.bounds()
        if not is_whole:
            works, fails, *others = bounds
            halves = [replace(works, low=ZERO.low), replace(fails, high=ONE.high)]
            bounds = halves + [UNKNOWN] * len(others)
        proof.add(bounds)


def _surviving(question: Series) -> Truncated:
    problem, plan, classes, up_to = (
        question.problem,
        question.plan,
        question.classes,
        question.up_to,
    )
    with sweep_budget(plan.largest_frontier, question.settings, "fewer terms") as budget:
        budget.require(math.comb(classes + up_to, up_to) * classes * _BYTES_PER_TERM, "its terms")
        if plan.parts is None:
            return Truncated({}, classes, up_to)
        factors, most = factors_of(problem, plan, budget), min(up_to, len(question.kinds))
        counts = surviving_counts(factors, question.kinds, classes, most, budget)
    return Truncated(counts.terms, classes, up_to)
