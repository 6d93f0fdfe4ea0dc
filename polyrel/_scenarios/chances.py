"""Each component's probability in each scenario, and the scenarios' weights, checked once."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._evaluation.double_walks import Floats
from polyrel._io.link_names import LinkNames
from polyrel._io.text import is_frame
from polyrel._problem.groups import with_groups
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Graph, Problem
from polyrel._problem.values import probability

_WEIGHTS_WITHIN = 1e-6  # of 1, as when they are rounded to be written down


class Column(NamedTuple):
    """Where a component's probabilities stand in the table."""

    place: int
    is_failing: bool  # whether they are q, and not p


class Chances(NamedTuple):
    problem: Problem  # with the nodes that can fail, and the groups
    table: Floats  # a row for each scenario
    components: list[Column | mpq]  # a number is the p of every scenario
    weights: Floats  # as given, or else 1 for each
    names: Sequence[Hashable]

    def probabilities(self, scenario: int) -> Probabilities:
        """Exactly, in one of the scenarios."""
        row = self.table[scenario].tolist()

        def p(own: Column | mpq) -> mpq:
            if not isinstance(own, Column):
                return own
            return 1 - mpq(row[own.place]) if own.is_failing else mpq(row[own.place])

        values, problem = list(map(p, self.components)), self.problem
        return Probabilities(values, problem.failing, False, len(problem.groups))


def read_chances(graph: Graph, problem: Problem, given: Mapping[str, Any]) -> Chances:
    """From the arguments of `polyrel.scenarios` that are about probabilities and weights."""
    groups = given["groups"]
    spared = {}
    if isinstance(groups, Mapping) and all(_is_pair(own) for own in groups.values()):
        spared = {name: p for name, (_, p) in groups.items()}
        groups = {name: (members, 1) for name, (members, _) in groups.items()}
    problem, reader = with_groups(problem, groups), _Reader()
    names = LinkNames(graph)

    def edge_numbers(key: Any) -> list[int]:
        is_word = isinstance(key, str | int) and not problem.has_edge(key)
        return list(map(problem.edge_number, names.links(str(key)) if is_word else [key]))

    of_edges = _Kind("link", len(problem.edges), edge_numbers, problem.describe_edge)
    of_nodes = _Kind(
        "node", len(problem.nodes), lambda n: [problem.node_number(n)], problem.describe_node
    )
    of_groups = _Kind(
        "group", len(spared), lambda g: [problem.group_index(g)], problem.describe_group
    )
    edges = reader.both(of_edges, given, "", problem.stated_probabilities)
    if missing := [edge for edge in range(len(problem.edges)) if edge not in edges]:
        if given["default_p"] is None:
            raise InputError(
                f"no probability for {problem.describe_edges(missing)};"
                " give every link one, or give default_p"
            )
        edges |= dict.fromkeys(missing, _number(given["default_p"], "default_p"))
    nodes = dict(
        sorted(reader.both(of_nodes, given, "node_", problem.stated_node_probabilities).items())
    )
    overruled = reader.of(of_groups, given["group_q"], "group_q")
    own = {name: p for name, p in spared.items() if problem.group_index(name) not in overruled}
    shared = reader.of(of_groups, own, "groups") | overruled
    components = [each[number] for each in (edges, nodes, shared) for number in sorted(each)]
    table = reader.table()
    weights = _weights(given["weights"], reader)
    return Chances(replace(problem, failing=tuple(nodes)), table, components, weights, reader.names)


class _Kind(NamedTuple):
    word: str
    size: int
    numbers: Callable[[Any], list[int]]  # of those that a key names
    describe: Callable[[int], str]


class _Reader:
    """Gathers the arguments' columns into one table."""

    def __init__(self) -> None:
        self._blocks: list[Floats] = []
        self._columns = 0
        self._first = ""  # the argument that said how many scenarios there are
        self.names: Any = None
        self._is_named = False

    def both(
        self, kind: _Kind, given: Mapping[str, Any], prefix: str, attributes: Sequence[object]
    ) -> dict[int, Column | mpq]:
        """From p and q. One number is for those that the other leaves out, as attributes are."""
        names = sorted((f"{prefix}p", f"{prefix}q"), key=lambda name: not _is_number(given[name]))
        first, second = (self.of(kind, given[name], name) for name in names)
        if (twice := first.keys() & second.keys()) and _is_number(given[names[0]]) == _is_number(
            given[names[1]]
        ):
            raise InputError(
                f"{kind.describe(min(twice))} is given both {' and '.join(sorted(names))}"
            )
        found = first | second
        for number, stated in enumerate(attributes):
            if stated is not None and number not in found:
                found[number] = _rational(stated, kind.describe(number))
        return found

    def of(self, kind: _Kind, given: Any, name: str) -> dict[int, Column | mpq]:
        is_failing = name.endswith("q")
        if given is None:
            return {}
        if _is_number(given):
            return dict.fromkeys(range(kind.size), _number(given, name, is_failing))
        if is_frame(given) and list(given.columns) != list(range(kind.size)):
            pairs: Iterator[tuple[Any, Any]] = given.items()
        elif isinstance(given, Mapping):
            pairs = iter(given.items())
        else:
            first = self._add(self.array(given, name, 2, kind), name, kind.describe)
            return {number: Column(first + number, is_failing) for number in range(kind.size)}
        found: dict[int, Column | mpq] = {}
        for key, own in pairs:
            numbers = kind.numbers(key)
            where = f"{name} of {(what := kind.describe(numbers[0]))}"
            if not found.keys().isdisjoint(numbers):
                raise InputError(f"{name} names {what} twice")
            if _is_number(own):
                found |= dict.fromkeys(numbers, _number(own, where, is_failing))
            else:
                place = self._add(self.array(own, where, 1)[:, None], name, [what].__getitem__)
                found |= dict.fromkeys(numbers, Column(place, is_failing))
        return found

    def array(self, given: Any, name: str, axes: int, kind: _Kind | None = None) -> Floats:
        """A copy in doubles, with a row for each scenario."""
        try:
            if np.iscomplexobj(given) or np.ma.is_masked(given):
                raise TypeError
            array = np.array(given, np.float64, order="C")
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{name} must be an array of real numbers, not {quoted(given)}"
            ) from None
        if array.ndim != axes or not len(array) or (kind and array.shape[1] != kind.size):
            columns = (
                f" and a column for each of the {counted(kind.size, kind.word)}" if kind else ""
            )
            each = f"a {'row' if kind else 'number'} for each scenario{columns}"
            raise InputError(f"{name} has the shape {array.shape}, and needs {each}")
        if self.names is None:
            self.names, self._first = range(len(array)), name
        if len(array) != len(self.names):
            raise InputError(
                f"{name} has {counted(len(array), 'scenario')}, "
                f"and {self._first} has {len(self.names)}"
            )
        if hasattr(given, "iloc"):  # pandas' own, whose rows are named
            if self._is_named and not given.index.equals(self.names):
                raise InputError(
                    f"{name} has other scenarios than an earlier table, or another order"
                )
            self.names, self._is_named = given.index, True
        return array

    def table(self) -> Floats:
        if not self._blocks:
            raise InputError("give q or p, with a row for each scenario and a column for each link")
        return self._blocks[0] if len(self._blocks) == 1 else np.hstack(self._blocks)

    def _add(self, block: Floats, name: str, describe: Callable[[int], str]) -> int:
        if block.size and not 0 <= block.min() <= block.max() <= 1:  # which NaN fails too
            row, column = np.argwhere(~((block >= 0) & (block <= 1)))[0].tolist()
            raise InputError(
                f"{name} of {describe(column)} is {block[row, column]} in scenario "
                f"{self.names[row]}, and a probability lies between 0 and 1"
            )
        self._blocks.append(block)
        first: int = self._columns
        self._columns += block.shape[1]
        return first


def _weights(given: Any, reader: _Reader) -> Floats:
    if given is None:
        return np.ones(len(reader.names))
    weights = reader.array(given, "weights", 1)
    for row in np.flatnonzero(~((weights >= 0) & (weights <= 1 + _WEIGHTS_WITHIN))):
        raise InputError(
            f"the weight of scenario {reader.names[row]} is {weights[row]}, not from 0 to 1"
        )
    if abs((total := math.fsum(weights.tolist())) - 1) > _WEIGHTS_WITHIN:
        raise InputError(f"the weights add up to {total:.9g}, and not to 1")
    return weights


def _is_pair(given: object) -> bool:
    return isinstance(given, tuple | list) and len(given) == 2


def _is_number(given: object) -> bool:
    return given is not None and (isinstance(given, str) or not hasattr(given, "__len__"))


def _number(given: Any, name: str, is_failing: bool = False) -> mpq:
    """A float is taken exactly, as those of an array are."""
    is_double = isinstance(given, float | np.floating) and 0 <= given <= 1
    value = _rational(mpq(float(given)) if is_double else given, name)
    return 1 - value if is_failing else value


def _rational(given: object, name: str) -> mpq:
    try:
        value = probability(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not isinstance(value, mpq):
        raise InputError(f"{name}: scenarios need numbers, not {quoted(given)}")
    return value
