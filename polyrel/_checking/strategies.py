"""Strategies for Hypothesis, which is imported only when one is asked for."""

from __future__ import annotations

import random
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING

from polyrel._checking.case import Case, Link, Question
from polyrel._checking.criteria_of_cases import as_supported
from polyrel._checking.supports import Supports
from polyrel._errors import InputError
from polyrel._problem.problem import Graph
from polyrel._problem.values import whole_number

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_MOST_EDGES = 12


def cases(
    supports: Supports | None = None, *, most_nodes: int = 7, question: Question = "reliability"
) -> SearchStrategy[Case]:
    """Questions that an engine takes, each a `polyrel.Case` with the exact answer.

    That is its ``reliability``, ``supply`` or ``birnbaum``, as the `question` says.
    """
    if find_spec("hypothesis") is None:
        raise InputError("the strategies need Hypothesis; install it")
    from hypothesis import strategies as st

    scope, most_nodes = supports or Supports(), whole_number(most_nodes, "most_nodes", least=2)
    scope._check(question)
    most_edges = scope.most_edges or _MOST_EDGES
    any_p = st.sampled_from([0.5, 0.9, 1.0, 0.0, 1 - 1e-12]) | st.floats(1e-6, 1)

    @st.composite
    def drawn(draw: st.DrawFn) -> Case:
        count = draw(st.integers(2, min(most_nodes, most_edges + 1)))
        node, link_p = st.integers(0, count - 1), any_p
        if not scope.distinct_p:
            link_p = st.just(draw(any_p))
        # A spanning tree, or most answers would be zero.
        reached = count if not scope.disconnected or draw(st.integers(0, 3)) < 3 else 2
        tree = [(draw(st.integers(0, v - 1)), v, draw(link_p)) for v in range(1, reached)]
        several = st.lists(
            node, min_size=2, max_size=2 if scope.terminals == "two" else None, unique=True
        )
        case = Case(
            "a drawn case",
            count,
            tuple(tree),
            tuple(range(count) if scope.terminals == "all" else draw(several)),
            tuple(draw(st.lists(node, min_size=1, max_size=3, unique=True)))
            if scope.sources
            else None,
            tuple(draw(any_p) for _ in range(count)) if scope.failing_nodes else None,
            scope.directed,
            scope.parallel_edges,
        )
        link: Link
        for link in draw(st.lists(st.tuples(node, node, link_p), max_size=most_edges - len(tree))):
            if scope._admits(larger := replace(case, links=(*case.links, link))):
                case = larger
        rng = random.Random(draw(st.integers(0, 2**16)))
        return as_supported(
            case, scope, question, rng, lambda _: draw(any_p) if scope.groups else 1
        )

    return drawn()


def networks(supports: Supports | None = None, *, most_nodes: int = 7) -> SearchStrategy[Graph]:
    """The graphs of `cases`."""
    return cases(supports, most_nodes=most_nodes).map(lambda case: case.graph)
