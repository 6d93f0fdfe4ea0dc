"""A network as `subsets` sees it: a root, and classes of nodes that cannot be told apart.

Two nodes are twins if exchanging them changes neither the network nor the question. A set of nodes
then matters only by how many it takes from each class, and is numbered in mixed radix, with the
first class as the lowest digit.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, prod
from typing import NamedTuple

from polyrel._errors import NotApplicableError, TooLargeError
from polyrel._problem.problem import Problem
from polyrel._referees.odds import reachable

# Components in parallel, each given by its kind: those of one kind have one probability.
Bundle = tuple[int, ...]
PERFECT = -1  # the kind that never fails

OPTIONAL, TERMINAL, SOURCE = range(3)  # to be reached: any or none; all; one at least, if any exist

_ROOT = -1
_MOST_NODES = 27  # the sets of more would take days


class Class(NamedTuple):
    size: int
    role: int
    own: Bundle  # each of its nodes, as a component
    from_root: Bundle
    arcs: tuple[Bundle, ...]  # from a node of each class, to another node that is in this one


@dataclass(frozen=True)
class Twins:
    """The network works if the root does, and the nodes that it reaches fulfil their roles."""

    root: Bundle
    classes: list[Class]
    directed: bool

    @property
    def nodes(self) -> int:
        """Besides the root."""
        return sum(each.size for each in self.classes)

    @property
    def sets(self) -> int:
        return prod(each.size + 1 for each in self.classes)

    @property
    def pairs(self) -> int:
        """Of a set and a subset of it."""
        return prod(comb(each.size + 2, 2) for each in self.classes)

    @property
    def terminals(self) -> int:
        return sum(each.size for each in self.classes if each.role == TERMINAL)

    def listed(self) -> "Twins":
        """The same network, with each node in a class of its own."""
        origins = [number for number, each in enumerate(self.classes) for _ in range(each.size)]
        classes = [
            each._replace(size=1, arcs=tuple(each.arcs[origin] for origin in origins))
            for each in map(self.classes.__getitem__, origins)
        ]
        return Twins(self.root, classes, self.directed)


def find_twins(problem: Problem, kinds: Sequence[int]) -> Twins | None:
    """None if the network cannot work. `kinds` has the kind of each component."""
    if problem.groups:
        raise NotApplicableError("subsets", "components that fail together are beyond it")
    own: dict[int, Bundle] = {
        node: (kinds[number],) for node, number in problem.node_components.items()
    }
    starts, roles = _starts_and_roles(problem)
    # Several starts that can fail hang from a root of their own.
    merged = {node for node in starts if node not in own or len(starts) == 1}
    arcs = _arcs(problem, kinds, merged)
    arcs[_ROOT].update(dict.fromkeys(starts - merged, (PERFECT,)))
    nodes = reachable(arcs, [_ROOT]) - {_ROOT}
    missed = roles.keys() - nodes - merged
    sources = {node for node in roles if roles[node] == SOURCE}
    if missed - sources or (sources and sources <= missed):
        return None
    labels = {node: (roles.get(node, OPTIONAL), own.get(node, (PERFECT,))) for node in nodes}
    members = _partition(labels, arcs)
    classes = [
        Class(
            len(twins),
            *labels[twins[0]],
            arcs[_ROOT].get(twins[0], ()),
            tuple(arcs[others[-1]].get(twins[0], ()) for others in members),
        )
        for twins in members
    ]
    root = next((own[node] for node in merged if node in own), (PERFECT,))
    return Twins(root, classes, problem.directed)


def _starts_and_roles(problem: Problem) -> tuple[set[int], dict[int, int]]:
    roles = dict.fromkeys(problem.terminals, TERMINAL)
    if len(problem.sources) == 1 or problem.fed_by == "any" or len(problem.terminals) == 1:
        return set(problem.sources), roles
    if problem.directed:
        raise NotApplicableError(
            "subsets", "in a directed network, it cannot ask that one source of several reach all"
        )
    if roles.keys().isdisjoint(problem.sources):
        roles |= dict.fromkeys(problem.sources, SOURCE)
    return {problem.terminals[0]}, roles


def _arcs(problem: Problem, kinds: Sequence[int], root: set[int]) -> dict[int, dict[int, Bundle]]:
    """The bundle from one node to another. Loops and arcs into the root cannot matter."""
    found: dict[tuple[int, int], list[int]] = defaultdict(list)
    for (u, v), kind in zip(problem.ends, kinds, strict=False):
        for tail, head in [(u, v)] if problem.directed else [(u, v), (v, u)]:
            if head != tail and head not in root:
                found[_ROOT if tail in root else tail, head].append(kind)
    arcs: dict[int, dict[int, Bundle]] = defaultdict(dict)
    for (tail, head), bundle in found.items():
        arcs[tail][head] = tuple(sorted(bundle))
    return arcs


def _partition(
    labels: dict[int, tuple[int, Bundle]], arcs: dict[int, dict[int, Bundle]]
) -> list[list[int]]:
    arriving: dict[int, dict[int, Bundle]] = {node: {} for node in labels}
    for tail in (_ROOT, *labels):
        for head, bundle in arcs[tail].items():
            arriving[head][tail] = bundle

    def seen_from(node: int, other: int) -> tuple[object, ...]:
        """All about `node`, with `other` under a name that does not say which it is."""
        return labels[node], *(
            frozenset((None if end == other else end, bundle) for end, bundle in side.items())
            for side in (arcs[node], arriving[node])
        )

    members: list[list[int]] = []
    for node in sorted(labels):
        for twins in members:
            if seen_from(node, twins[0]) == seen_from(twins[0], node):
                twins.append(node)
                break
        else:
            members.append([node])
        if prod(len(twins) + 1 for twins in members) > 2 ** (_MOST_NODES - 1):
            raise TooLargeError(
                f"subsets takes at most {_MOST_NODES} nodes, and more only if many are twins"
            )
    return members
