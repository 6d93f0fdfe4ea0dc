"""What can be asked about a problem. Each kind says what an answer to it looks like.

With `digits`, a route finds a list of bounds, as long as that of `Question.known`.
"""

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._diagram.obdd import Obdd
from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds
from polyrel._evaluation.algebras import Algebra, Element
from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import estimate
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supplied_nodes, supply_order
from polyrel._ordering.two_way import Alike
from polyrel._problem.probabilities import Probabilities, typical_rarity
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._solving.settings import Settings, planned
from polyrel._sweeps.cut_counts import Kind
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.tightening import first_exponent

_PLANNING_SECONDS_PER_EDGE = 2e-4
_FEW_FAILURES = 10
_DIRECTED_EXCESS = 8  # how far the estimate for a directed diagram was measured to overstate it
_SPARE_DIGITS = 10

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


class Polynomial(Question):
    """A `ReliabilityPolynomial`, in which every component works with probability p."""

    @property
    def alike(self) -> Alike:
        return [None] * len(self.problem.edges)


class Reliability(Question):
    """Its value; or bounds on R and on 1 - R."""

    def known(self) -> list[Bounds]:
        return [UNKNOWN, UNKNOWN]

    @property
    def alike(self) -> Alike:
        return self.probabilities.values

    @property
    def aim(self) -> Aim:
        if self.digits is None:
            return Aim()
        return Aim(pruned=self.failures_at_once <= _FEW_FAILURES, bounded=True)


class Gradient(Question):
    """R, 1 - R, and each component's Birnbaum measure."""

    def known(self) -> list[Bounds]:
        return [UNKNOWN] * (2 + self.problem.component_count)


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


@dataclass
class SupplyWork:
    """What the questions about one supply have in common, kept by the first route to need it."""

    idle_edges: Set[int] = frozenset()  # perfect ones, whose differences are of no interest
    levels: dict[bool, SupplyLevels] = field(default_factory=dict)  # by whether arcs are paired
    diagrams: dict[SupplyLevels, Obdd] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class SupplyQuestion(Question):
    work: SupplyWork = field(default_factory=SupplyWork)

    @property
    def levels(self) -> SupplyLevels:
        if (paired := self.problem.directed and self.alike is not None) not in self.work.levels:
            self.work.levels[paired] = self.levels_for(self.aim)
        return self.work.levels[paired]

    def levels_for(self, aim: Aim) -> SupplyLevels:
        assert not isinstance(self.settings.order, Plan)
        part = supply_order(self.problem, self.settings.order, aim, self.alike)
        return SupplyLevels(self.problem, part, self.work.idle_edges)


@dataclass(frozen=True, eq=False, kw_only=True)
class Outages(SupplyQuestion):
    """For each node, the probability that it is cut off."""

    weightings: Sequence[Sequence[mpq]] = ()  # by which those will be summed

    @property
    def alike(self) -> Alike:
        return self.probabilities.values

    @cached_property
    def possible(self) -> set[int]:
        """The nodes that are ever supplied."""
        p = self.probabilities.values
        return supplied_nodes(self.problem, lambda component: p[component] > 0)

    def known(self) -> list[Bounds]:
        """No sweep could show that a probability is exactly 0 or 1."""
        p = self.probabilities.values
        sure = supplied_nodes(self.problem, lambda component: p[component] == 1)
        never = Bounds(ONE.low, ONE.high, (self.digits or 0) + _SPARE_DIGITS)
        return [
            ZERO if node in sure else UNKNOWN if node in self.possible else never
            for node in range(len(self.problem.nodes))
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Differences(SupplyQuestion):
    """For each component, the outage with it down less that with it up.

    The outage is the sum of each node's weight times the probability that it is cut off.
    """

    weights: Sequence[mpq]
    with_outage: bool = False  # whether bounds on the outage itself follow the others

    def known(self) -> list[Bounds]:
        count = self.problem.component_count + self.with_outage
        return [UNKNOWN * sum(self.weights, mpq(0))] * count


@dataclass(frozen=True, eq=False, kw_only=True)
class Interruptions(SupplyQuestion):
    """For each node, how often it is cut off, if the components fail with these `frequencies`.

    That is the sum of each frequency times the component's Birnbaum measure for that node.
    """

    frequencies: Sequence[Value]

    def known(self) -> list[Bounds]:
        """A node whose fate is the same whatever comes and goes is never interrupted."""
        p, moves = self.probabilities.values, self.frequencies
        sure = supplied_nodes(self.problem, lambda c: p[c] == 1 and not moves[c])
        unsure = supplied_nodes(self.problem, lambda c: p[c] > 0 or bool(moves[c])) - sure
        most = sum((UNKNOWN * each for each in moves if each), ZERO)
        return [most if node in unsure else ZERO for node in range(len(self.problem.nodes))]
