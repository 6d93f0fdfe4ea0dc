"""The question of the first terms of the unreliability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from polyrel._ordering.search import Aim
from polyrel._ordering.two_way import Alike
from polyrel._polynomial.truncated import Truncated
from polyrel._solving.questions.question import Offer, Question
from polyrel._solving.settings import sweep_budget
from polyrel._sweeps.cut_counts import Kind, surviving_counts
from polyrel._sweeps.factors import factors_of

_BYTES_PER_TERM = 400  # and class


@dataclass(frozen=True, eq=False, kw_only=True)
class Series(Question):
    """The sets of at most `up_to` failures that the network survives, counted by their classes."""

    kinds: Sequence[Kind]
    classes: int
    up_to: int

    offers = Offer.EXACT

    @property
    def aim(self) -> Aim:
        return Aim(pruned=True)

    @property
    def alike(self) -> Alike:
        return self.kinds

    def exactly(self) -> Truncated:
        """From a sweep that drops the states of more failures, and so loses nothing."""
        plan, classes, up_to = self.plan, self.classes, self.up_to
        with sweep_budget(plan.largest_frontier, self.settings, "fewer terms") as budget:
            terms = math.comb(classes + up_to, up_to)
            budget.require(terms * classes * _BYTES_PER_TERM, "its terms")
            if plan.parts is None:
                return Truncated({}, classes, up_to)
            factors, most = factors_of(self.problem, plan, budget), min(up_to, len(self.kinds))
            counts = surviving_counts(factors, self.kinds, classes, most, budget)
        return Truncated(counts.terms, classes, up_to)
