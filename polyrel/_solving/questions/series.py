"""The question of series."""

from collections.abc import Sequence
from dataclasses import dataclass

from polyrel._ordering.search import Aim
from polyrel._ordering.two_way import Alike
from polyrel._solving.questions.question import Question
from polyrel._sweeps.cut_counts import Kind


@dataclass(frozen=True, eq=False, kw_only=True)
class Series(Question):
    """The sets of at most `up_to` failures that the network survives, counted by their classes."""

    kinds: Sequence[Kind]
    classes: int
    up_to: int

    @property
    def aim(self) -> Aim:
        return Aim(pruned=True)

    @property
    def alike(self) -> Alike:
        return self.kinds
