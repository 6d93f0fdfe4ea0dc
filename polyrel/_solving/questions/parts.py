"""The question that the route by parts puts about each of a plan's independent parts."""

from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cached_property

from gmpy2 import mpq

from polyrel._evaluation.counts import LEAST_COUNT_BYTES, working_set_counts
from polyrel._evaluation.integers import OBJECT_BYTES
from polyrel._evaluation.rationals import exact_reliability
from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import estimate
from polyrel._solving import bids
from polyrel._solving.questions.question import Offer, Question
from polyrel._solving.settings import plan_budget
from polyrel._sweeps import frontier


@dataclass(frozen=True, eq=False, kw_only=True)
class Parts(Question):
    """Some parts of a plan, given that the essential components work.

    The answer is their value or, with `NO_PROBABILITIES`, the counts of their own components.
    """

    parts: list[Part]
    essential: Set[int]

    offers = Offer.EXACT

    @cached_property
    def diagram_seconds(self) -> float:
        """As estimated for a part alone, by which the other routes measure themselves."""
        if len(self.parts) != 1:
            return 0
        excess = bids.DIRECTED_EXCESS if self.parts[0].has_arcs(self.problem) else 1
        return estimate(self.parts[0], self.problem).seconds / excess

    @property
    def exact_bid(self) -> float:
        return self.diagram_seconds

    def exactly(self) -> mpq | list[int]:
        problem, values = self.problem, self.values
        with plan_budget(self.plan, "frontier", self.settings.memory_limit) as budget:
            value_bytes = LEAST_COUNT_BYTES if values is None else OBJECT_BYTES
            diagram = frontier.of_parts(problem, self.parts, self.essential, budget, value_bytes)
            if values is None:
                has_arcs = any(part.has_arcs(problem) for part in self.parts)
                spanning = replace(problem, directed=has_arcs).spanning
                return working_set_counts(diagram, budget, spanning=spanning)
            return exact_reliability(diagram, values, budget)
