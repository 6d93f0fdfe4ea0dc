"""The frontier method: build the diagram from the top, a level at a time."""

from collections.abc import Iterator, Sequence
from itertools import chain

from polyrel._builders.forecast import Forecast, ValueBytes
from polyrel._builders.schedule import Schedule
from polyrel._builders.states import InterpretedStates, States
from polyrel._diagram.obdd import FALSE, Level, Obdd, level_bytes, passing_level
from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Ends, Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import report

_NARROWEST_COMPILED = 32  # below this, calling the kernels costs more than they save
_LONGEST_COMPILED_STATE = 1024  # bits
_PURPOSE = "its diagram"


def build(problem: Problem, plan: Plan, budget: Budget, value_bytes: ValueBytes) -> Obdd:
    """The diagram of "the terminals are connected", not yet reduced.

    The parts follow one another: where one succeeds, the next begins.
    """
    order = tuple(plan.order)
    if plan.parts is None:
        return Obdd(order, (passing_level(1),) * len(order), FALSE)
    relevant = {edge for part in plan.parts for edge in part.edges}
    deciding = chain.from_iterable(
        _part_levels([problem.ends[edge] for edge in edges], terminals, budget, value_bytes)
        for edges, terminals in plan.parts
    )
    levels: list[Level] = []
    rows = 2
    for edge in order:
        if edge in relevant:
            level, rows = next(deciding)
        else:
            budget.require(12 * rows, _PURPOSE)
            level = passing_level(rows)
        levels.append(level)
        budget.held += level_bytes(level)
        report("Building", len(levels), len(order))
    return Obdd(order, tuple(levels), root=1)


def _part_levels(
    ends: Sequence[Ends], terminals: frozenset[int], budget: Budget, value_bytes: ValueBytes
) -> Iterator[tuple[Level, int]]:
    """Each level of one part, with the number of rows in the level below it."""
    schedule = Schedule(ends, terminals)
    forecast = Forecast(ends, terminals, value_bytes)
    states: States = InterpretedStates(schedule.rule, schedule.root)
    for depth, step in enumerate(schedule.steps()):
        if isinstance(states, InterpretedStates):
            states = _compile_if_worthwhile(states, schedule, len(ends) - depth)
        budget.require(states.working_bytes(), _PURPOSE)
        level = states.advance(step)
        budget.require(forecast.after_level(len(states)), _PURPOSE)
        yield level, len(states)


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
