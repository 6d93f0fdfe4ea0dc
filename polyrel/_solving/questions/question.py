"""What can be asked about a problem. Each kind says what an answer to it looks like.

With `digits`, a route finds a list of bounds, as long as that of `Question.known`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from polyrel._enclosures.bounds import Bounds
from polyrel._evaluation.algebras import Algebra, Element
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.two_way import Alike
from polyrel._problem.probabilities import Probabilities, typical_rarity
from polyrel._problem.problem import Problem
from polyrel._solving.settings import Settings, planned
from polyrel._sweeps.tightening import first_exponent

_PLANNING_SECONDS_PER_EDGE = 2e-4

NO_PROBABILITIES = Probabilities([], (), symbolic=False)


class Elements(NamedTuple):
    """The exact answer to a question about many figures: those that bounds would be on."""

    algebra: Algebra
    elements: list[Element]


@dataclass(frozen=True, eq=False)
class Question:
    """It speaks in node and component numbers. Without `digits`, the answer is to be exact."""

    problem: Problem
    probabilities: Probabilities
    settings: Settings
    digits: int | None = None

    def known(self) -> list[Bounds]:
        """The bounds that hold before any work."""
        raise NotImplementedError

    @property
    def aim(self) -> Aim:
        """What the search for an order should assume."""
        return Aim(pruned=self.digits is not None)

    @property
    def alike(self) -> Alike | None:
        """By what to pair opposite arcs into links, if that leaves the answer as it is."""
        return None

    @cached_property
    def plan(self) -> Plan:
        return planned(self.problem, self.settings, self.aim, self.alike)

    @property
    def planning_seconds(self) -> float:
        """A route bids this before it touches the plan, so one that needs none may forestall it."""
        is_planned = isinstance(self.settings.order, Plan)
        return 0 if is_planned else _PLANNING_SECONDS_PER_EDGE * self.link_count

    @cached_property
    def link_count(self) -> int:
        """The size of the network, by which routes bid. Two opposite arcs count as one link."""
        ends = self.problem.ends
        if not self.problem.directed:
            return len(ends)
        arcs = set(ends)
        return len(ends) - sum((head, tail) in arcs for tail, head in ends) // 2

    @cached_property
    def failures_at_once(self) -> float:
        """About how many failures lie behind the lightest state that a sweep must keep."""
        assert self.digits is not None
        rarity = typical_rarity(self.probabilities.values)
        return first_exponent(self.digits) / rarity if rarity else math.inf
