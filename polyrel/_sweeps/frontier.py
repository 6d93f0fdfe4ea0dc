"""The frontier method: build the diagram from the top, a level at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from polyrel._criteria.rules import Schedule
from polyrel._diagram.obdd import FALSE, LOW, Level, Obdd, level_bytes, passing_level
from polyrel._diagram.reduction import reduce
from polyrel._diagram.union import union
from polyrel._ordering.blocks import Part
from polyrel._ordering.component_order import component_order
from polyrel._ordering.forecast import Forecast, Headway
from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import report
from polyrel._sweeps.gates import CauseStep
from polyrel._sweeps.schedules import (
    deciding_components,
    essential_components,
    schedule_of,
)
from polyrel._sweeps.states import InterpretedStates, States

_NARROWEST_COMPILED = 32  # below this, calling the kernels costs more than they save
_LONGEST_COMPILED_STATE = 1024  # bits
_BRIDGE: Level = np.array([[FALSE, FALSE], [FALSE, 1]], np.int32)
_PURPOSE = "its diagram"


def build(problem: Problem, plan: Plan, budget: Budget, value_bytes: int) -> Obdd:
    """The diagram of "the network works", not yet reduced."""
    order = component_order(problem, plan)
    if plan.parts is None:
        return Obdd.false(order)
    essential = essential_components(problem, plan.parts)
    return _Builder(problem, budget, value_bytes, essential).diagram(order, plan.parts)


@dataclass(frozen=True)
class _Builder:
    problem: Problem
    budget: Budget
    value_bytes: int
    essential: set[int]

    def diagram(self, order: tuple[int, ...], parts: list[Part]) -> Obdd:
        """The parts follow one another: where one succeeds, the next begins."""
        relevant = set().union(*map(self._components, parts))
        headway = Headway(len(order))
        deciding = chain.from_iterable(
            self._united(part, order)
            if self._better_apart(part)
            else self._scheduled(part, headway)
            for part in parts
        )
        levels: list[Level] = []
        for component in order:
            if component in relevant:
                level = next(deciding)
            else:
                rows = int(levels[-1].max()) + 1 if levels else 2
                self.budget.require(12 * rows, _PURPOSE)
                level = passing_level(rows)
                if component in self.essential:
                    level[:, LOW] = FALSE
            levels.append(level)
            self.budget.held += level_bytes(level)
            report("Building", *headway.after_level(len(level)))
        return Obdd(order, tuple(levels), root=1)

    def _components(self, part: Part) -> set[int]:
        return set(deciding_components(self.problem, part, self.essential))

    def _better_apart(self, part: Part) -> bool:
        """A lane for each source would soon make the states too long to compile."""
        return self.problem.directed and len(part.sources) > 1 and not self.problem.pooled_sources

    def _united(self, part: Part, order: tuple[int, ...]) -> Iterator[Level]:
        """The union of each source's own diagram."""
        order = tuple(filter(self._components(part).__contains__, order))
        held = self.budget.held
        whole: Obdd | None = None
        for source in part.sources:
            parts = [part._replace(sources=(source,))]
            essential = self.essential | essential_components(self.problem, parts)
            alone = reduce(replace(self, essential=essential).diagram(order, parts), self.budget)
            whole = alone if whole is None else union(whole, alone, self.budget)
            self.budget.held = held + whole.nbytes
        assert whole is not None
        self.budget.held = held  # the caller counts the levels as it takes them
        return iter(whole.levels)

    def _scheduled(self, part: Part, headway: Headway) -> Iterator[Level]:
        if len(part.edges) == 1 and not self.problem.edge_causes[part.edges[0]]:
            headway.forecast = None
            yield _BRIDGE  # most parts of a real network are these
            return
        schedule, components = schedule_of(self.problem, part, self.essential, self.budget)
        headway.forecast = forecast = Forecast.of(self.problem, part, self.value_bytes)
        states: States = InterpretedStates(schedule.root)
        for depth, (rule, step) in enumerate(schedule.steps()):
            if isinstance(states, InterpretedStates):
                states = _compile_if_worthwhile(states, schedule, len(components) - depth)
            self.budget.require(states.working_bytes(), _PURPOSE)
            level = states.advance(rule, step)
            if forecast and not isinstance(step, CauseStep):
                self.budget.require(forecast.after_level(len(states)), _PURPOSE)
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
    from polyrel._sweeps.compiled_states import CompiledStates

    return CompiledStates(states.values, schedule.state_bits)
