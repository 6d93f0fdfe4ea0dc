"""The arguments that the public functions share, read in one place."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar, get_args

from polyrel._criteria.connectivity import Connectivity
from polyrel._enclosures.enclosure import MOST_DIGITS
from polyrel._errors import InputError, quoted
from polyrel._ordering.plan import Order
from polyrel._problem.certainties import without_certainties
from polyrel._problem.criteria import read_criterion
from polyrel._problem.demands import stated_sources
from polyrel._problem.failing import Failing, is_default, sharing_p
from polyrel._problem.groups import Groups, with_groups
from polyrel._problem.probabilities import ByComponent, Given, Probabilities
from polyrel._problem.problem import Graph, Node, Problem, require_graph
from polyrel._problem.values import Probability, whole_number
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.clock import Clock
from polyrel._solving.methods import resolve
from polyrel._solving.questions.question import Question
from polyrel._solving.settings import Settings

Goal: TypeAlias = Literal["reliability", "supply"]

_Question = TypeVar("_Question", bound=Question)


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
    failing: Failing = "links"
    method: str = "auto"
    order: Order = "auto"
    memory_limit: int | str | None = None

    def __post_init__(self) -> None:
        # A copy of these arguments reads them again.
        for name in ("terminals", "sources", "order", "failing"):
            if isinstance(value := getattr(self, name), Iterator):
                object.__setattr__(self, name, list(value))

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
        """What is asked. No node can fail yet, unless `failing` says so."""
        for name in () if is_default(self.failing) else ("p", "default_p", "node_p", "groups"):
            if getattr(self, name) is not None:
                raise InputError(
                    f"failing says which components have p, so {name} cannot go with it"
                )
        problem = Problem.from_graph(self.G, self.terminals, self.sources, **self.criterion)
        return sharing_p(with_groups(problem, self.groups), self.failing)

    @cached_property
    def probabilities(self) -> Probabilities:
        return Probabilities.read(self.problem, Given(self.p, self.default_p, self.node_p))

    @property
    def settings(self) -> Settings:
        return Settings(self.method, self.order, self.memory_limit)

    def for_goal(self, goal: Goal, demand: object) -> "Arguments":
        """Checked for a loss that is 1 - R, or the unserved demand; the second gets its sources."""
        require_graph(self.G)
        if goal not in get_args(Goal):
            raise InputError(f"goal must be 'reliability' or 'supply', not {quoted(goal)}")
        if goal == "reliability":
            if demand is not None:
                raise InputError("a demand counts only with goal='supply'")
            return self
        if self.terminals is not None:
            raise InputError("the goal 'supply' takes a demand for each node, and no terminals")
        if read_criterion(self.criterion)[1] != Connectivity():
            raise InputError("the goal 'supply' asks only whether each node is reached")
        return replace(self, sources=stated_sources(self.G)) if self.sources is None else self

    def built(self, failing: tuple[int, ...]) -> BuiltDiagram:
        """The diagram, if just these nodes can fail."""
        return BuiltDiagram(self.problem.with_failing(failing), self.settings)

    def question(self, kind: type[_Question], digits: int | None = None) -> _Question:
        """At the probabilities that were given, about the network and not about its components."""
        return kind(*self.uncertain(), self.settings, digits)

    def uncertain(self) -> tuple[Problem, Probabilities]:
        """Without what surely works or fails. The other methods get the links as given."""
        if resolve(self.method) == "frontier":
            return without_certainties(self.problem, self.probabilities)
        probabilities = self.probabilities.without_perfect_nodes()
        return self.problem.with_failing(probabilities.failing), probabilities


def read_precision(digits: int | None, time_limit: float | None) -> tuple[int | None, Clock]:
    """The digits that are to be proved, if the answer is not to be exact, and the running clock."""
    if digits is None and time_limit is not None:
        raise InputError("time_limit is for enclosures, so it needs digits")
    return None if digits is None else whole_number(digits, "digits", MOST_DIGITS), Clock(
        time_limit
    )
