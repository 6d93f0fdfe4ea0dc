"""What the questions about supply share: their levels, their diagram, and what tiles need."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Self

from gmpy2 import mpq

from polyrel._diagram.obdd import Obdd
from polyrel._enclosures.bounds import ZERO, Bounds
from polyrel._evaluation.algebras import Algebra
from polyrel._evaluation.integers import OBJECT_BYTES
from polyrel._minors.minor import Minor
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supply_order
from polyrel._problem.probabilities import denominator_bits
from polyrel._runtime.alternatives import naming_way_out
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._solving.between import FIRST_STATES, probabilities_of
from polyrel._solving.built import algebra_for
from polyrel._solving.questions.question import Elements, Question, Sweeps
from polyrel._solving.settings import Settings, sweep_budget
from polyrel._sweeps.gates import Scheduled
from polyrel._sweeps.pruned_diagram import steering_for
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Goal, excess_among


@dataclass
class SupplyWork:
    """What the questions about one supply have in common, kept by the first route to need it."""

    idle_edges: Set[int] = frozenset()  # perfect ones, whose differences are of no interest
    # By whether they are for a question that tells no component from another that is alike.
    levels: dict[bool, SupplyLevels] = field(default_factory=dict)
    diagrams: dict[SupplyLevels, Obdd] = field(default_factory=dict)


class TileBounds(NamedTuple):
    bounds: dict[int, Bounds]  # by terminal or by component, as the tile's surroundings number them
    gap: Bounds = ZERO  # it holds the figure of every other component


class Tile(Protocol):
    """Some nodes, which are the first of a deletion and a contraction of their surroundings."""

    minors: tuple[Minor, Minor]
    size: int  # the number of those nodes
    rarity: float  # the bits by which a typical failure lightens a state

    def solved(
        self, question: Question, width: Callable[[list[Bounds]], float], scale: float
    ) -> list[Bounds]:
        """Bounds for a minor, whose `width` is about the gap that is expected between the two.

        The figures are at most `scale`. Both that and the width are base-2 logarithms.
        """


@dataclass(frozen=True, eq=False, kw_only=True)
class SupplyQuestion(Question):
    """It is about all the nodes at once, each of which may be fed by any source."""

    work: SupplyWork = field(default_factory=SupplyWork)
    weightings: Sequence[Sequence[mpq]] = ()  # by which the nodes' figures will be summed

    def goal(self, levels: SupplyLevels) -> Goal:
        raise NotImplementedError

    def scheduled(self, levels: SupplyLevels) -> Scheduled:
        """The rules that are swept. There is a level."""
        return levels.scheduled()

    def sweeps(self, hasty: Aim | None = None) -> Sweeps | None:
        if hasty and len(self.problem.edges) > hasty.hasty:
            return None  # it is one factor, so no long part can be left out
        levels = self._levels_for(hasty) if hasty else self.levels
        with sweep_budget(levels.largest_frontier, self.settings) as budget:
            factors = [Factor(self.scheduled(levels), budget, reswept=True)] if levels.count else []
            return Sweeps(self.goal(levels), factors, budget)

    def enclosed(self, bounds: list[Bounds]) -> tuple[Any, float]:
        """The figures that users get, and by how many bits they are too wide."""
        digits = self.digits or 0
        return [each.enclosure(digits) for each in bounds], excess_among(bounds, digits)

    def exact_figures(self, found: Elements) -> Any:
        """The figures that users get, from the result of `exactly`."""
        return list(map(found.algebra.value, found.elements))

    @property
    def levels(self) -> SupplyLevels:
        is_paired = self.problem.directed and self.alike is not None
        if (key := is_paired or self._idle_edges != self.work.idle_edges) not in self.work.levels:
            self.work.levels[key] = self._levels_for(self.aim)
        return self.work.levels[key]

    @cached_property
    def _idle_edges(self) -> Set[int]:
        """A question that pairs arcs asks about no single edge, so a perfect one needs no level."""
        edges = () if self.alike is None else self.probabilities.by_kind()[0]
        perfect = (edge for edge, p in enumerate(edges) if isinstance(p, mpq) and p == 1)
        return {*self.work.idle_edges, *perfect}

    @contextmanager
    def exact_budget(self) -> Iterator[Budget]:
        frontier, advice = self.levels.largest_frontier, "a smaller part of the network"
        with naming_way_out(), sweep_budget(frontier, self.settings, advice) as budget:
            yield budget

    def selecting_diagram(self, budget: Budget) -> Obdd:
        """The whole diagram of `levels`, in which the terminal is selected on the way down."""
        levels, diagrams = self.levels, self.work.diagrams
        if levels not in diagrams:
            numbers = (value for value in self.probabilities.values if isinstance(value, mpq))
            value_bytes = OBJECT_BYTES + denominator_bits(numbers) // 16
            diagrams[levels] = levels.diagram(value_bytes, budget)
        budget.held = diagrams[levels].nbytes
        return diagrams[levels]

    def selecting_algebra(self, shares: Mapping[int, mpq]) -> Algebra:
        """That of the levels' probabilities, if each node is selected with its share of 1."""
        values = self.levels.probabilities(self.probabilities.values, shares)
        return algebra_for(self.probabilities._replace(values=values))

    def _levels_for(self, aim: Aim) -> SupplyLevels:
        assert not isinstance(self.settings.order, Plan)
        part = supply_order(self.problem, self.settings.order, aim, self.alike)
        return SupplyLevels(self.problem, part, self._idle_edges)

    # The rest is for the questions that offer tiles.

    def between(self, tile: Tile) -> TileBounds:
        """Bounds for the tile. This question is about its surroundings."""
        raise NotImplementedError

    @property
    def tile_weights(self) -> Sequence[mpq] | None:
        """None if each node has a figure. Otherwise each component has, to which a tile adds no
        more than these weights of its nodes.
        """
        return None

    @property
    def steering(self) -> Sequence[mpq]:
        p, idle = self.probabilities.values, self.work.idle_edges
        return [p[number] if number in idle else x for number, x in enumerate(steering_for(p))]

    def about(self, minor: Minor, terminals: Sequence[int]) -> Self:
        """The question as it is put to a minor, whose first nodes stand for these."""
        idle = {n for n, each in enumerate(minor.components) if each in self.work.idle_edges}
        limit = parse_limit(self.settings.memory_limit)
        return type(self)(
            minor.problem,
            probabilities_of(minor),
            Settings(memory_limit=limit, first_states=FIRST_STATES),
            self.digits,
            work=SupplyWork(idle),
            **self.fields_about(minor, terminals),
        )

    def fields_about(self, minor: Minor, terminals: Sequence[int]) -> dict[str, Any]:
        """The subclass's own fields, as `about` gives them to the minor."""
        return {}

    def about_both(self, tile: Tile) -> list[Self]:
        """The question for the tile's deletion, and for its contraction."""
        return [self.about(minor, self.problem.terminals) for minor in tile.minors]
