"""Shared-risk groups: edges and nodes that fail together."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Component, Group, Problem
from polyrel._problem.values import Probability, probability

# Under each name, the members and the probability that the group is spared.
Groups: TypeAlias = Mapping[Any, tuple[Iterable[Component], Probability]] | None


def with_groups(problem: Problem, groups: Groups) -> Problem:
    if groups is None:
        return problem
    if not isinstance(groups, Mapping):
        raise InputError(f"groups must map names to (members, probability), not {quoted(groups)}")
    return replace(problem, groups=tuple(_group(problem, *item) for item in groups.items()))


def _group(problem: Problem, name: Hashable, stated: object) -> Group:
    try:
        if not isinstance(stated, tuple | list) or len(stated) != 2:
            raise InputError(f"expected (members, probability), not {quoted(stated)}")
        members, p = stated
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputError(f"its members must be a list, such as [{quoted(members)}]")
        edges: set[int] = set()
        nodes: set[int] = set()
        for member in members:
            if _is_node(problem, member):
                nodes.add(problem.node_number(member))
            else:
                edges.add(problem.edge_number(member))
        return Group(name, tuple(sorted(edges)), tuple(sorted(nodes)), probability(p))
    except InputError as error:
        raise InputError(f"group {quoted(name)}: {error}") from None


def _is_node(problem: Problem, member: object) -> bool:
    if problem.has_node(member) and problem.has_edge(member):
        raise InputError(f"{quoted(member)} is both a node and an edge; rename the node")
    return problem.has_node(member) or not isinstance(member, tuple | list)
