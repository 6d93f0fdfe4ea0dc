"""The arguments that the public functions share, read in one place."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from polyrel._ordering.plan import Order
from polyrel._problem.groups import Groups, with_groups
from polyrel._problem.probabilities import ByComponent, Given, Probabilities
from polyrel._problem.problem import Graph, Node, Problem
from polyrel._problem.values import Probability
from polyrel._solving.built import BuiltDiagram, Settings
from polyrel._solving.solvers import Solver, solver


@dataclass(frozen=True)
class Arguments:
    """A question about a network, under the names that `polyrel.reliability` documents.

    A public function starts with ``Arguments.of(locals())``, so none of its keywords can be
    forgotten on the way.
    """

    G: Graph
    terminals: Iterable[Node] | None = None
    sources: Iterable[Node] | None = None
    criterion: Mapping[str, Any] = field(default_factory=dict)
    p: ByComponent = None
    default_p: Probability | None = None
    node_p: ByComponent = None
    groups: Groups = None
    method: str = "auto"
    order: Order = "auto"
    memory_limit: int | str | None = None

    @classmethod
    def of(cls, named: Mapping[str, Any]) -> "Arguments":
        """Pick the shared arguments from among a function's own."""
        return cls(**{each.name: named[each.name] for each in fields(cls) if each.name in named})

    @classmethod
    def given(cls, G: Graph, terminals: Iterable[Node] | None = None, **named: Any) -> "Arguments":
        """From the arguments as a user would pass them."""
        criterion = {
            key: named.pop(key) for key in named.keys() - {each.name for each in fields(cls)}
        }
        return cls(G, terminals, criterion=criterion, **named)

    @cached_property
    def problem(self) -> Problem:
        """What is asked, before any node can fail."""
        problem = Problem.from_graph(self.G, self.terminals, self.sources, **self.criterion)
        return with_groups(problem, self.groups)

    @cached_property
    def probabilities(self) -> Probabilities:
        return Probabilities.read(self.problem, Given(self.p, self.default_p, self.node_p))

    @property
    def settings(self) -> Settings:
        return Settings(self.method, self.order, self.memory_limit)

    def built(self, failing: tuple[int, ...]) -> BuiltDiagram:
        """The diagram, if just these nodes can fail."""
        return BuiltDiagram(self.problem.with_failing(failing), self.settings)

    def solver(self, failing: tuple[int, ...], value_bytes: int) -> Solver:
        """Likewise, by a method that may build no diagram."""
        return solver(self.problem.with_failing(failing), self.settings, value_bytes)
