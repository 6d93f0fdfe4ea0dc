"""The frontier method: build the diagram from the top, a level at a time."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from polyrel._criteria.criterion import Shortcut
from polyrel._diagram.obdd import FALSE, LOW, Level, Obdd, level_bytes, passing_level
from polyrel._diagram.reduction import reduce
from polyrel._diagram.union import union
from polyrel._ordering.blocks import Part
from polyrel._ordering.component_order import component_order
from polyrel._ordering.forecast import Forecast, Headway
from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report
from polyrel._sweeps.gates import last_links
from polyrel._sweeps.part_links import PartLinks
from polyrel._sweeps.patterns import open_patterns
from polyrel._sweeps.schedules import (
    essential_components,
    is_plain_bridge,
    schedule_of,
)
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.whole_diagram import Levels, all_levels

_BRIDGE: Level = np.array([[FALSE, FALSE], [FALSE, 1]], np.int32)


def build(problem: Problem, plan: Plan, budget: Budget, value_bytes: int) -> Obdd:
    """The diagram of "the network works", not yet reduced."""
    order = component_order(problem, plan)
    if plan.parts is None:
        return Obdd.false(order)
    essential = essential_components(problem, plan.parts)
    return _Builder(problem, budget, value_bytes, essential).diagram(order, plan.parts)


def of_parts(
    problem: Problem, parts: list[Part], essential: Set[int], budget: Budget, value_bytes: int
) -> Obdd:
    """The diagram of "these parts work, if the essential components do", over their own alone."""
    return _Builder(problem, budget, value_bytes, essential).diagram(None, parts)


@dataclass(frozen=True)
class _Builder:
    problem: Problem
    budget: Budget
    value_bytes: int
    essential: Set[int]

    def diagram(self, order: Sequence[int] | None, parts: list[Part]) -> Obdd:
        """The parts follow one another: where one succeeds, the next begins."""
        listed = [PartLinks.of(self.problem, part, self.essential) for part in parts]
        in_turn = [each for own in listed for each in own.components]
        relevant, coming = set(in_turn), iter(in_turn)
        # A schedule may take a cause earlier than its first edge does.
        order = tuple(next(coming) if each in relevant else each for each in order or in_turn)
        headway = Headway(len(order))
        deciding = chain.from_iterable(
            self._united(part, own) if self._better_apart(part) else self._swept(part, own, headway)
            for part, own in zip(parts, listed, strict=True)
            if own.components
        )
        levels: list[Level] = []
        for component in order:
            if component in relevant:
                levels.append(next(deciding))
                continue
            rows = int(levels[-1].max()) + 1 if levels else 2
            self.budget.require(12 * rows, Levels.purpose)
            levels.append(level := passing_level(rows))
            if component in self.essential:
                level[:, LOW] = FALSE
            self.budget.held += level_bytes(level)
            report("Building", *headway.after_level(rows))
        return Obdd(order, tuple(levels), root=1)

    def _better_apart(self, part: Part) -> bool:
        """A column for each source would make far more states than their diagrams have."""
        problem = self.problem
        several = len(part.sources) > 1 and not problem.pooled_sources
        return several and problem.directed and problem.allows(Shortcut.SOURCES)

    def _united(self, part: Part, listed: PartLinks) -> Sequence[Level]:
        """The union of each source's own diagram."""
        order = tuple(listed.components)
        held = self.budget.held
        whole: Obdd | None = None
        for source in part.sources:
            parts = [part._replace(sources=(source,))]
            essential = self.essential | essential_components(self.problem, parts)
            alone = reduce(replace(self, essential=essential).diagram(order, parts), self.budget)
            whole = alone if whole is None else union(whole, alone, self.budget)
            self.budget.held = held + whole.nbytes
        assert whole is not None
        return whole.levels

    def _swept(self, part: Part, listed: PartLinks, headway: Headway) -> Sequence[Level]:
        problem = self.problem
        if is_plain_bridge(problem, part):
            headway.forecast = None
            report("Building", *headway.after_level(2))
            return [_BRIDGE]
        scheduled = schedule_of(problem, part, listed)
        factor = Factor(scheduled, self.budget)
        patterns = open_patterns(scheduled) if problem.groups else None
        sampled = last_links(listed.links)
        headway.forecast = forecast = Forecast.of(
            problem, part, sampled, self.value_bytes, patterns=patterns
        )

        def ahead(component: int, width: int) -> int:
            return forecast.after_level(width) if forecast and component in sampled else 0

        return all_levels(factor, self.budget, headway, ahead)
