"""The question of parts."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property

from gmpy2 import mpq

from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import estimate
from polyrel._solving.questions.question import NO_PROBABILITIES, Question

_DIRECTED_EXCESS = 8  # how far the estimate for a directed diagram was measured to overstate it


@dataclass(frozen=True, eq=False, kw_only=True)
class Parts(Question):
    """Some parts of a plan, given that the essential components work.

    The answer is their value or, with `NO_PROBABILITIES`, the counts of their own components.
    """

    parts: list[Part]
    essential: Set[int]

    @property
    def values(self) -> Sequence[mpq] | None:
        return None if self.probabilities is NO_PROBABILITIES else self.probabilities.values

    @cached_property
    def diagram_seconds(self) -> float:
        """As estimated for a part alone, by which the other routes measure themselves."""
        if len(self.parts) != 1:
            return 0
        excess = _DIRECTED_EXCESS if self.parts[0].has_arcs(self.problem) else 1
        return estimate(self.parts[0], self.problem).seconds / excess
