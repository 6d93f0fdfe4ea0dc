"""Giving a case the groups, the criterion and the question that an engine takes."""

import random
from collections.abc import Callable
from dataclasses import replace

import networkx as nx

from polyrel._checking.case import Case, Group, Question
from polyrel._checking.supports import Supports

_MOST_GROUPS, _MOST_MEMBERS = 2, 3


def as_supported(
    case: Case,
    supports: Supports,
    question: Question,
    rng: random.Random,
    group_p: Callable[[random.Random], float] | None,
) -> Case:
    """Without `group_p`, the engine gets no groups even if it takes them."""
    if question == "supply":
        sources = case.sources or tuple(
            rng.sample(range(case.nodes), min(case.nodes, rng.randint(1, 3)))
        )
        case = replace(case, terminals=tuple(range(case.nodes)), sources=sources)
    counts = supports.at_least and not (supports.survivors and rng.random() < 1 / 2)
    fed_by = rng.choice(["one", "any"]) if supports.fed_by is True else supports.fed_by
    groups = (
        [_group(case, rng, group_p(rng)) for _ in range(rng.randint(1, _MOST_GROUPS))]
        if group_p
        else []
    )
    return replace(
        case,
        question=question,
        groups=tuple(groups) if supports.groups else None,
        fed_by=fed_by if fed_by and question != "supply" else None,
        max_hops=max(1, _farthest(case) + rng.choice([-1, 0, 0, 1, 1, 2]))
        if supports.max_hops
        else None,
        at_least=rng.randint(1, len(case.terminals)) if counts else None,
        survivors=not counts if supports.survivors else None,
    )


def _group(case: Case, rng: random.Random, p: float) -> Group:
    edges = rng.sample(range(len(case.links)), min(len(case.links), rng.randint(2, _MOST_MEMBERS)))
    nodes = [rng.randrange(case.nodes)] if case.node_p and rng.random() < 1 / 3 else []
    return Group(tuple(sorted(edges)), tuple(nodes), p)


def _farthest(case: Case) -> int:
    """The hops from the first source to its farthest terminal. A limit near that bites."""
    hops = nx.single_source_shortest_path_length(case.graph, (case.sources or case.terminals)[0])
    return max(int(hops.get(node, 0)) for node in case.terminals)
