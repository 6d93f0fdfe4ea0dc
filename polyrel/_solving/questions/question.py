"""What every question has, and the offers by which it tells the routes what they can do with it.

With `digits`, a route finds a list of bounds, as long as that of `Question.known`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._enclosures.bounds import Bounds
from polyrel._evaluation.algebras import Algebra, Element
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.two_way import Alike
from polyrel._problem.probabilities import Probabilities, typical_rarity
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._solving import bids
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.settings import Settings, planned
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Goal, first_exponent

NO_PROBABILITIES = Probabilities([], (), symbolic=False)


class Offer(Flag):
    """Promises that a question may make. A route declines one that lacks the promise it needs."""

    NONE = 0
    EXACT = auto()  # it has `exactly`
    SWEEPS = auto()  # it has `sweeps`
    RELIABILITY = auto()  # it asks for R itself: the polynomial, a value, or bounds on R and 1 - R
    MINORS = auto()  # its bounds are on R, on 1 - R and then on any Birnbaum measures
    TILES = auto()  # it is a `SupplyQuestion` that has `between`


class Elements(NamedTuple):
    """The exact answer to a question about many figures: those that bounds would be on."""

    algebra: Algebra
    elements: list[Element]


class Sweeps(NamedTuple):
    """What is to be swept for bounds. `finish` turns the goal's bounds into the question's."""

    goal: Goal
    factors: Sequence[Factor]
    budget: Budget
    finish: Callable[[list[Bounds]], list[Bounds]] = list
    first_states: int | None = None  # that a first sweep may keep, where more than usual will pay


@dataclass(frozen=True, eq=False)
class Question:
    """What is asked, in node and component numbers. Without `digits`, the answer is exact."""

    problem: Problem
    probabilities: Probabilities
    settings: Settings
    digits: int | None = None

    @property
    def offers(self) -> Offer:
        return Offer.NONE

    def known(self) -> list[Bounds]:
        """The bounds that hold before any work."""
        raise NotImplementedError

    def exactly(self) -> Any:
        """The exact answer, from one diagram or sweep of the whole network."""
        raise NotImplementedError

    def sweeps(self, hasty: Aim | None = None) -> Sweeps | None:
        """What pruned sweeps need to find the bounds.

        With `hasty`, the order is to be found with that aim, and the result may be None.
        """
        raise NotImplementedError

    @property
    def aim(self) -> Aim:
        """What the search for an order should assume."""
        return Aim(pruned=self.digits is not None)

    @property
    def alike(self) -> Alike | None:
        """By what to pair opposite arcs into links, if that leaves the answer as it is."""
        return None

    @property
    def steering(self) -> Sequence[mpq]:
        """The probabilities by which failures are sampled, to choose minors."""
        return self.probabilities.values

    @property
    def values(self) -> Sequence[mpq] | None:
        """The probabilities; None if working sets are to be counted instead."""
        return None if self.probabilities is NO_PROBABILITIES else self.probabilities.values

    @cached_property
    def plan(self) -> Plan:
        return planned(self.problem, self.settings, self.aim, self.alike)

    def built(self, value_bytes: int = 0) -> BuiltDiagram:
        """The whole diagram, refused early if its nodes would lack room for so long a value."""
        return BuiltDiagram(self.problem, self.settings._replace(order=self.plan), value_bytes)

    @property
    def takes_minors(self) -> bool:
        """An order that the user gave is followed exactly, and a minor cannot do that."""
        is_free = isinstance(self.settings.order, str) and self.settings.order == "auto"
        return self.digits is not None and is_free and self.problem.allows(Shortcut.MINORS)

    @property
    def planning_seconds(self) -> float:
        """A route bids this before it touches the plan, so one that needs none may forestall it."""
        is_planned = isinstance(self.settings.order, Plan)
        return 0 if is_planned else bids.planning_seconds(self.link_count)

    @property
    def exact_bid(self) -> float:
        """The bid for `exactly`."""
        return self.planning_seconds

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
