"""The frontier method: build the diagram from the top, a level at a time."""

from collections.abc import Iterator
from itertools import chain

from polyrel._builders.cut_schedule import CutSchedule
from polyrel._builders.forecast import Forecast, ValueBytes
from polyrel._builders.partition_schedule import PartitionSchedule
from polyrel._builders.states import InterpretedStates, Schedule, States
from polyrel._diagram.obdd import Level, Obdd, level_bytes, passing_level
from polyrel._diagram.reduction import reduce
from polyrel._diagram.union import union
from polyrel._ordering.blocks import Part
from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import report

_NARROWEST_COMPILED = 32  # below this, calling the kernels costs more than they save
_LONGEST_COMPILED_STATE = 1024  # bits
_PURPOSE = "its diagram"


def build(problem: Problem, plan: Plan, budget: Budget, value_bytes: ValueBytes) -> Obdd:
    """The diagram of "the network works", not yet reduced.

    The parts follow one another: where one succeeds, the next begins.
    """
    order = tuple(plan.order)
    if plan.parts is None:
        return Obdd.false(order)
    relevant = {edge for part in plan.parts for edge in part.edges}
    deciding = chain.from_iterable(
        (_from_one_source if len(part.sources) == 1 else _from_any_source)(
            problem, part, budget, value_bytes
        )
        for part in plan.parts
    )
    levels: list[Level] = []
    for edge in order:
        if edge in relevant:
            level = next(deciding)
        else:
            rows = int(levels[-1].max()) + 1 if levels else 2
            budget.require(12 * rows, _PURPOSE)
            level = passing_level(rows)
        levels.append(level)
        budget.held += level_bytes(level)
        report("Building", len(levels), len(order))
    return Obdd(order, tuple(levels), root=1)


def _from_any_source(
    problem: Problem, part: Part, budget: Budget, value_bytes: ValueBytes
) -> Iterator[Level]:
    """The union of each source's own diagram."""
    held = budget.held
    whole: Obdd | None = None
    for source in part.sources:
        alone = Plan(part.edges, [part._replace(sources=(source,))], largest_frontier=0)
        diagram = reduce(build(problem, alone, budget, value_bytes), budget)
        whole = diagram if whole is None else union(whole, diagram, budget)
        budget.held = held + whole.nbytes
    assert whole is not None
    budget.held = held  # the caller counts the levels as it takes them
    return iter(whole.levels)


def _from_one_source(
    problem: Problem, part: Part, budget: Budget, value_bytes: ValueBytes
) -> Iterator[Level]:
    ends = [problem.ends[edge] for edge in part.edges]
    schedule: Schedule
    if problem.directed:  # no forecast: one-way arcs can keep a wide frontier's states few
        schedule, forecast = CutSchedule(ends, part.sources[0], part.terminals, budget), None
    else:
        schedule = PartitionSchedule(ends, part.anchors)
        forecast = Forecast(ends, part.anchors, value_bytes)
    states: States = InterpretedStates(schedule.rule, schedule.root)
    for depth, step in enumerate(schedule.steps()):
        if isinstance(states, InterpretedStates):
            states = _compile_if_worthwhile(states, schedule, len(ends) - depth)
        budget.require(states.working_bytes(), _PURPOSE)
        level = states.advance(step)
        if forecast:
            budget.require(forecast.after_level(len(states)), _PURPOSE)
        yield level


def _compile_if_worthwhile(
    states: InterpretedStates, schedule: Schedule, levels_left: int
) -> States:
    if (
        len(states) < _NARROWEST_COMPILED
        or schedule.state_bits > _LONGEST_COMPILED_STATE
        or not worth_compiling(len(states) * levels_left * states.SECONDS_PER_STATE)
    ):
        return states
    from polyrel._builders.compiled_states import CompiledStates

    return CompiledStates(schedule.rule, states.values, schedule.state_bits)
