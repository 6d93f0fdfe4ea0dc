"""A problem with its diagram, and the memory budget for all that is asked of it."""

from collections.abc import Iterator
from contextlib import contextmanager

from polyrel._diagram import reduction
from polyrel._diagram.obdd import Obdd
from polyrel._enclosures.enclosure import Certified
from polyrel._errors import NotApplicableError
from polyrel._evaluation.algebras import Algebra, Polynomials, Rationals
from polyrel._evaluation.certified import certified_reliability
from polyrel._evaluation.counts import working_set_counts
from polyrel._evaluation.minimal_sets import minimal_sets
from polyrel._expansions import expansion_methods
from polyrel._ordering.component_order import component_order
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._solving.methods import REFEREES, resolve
from polyrel._solving.settings import Settings, plan_budget, planned
from polyrel._sweeps import frontier

_Built = tuple[Obdd, expansion_methods.Effort | None]


class BuiltDiagram:
    """What stands behind a `Diagram`. It speaks in component numbers, and checks no arguments."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        value_bytes: int = 0,
        built: _Built | None = None,
    ) -> None:
        method = settings.method
        if method in REFEREES:
            raise NotApplicableError(method, "it builds no diagram")
        self.problem, self.method = problem, resolve(method)
        self.memory_limit = parse_limit(settings.memory_limit)
        self.plan = planned(problem, settings)
        self.obdd, self.effort = built or self._build(value_bytes)
        self._level_sizes: list[int] | None = None
        self._polynomial: ReliabilityPolynomial | None = None
        self._minimal_sets: dict[bool, Obdd] = {}
        self._sibling: BuiltDiagram | None = None

    def with_failing(self, nodes: tuple[int, ...]) -> "BuiltDiagram":
        """The same problem, by the same method and plan, if just these nodes can fail."""
        if nodes == self.problem.failing:
            return self
        if self._sibling is None or nodes != self._sibling.problem.failing:
            problem = self.problem.with_failing(nodes)
            # With survivors, which terminals can be down decides the plan's parts.
            is_alike = problem.monotone and self.problem.monotone
            order = self.plan if is_alike else [problem.edges[edge] for edge in self.plan.order]
            self._sibling = BuiltDiagram(problem, Settings(self.method, order, self.memory_limit))
        return self._sibling

    @property
    def size(self) -> int:
        return sum(self.level_sizes()) + 1

    def level_sizes(self) -> list[int]:
        # Reduction waits until it is asked for: it costs more than it saves one traversal.
        if self._level_sizes is None:
            with self.budget() as budget:
                self.obdd = reduction.reduce(self.obdd, budget)
            self._level_sizes = reduction.decision_counts(self.obdd, self.problem.monotone)
        return self._level_sizes

    def reduced(self) -> Obdd:
        self.level_sizes()
        return self.obdd

    def level_labels(self) -> list[str]:
        return [self.problem.label(component) for component in self.obdd.order]

    @property
    def of_variables(self) -> Obdd:
        """The diagram without its last levels, which only pass by the perfect edges."""
        whole, count = self.obdd, self.problem.variable_count
        return Obdd(whole.order[:count], whole.levels[:count], whole.root)

    def polynomial(self) -> ReliabilityPolynomial:
        """The reliability if every variable, node or edge, works with probability p."""
        if self._polynomial is None:
            with self.budget() as budget:
                spanning = self.problem.spanning
                counts = working_set_counts(self.of_variables, budget, spanning=spanning)
            self._polynomial = ReliabilityPolynomial(counts, monotone=self.problem.monotone)
        return self._polynomial

    def value(self, probabilities: Probabilities) -> Value:
        if probabilities.uniform:
            return self.polynomial()(probabilities.common)
        algebra = algebra_for(probabilities)
        diagram = self.reduced() if probabilities.symbolic else self.obdd
        with self.budget() as budget:
            return algebra.value(algebra.probability(diagram, budget))

    def certified(self, probabilities: Probabilities, digits: int) -> Certified:
        with self.budget() as budget:
            return certified_reliability(self.obdd, probabilities.values, digits, budget)

    def minimal_sets(self, *, cuts: bool) -> Obdd:
        self.problem.require_monotone("minimal paths and cuts")
        if cuts not in self._minimal_sets:
            reduced = self.reduced()
            with self.budget() as budget:
                self._minimal_sets[cuts] = minimal_sets(reduced, budget, cuts=cuts)
        return self._minimal_sets[cuts]

    @contextmanager
    def budget(self) -> Iterator[Budget]:
        """A budget for one question, on top of the diagrams that are kept."""
        kept = (self.obdd, *self._minimal_sets.values())
        held = sum(diagram.nbytes for diagram in kept)
        with plan_budget(self.plan, self.method, self.memory_limit, held) as budget:
            yield budget

    def _build(self, value_bytes: int) -> _Built:
        with plan_budget(self.plan, self.method, self.memory_limit) as budget:
            if self.method == "frontier":
                return frontier.build(self.problem, self.plan, budget, value_bytes), None
            components = component_order(self.problem, self.plan)
            return expansion_methods.build(self.problem, self.method, components, budget)


def algebra_for(probabilities: Probabilities) -> Algebra:
    return (Polynomials if probabilities.symbolic else Rationals)(probabilities.values)
