"""A probability for every component, from the arguments or from the graph's own attributes."""

import math
import statistics
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from polyrel._errors import InputError
from polyrel._problem.problem import Problem
from polyrel._problem.values import Probability, Value, probability

# One value for all, a value for each of some, or None for the graph's own attributes.
ByComponent: TypeAlias = Probability | Mapping[Any, Probability] | None


class Given(NamedTuple):
    """The arguments about probabilities, as users give them."""

    p: ByComponent = None
    default_p: Probability | None = None
    node_p: ByComponent = None
    group_p: ByComponent = None


class Probabilities(NamedTuple):
    """A value for each edge, then for each of the `failing` nodes, and then for each group."""

    values: list[Value]
    failing: tuple[int, ...]
    symbolic: bool  # whether answers are SymPy's, even if they are constant
    group_count: int = 0
    perfect: frozenset[int] = frozenset()  # the edges that are no variables; they have 1

    @classmethod
    def read(cls, problem: Problem, arguments: Given) -> "Probabilities":
        """If no edge has a probability anywhere, all have the symbol p."""
        p, default_p = arguments.p, arguments.default_p
        if problem.shares_p and p is None:
            p = default_p
        if p is None or isinstance(p, Mapping):
            given = _stated(
                problem.stated_probabilities, p, problem.edge_number, problem.describe_edge
            )
        else:
            given, default_p = {}, p
        for edge in sorted(problem.perfect):
            if given.setdefault(edge, mpq(1)) != 1:
                raise InputError(f"{problem.describe_edge(edge)} was left out of failing")
        if default_p is None and p is None and not (given or problem.shares_p):
            default_p = "p"
        missing = [edge for edge in range(len(problem.edges)) if edge not in given]
        if missing and default_p is None:
            raise InputError(
                f"no probability for {problem.describe_edges(missing)}; "
                "give every edge one, or give a default"
            )
        default = mpq(1) if default_p is None else probability(default_p)
        nodes = node_probabilities(problem, arguments.node_p)
        if problem.shares_p and arguments.node_p is None and default_p is not None:
            nodes = dict.fromkeys(nodes, default)
        values = [
            *(given.get(edge, default) for edge in range(len(problem.edges))),
            *nodes.values(),
            *_group_probabilities(problem, arguments.group_p),
        ]
        inputs = values if problem.edges else [*values, default]
        symbolic = not all(isinstance(value, mpq) for value in inputs)
        return cls(values, tuple(nodes), symbolic, len(problem.groups), problem.perfect)

    def by_kind(self) -> tuple[list[Value], dict[int, Value], list[Value]]:
        """Those of the edges, of the failing nodes by number, and of the groups."""
        groups_at = len(self.values) - self.group_count
        nodes_at = groups_at - len(self.failing)
        nodes = dict(zip(self.failing, self.values[nodes_at:groups_at], strict=True))
        return self.values[:nodes_at], nodes, self.values[groups_at:]

    def require_rationals(self) -> None:
        if self.symbolic:
            raise InputError("a certified value needs a rational number for every probability")

    def without_perfect_nodes(self) -> "Probabilities":
        edges, nodes, groups = self.by_kind()
        nodes = {node: p for node, p in nodes.items() if p != 1}
        return self._replace(values=[*edges, *nodes.values(), *groups], failing=tuple(nodes))

    def replacing(self, changes: Mapping[int, int]) -> "Probabilities":
        """The same, but for some components that surely work (1) or fail (0)."""
        values = [mpq(changes[n]) if n in changes else p for n, p in enumerate(self.values)]
        return self._replace(values=values)

    @property
    def uniform(self) -> bool:
        """Whether every variable has one and the same expression."""
        return self.symbolic and len(self._of_variables) == 1 and not isinstance(self.common, mpq)

    @property
    def common(self) -> Value:
        """That expression, if they are `uniform`."""
        (value,) = self._of_variables
        return value

    @property
    def _of_variables(self) -> set[Value]:
        return {p for number, p in enumerate(self.values) if number not in self.perfect}


def node_probabilities(problem: Problem, node_p: ByComponent) -> dict[int, Value]:
    """The nodes that can fail, in order, each with its probability of working."""
    if node_p is not None and not isinstance(node_p, Mapping):
        return dict.fromkeys(range(len(problem.nodes)), probability(node_p))
    stated = problem.stated_node_probabilities
    return dict(sorted(_stated(stated, node_p, problem.node_number, problem.describe_node).items()))


def denominator_bits(probabilities: Iterable[mpq]) -> int:
    """The product of the denominators is at most 2 to this power."""
    return sum((p.denominator - 1).bit_length() for p in probabilities)


def typical_rarity(probabilities: Sequence[mpq]) -> float:
    """The median of -log2 q, among the components that may or may not fail. It only steers."""
    some = probabilities[:: 1 + len(probabilities) // 1000]
    rarities = [-math.log2(max(float(1 - p), 1e-300)) for p in some if 0 < p < 1]
    return statistics.median(rarities or [math.inf])


def _group_probabilities(problem: Problem, group_p: ByComponent) -> list[Value]:
    """Each group's own, unless `group_p` gives it another."""
    if group_p is not None and not isinstance(group_p, Mapping):
        return [probability(group_p)] * len(problem.groups)
    changed = _stated((), group_p, problem.group_index, problem.describe_group)
    return [changed.get(index, group.p) for index, group in enumerate(problem.groups)]


def _stated(
    attributes: Iterable[object],
    mapping: Mapping[object, object] | None,
    number_of: Callable[[object], int],
    describe: Callable[[int], str],
) -> dict[int, Value]:
    """The values of a mapping, or else those of the attributes."""
    if mapping is None:
        written = [(number, value) for number, value in enumerate(attributes) if value is not None]
    else:
        written = [(number_of(key), value) for key, value in mapping.items()]
    given: dict[int, Value] = {}
    for number, text in written:
        try:
            value = probability(text)
        except InputError as error:
            raise InputError(f"{describe(number)}: {error}") from None
        if given.setdefault(number, value) != value:
            raise InputError(f"{describe(number)} is given two different probabilities")
    return given
