"""The argument `failing`: which components work with probability p, while the rest are perfect."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal, TypeAlias, get_args

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Component, Problem

_Kind: TypeAlias = Literal["links", "nodes", "all"]
Failing: TypeAlias = _Kind | Iterable[Component]
KINDS: tuple[_Kind, ...] = get_args(_Kind)


def is_default(failing: object) -> bool:
    return isinstance(failing, str) and failing == "links"


def listed_failing(failing: Failing) -> list[Component]:
    """The components, or the one word for their kind."""
    if isinstance(failing, str) and failing in KINDS:
        return [failing]
    if isinstance(failing, str | bytes | Mapping) or not isinstance(failing, Iterable):
        raise InputError(
            "failing must be 'links', 'nodes', 'all' or a list of links and nodes, "
            f"not {quoted(failing)}"
        )
    return list(failing)


def sharing_p(problem: Problem, failing: Failing) -> Problem:
    """The problem in which just these can fail. They have the symbol p in place of attributes."""
    if is_default(failing):
        return problem
    edges, nodes = _chosen(problem, failing)
    return replace(
        problem,
        stated_probabilities=tuple("p" if e in edges else 1 for e in range(len(problem.edges))),
        stated_node_probabilities=tuple(
            "p" if node in nodes else None for node in range(len(problem.nodes))
        ),
        failing=tuple(sorted(nodes)),
        perfect=frozenset(range(len(problem.edges))) - edges,
        shares_p=True,
    )


def _chosen(problem: Problem, failing: Failing) -> tuple[set[int], set[int]]:
    """The numbers of the edges, and of the nodes."""
    if isinstance(failing, str) and failing in KINDS:
        return set(range(len(problem.edges) * (failing == "all"))), set(range(len(problem.nodes)))
    edges, nodes = set(), set()
    for each in listed_failing(failing):
        if problem.has_node(each) and problem.has_edge(each):
            raise InputError(f"{quoted(each)} is both a node and an edge; rename the node")
        if isinstance(each, tuple | list) and not problem.has_node(each):
            edges.add(problem.edge_number(each))
        else:
            nodes.add(problem.node_number(each))
    return edges, nodes
