"""The order of the edges, without a diagram."""

from collections.abc import Iterable
from typing import Unpack

from polyrel._api.arguments import Arguments
from polyrel._criteria.catalogue import CriterionKeywords
from polyrel._problem.criteria import naming_criteria
from polyrel._problem.problem import Edge, Graph, Node
from polyrel._solving.settings import planned


@naming_criteria
def edge_order(
    G: Graph,
    terminals: Iterable[Node] | None = None,
    *,
    sources: Iterable[Node] | None = None,
    memory_limit: int | str | None = None,
    **criterion: Unpack[CriterionKeywords],
) -> list[Edge]:
    """Every edge, in the order that ``order="auto"`` chooses, without building the diagram.

    The blocks between cut nodes follow one another, each in an order that keeps its frontier
    small, and edges that cannot matter come last. The same graph always gets the same order.
    The arguments are those of `build_diagram`.

    Examples
    --------
    >>> import networkx as nx
    >>> edge_order(nx.Graph([("b", "c"), ("c", "x"), ("a", "b")]), ["a", "c"])
    [('b', 'a'), ('b', 'c'), ('c', 'x')]
    """
    arguments = Arguments.of(locals())
    plan = planned(arguments.problem, arguments.settings)
    return [arguments.problem.edges[edge] for edge in plan.order]
