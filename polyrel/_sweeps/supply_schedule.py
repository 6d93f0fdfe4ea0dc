"""The schedule of `selection` for a network, and what each of its levels decides."""

from collections.abc import Iterator, Mapping, Sequence, Set

from gmpy2 import mpq

from polyrel._criteria.rules import Schedule
from polyrel._criteria.selection import GROUND, SelectingPartitions, SelectingReaches, first_reached
from polyrel._diagram.obdd import Obdd
from polyrel._diagram.reduction import reduce
from polyrel._enclosures.bounds import ONE, ZERO
from polyrel._ordering.blocks import Part
from polyrel._ordering.forecast import Forecast, Headway
from polyrel._ordering.frontiers import frontiers
from polyrel._problem.problem import Ends, Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget
from polyrel._sweeps.gates import Link, Scheduled
from polyrel._sweeps.patterns import open_patterns
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.whole_diagram import Foresight, all_levels

_Edge = tuple[int | None, Ends, Sequence[int]]  # its number if it has one, its ends, its causes
_EDGES_PER_IDLE = 20


class SupplyLevels:
    """The levels are numbered from the top. A level decides a component, or selects a terminal.

    The `idle` edges never fail by themselves, and nobody asks about them. They get no level.
    """

    def __init__(self, problem: Problem, part: Part, idle: Set[int] = frozenset()) -> None:
        self.directed = part.has_arcs(problem)
        self._has_groups = bool(problem.groups)
        # Without the levels of many edges, the widths follow no rank.
        self._foreseeable = _EDGES_PER_IDLE * len(idle) <= len(part.edges)
        self._edge_levels: dict[int, int] = {}  # with each one's position among the edges
        edges = list(_grounded(problem, part.edges))
        self.two_way = frozenset(at for at, (e, _, _) in enumerate(edges) if e in part.two_way)
        self.ends = [ends for _, ends, _ in edges]  # of each edge, with `GROUND` for a source
        self.links: list[Link] = []  # for each edge and selector, in levels
        self.components: dict[int, int] = {}  # the level of each that matters
        self.selectors: dict[int, int] = {}  # and of each terminal's selector
        self.count = 0
        selected = first_reached(self.ends, set(problem.terminals))
        for at, ((edge, _, causes), nodes) in enumerate(zip(edges, selected, strict=True)):
            for node in nodes:
                self.selectors[node] = self._next_level()
                self.links.append(Link(self.selectors[node]))
            for cause in causes:
                if cause not in self.components:
                    self.components[cause] = self._next_level()
            level = None if edge in idle else self._next_level()
            self.links.append(Link(level, [self.components[cause] for cause in causes]))
            if level is not None:
                self._edge_levels[level] = at
                if edge is not None:
                    self.components[edge] = level

    @property
    def largest_frontier(self) -> int:
        return max((each.size for each in frontiers(self.ends, frozenset())), default=0)

    def scheduled(self) -> Scheduled:
        """There must be a level."""
        schedule: Schedule = (
            SelectingReaches(self.ends, self.selectors, self.two_way)
            if self.directed
            else SelectingPartitions(self.ends, self.selectors)
        )
        return Scheduled(schedule, self.links)

    def diagram(self, value_bytes: int, budget: Budget, scheduled: Scheduled | None = None) -> Obdd:
        """The reduced diagram of these levels, by their own rules unless others are `scheduled`.

        It is refused early if there would be no room for a value of so many bytes at each node.
        """
        if not self.count:
            return Obdd((), (), root=1)
        scheduled = scheduled or self.scheduled()
        ahead, factor = self._foresight(value_bytes, scheduled), Factor(scheduled, budget)
        whole = all_levels(factor, budget, Headway(self.count), ahead)
        return reduce(Obdd(tuple(range(self.count)), tuple(whole), root=1), budget)

    def _foresight(self, value_bytes: int, scheduled: Scheduled) -> Foresight:
        """A cautious guess at the memory needed, if each node of the diagram is to hold a value."""
        whole = Part(list(range(len(self.ends))), frozenset(), (GROUND,), self.two_way)
        found = open_patterns(scheduled, few=0) if self._has_groups and self._foreseeable else {}
        patterns = [found.get(level, 0) for level in self._edge_levels] if found else []
        sampled = set(self._edge_levels.values())
        forecast = Forecast(whole, self.ends, self.directed, 0, 1, (), patterns, sampled)
        rows = 0

        def ahead(level: int, width: int) -> int:
            nonlocal rows
            rows += width
            foreseen = self._foreseeable and level in self._edge_levels
            return value_bytes * (rows + (forecast.after_level(width) if foreseen else 0))

        return ahead

    def shares(self, weights: Sequence[mpq]) -> tuple[mpq, dict[int, mpq]]:
        """The sum of the weights whose nodes depend on some component, and each one's share."""
        total = sum((weights[node] for node in self.selectors), mpq(0))
        return total, {node: weights[node] / total for node in self.selectors if total}

    def never_reached(self, problem: Problem, weights: Sequence[mpq]) -> mpq:
        """The sum of the weights whose nodes no source reaches even if everything works."""
        reached = self.selectors.keys() | problem.sources
        return sum((each for node, each in enumerate(weights) if node not in reached), mpq(0))

    def probabilities(self, values: Sequence[Value], shares: Mapping[int, mpq]) -> list[Value]:
        """The probability of each level's high child, if each node is selected with its share.

        With no shares, none is selected, and a selector's Birnbaum measure is the probability
        that its node is cut off. With shares, the diagram is false with the mean of those.
        """
        found: list[Value] = [mpq(1)] * self.count
        for component, level in self.components.items():
            found[level] = values[component]
        left = mpq(1)
        for node, level in self.selectors.items():
            if share := shares.get(node):
                found[level] = 1 - share / left
                left -= share
        return found

    def by_level(self, rates: Sequence[Value]) -> list[Value]:
        """Each component's rate at its level, and 0 at the others."""
        found: list[Value] = [mpq(0)] * self.count
        for component, level in self.components.items():
            found[level] = rates[component]
        return found

    def rate_shares(self, rates: Sequence[mpq]) -> tuple[mpq, list[mpq]]:
        """The sum of the rates that have a level, rounded up, and each level's share of it."""
        found = self.by_level(rates)
        # The exact sum could be as long as all the denominators together.
        total = mpq(sum((ONE * rate for rate in found if rate), ZERO).high)
        return total, [rate and rate / total for rate in found]

    def _next_level(self) -> int:
        self.count += 1
        return self.count - 1


def _grounded(problem: Problem, order: Sequence[int]) -> Iterator[_Edge]:
    """The edges, with every source made the ground.

    A source that can be down needs a selector too. It hangs from the ground by a perfect edge,
    which its causes disable.
    """
    sources = set(problem.sources)
    waiting = {node: causes for node in problem.sources if (causes := problem.node_causes[node])}
    for edge in order:
        for node in problem.ends[edge]:
            if node in waiting:
                yield None, (GROUND, node), waiting.pop(node)
        u, v = (GROUND if node in sources else node for node in problem.ends[edge])
        yield edge, (u, v), problem.edge_causes[edge]
    for node, causes in waiting.items():
        yield None, (GROUND, node), causes
