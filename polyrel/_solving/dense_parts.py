"""The parts of a plan for which the recurrence over subsets can stand in for a diagram."""

import math
from collections.abc import Sequence, Set
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._errors import NotApplicableError, TooLargeError
from polyrel._ordering import cost
from polyrel._ordering.blocks import Part
from polyrel._ordering.plan import Plan
from polyrel._problem.problem import Problem
from polyrel._referees import subsets
from polyrel._runtime.budget import Budget
from polyrel._sweeps.schedules import essential_components

_FEWEST_EDGES = 24
_DIRECTED_EXCESS = 8  # how far the estimate for a directed diagram was measured to overstate it
_MOST_QUICK_COMPONENTS = 10_000  # the exact value of more is long
_MOST_SECONDS = 3600  # beyond this, a prompt refusal by the frontier method serves better


class DensePart(NamedTuple):
    """One part as a problem of its own, in which the essential components work."""

    problem: Problem
    components: list[int]  # the number that each has in the whole problem
    seconds: float = math.inf  # as estimated
    relative_cost: float = math.inf  # those over the seconds of the part's diagram

    @classmethod
    def of(
        cls, whole: Problem, part: Part, essential: Set[int], values: Sequence[mpq] | None
    ) -> "DensePart | None":
        """Priced for these `values`, or for the polynomial. None if `subsets` is no choice."""
        if (
            whole.groups
            or not whole.allows(Shortcut.SUBSETS | Shortcut.BLOCKS)
            or _is_sparse(whole, part)
        ):
            return None
        dense = cls._alone(whole, part, essential)
        try:
            seconds = subsets.estimated_seconds(dense.problem, values and dense._own(values))
        except (NotApplicableError, TooLargeError):
            return None
        by_diagram = cost.estimate(part, whole).seconds / (
            _DIRECTED_EXCESS if whole.directed else 1
        )
        priced = dense._replace(seconds=seconds, relative_cost=seconds / by_diagram)
        return priced if seconds < _MOST_SECONDS else None

    def counts(self, budget: Budget) -> list[int]:
        return subsets.counts(self.problem, budget)

    def value(self, values: Sequence[mpq], budget: Budget) -> mpq:
        return subsets.value(self.problem, self._own(values), budget)

    def _own(self, values: Sequence[mpq]) -> list[mpq]:
        return [values[component] for component in self.components]

    @classmethod
    def _alone(cls, whole: Problem, part: Part, essential: Set[int]) -> "DensePart":
        ends, numbers = tuple(whole.ends[edge] for edge in part.edges), whole.node_components
        nodes = sorted({node for pair in ends for node in pair})
        failing = tuple(n for n in nodes if n in numbers and numbers[n] not in essential)
        problem = replace(
            whole,
            edges=tuple(whole.edges[edge] for edge in part.edges),
            ends=ends,
            terminals=tuple(sorted(part.terminals)),
            sources=part.sources,
            stated_probabilities=(None,) * len(ends),
            failing=failing,
            fed_by="any" if whole.pooled_sources else "one",
        )
        return cls(problem, [*part.edges, *(numbers[node] for node in failing)])


def quickly_exact(problem: Problem, plan: Plan, values: Sequence[mpq], seconds: float) -> bool:
    """Whether the network is dense, and its exact value should take no more than so long."""
    if not (plan.searched and plan.parts) or problem.component_count > _MOST_QUICK_COMPONENTS:
        return False
    essential, rest = essential_components(problem, plan.parts), []
    for part in plan.parts:
        dense = DensePart.of(problem, part, essential, values)
        if dense and dense.relative_cost < 1:
            seconds -= dense.seconds
        else:
            rest.append(part)
    has_dense = len(rest) < len(plan.parts)
    return has_dense and seconds > sum(cost.estimate(part, problem).seconds for part in rest)


def _is_sparse(whole: Problem, part: Part) -> bool:
    """Then its diagram is small, or its nodes are too many, and it is not worth pricing."""
    nodes = {node for edge in part.edges for node in whole.ends[edge]}
    return len(part.edges) < max(_FEWEST_EDGES, 2 * len(nodes))
