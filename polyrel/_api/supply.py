"""Who loses supply, and because of what."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._api.pruning import within
from polyrel._api.supply_solvers import CertifiedSupply, ExactSupply, Outages
from polyrel._errors import InputError, TooLargeError
from polyrel._ordering.plan import Order
from polyrel._polynomial.enclosure import MOST_DIGITS, Enclosure
from polyrel._problem.demands import Amounts, amounts, one_for_each_customer, stated_sources
from polyrel._problem.groups import Groups
from polyrel._problem.probabilities import ByComponent
from polyrel._problem.problem import Component, Graph, Node, Problem, require_graph
from polyrel._problem.values import Probability, Value, whole_number

Figure: TypeAlias = "Value | Enclosure"


class Supply:
    """How well each node is supplied. Get one from `supply`.

    Attributes
    ----------
    reliability, unreliability
        For each node, the probability that some source reaches it, and that none does.
    expected_unserved
        The sum over the nodes of demand times unreliability.
    sources, demand
        As they were given, or found among the attributes.
    """

    def __init__(
        self,
        problem: Problem,
        solver: ExactSupply | CertifiedSupply,
        demand: Sequence[mpq],
        outages: Outages,
    ) -> None:
        self._problem, self._solver = problem, solver
        self.sources = tuple(problem.nodes[node] for node in problem.sources)
        self.demand: dict[Node, mpq] = self._by_node(demand)
        self.reliability: dict[Node, Figure] = self._by_node(outages.reliability)
        self.unreliability: dict[Node, Figure] = self._by_node(outages.unreliability)
        self.expected_unserved: Figure = outages.totals[0]
        self._importance: dict[Component, Figure] | None = None

    def importance(self) -> dict[Component, Figure]:
        """For each component, `expected_unserved` with it down, less that with it up."""
        components = self._problem.components

        def named(values: Sequence[Figure]) -> dict[Component, Figure]:
            return dict(zip(components, values, strict=True))

        if self._importance is None:
            with _bounds_as(named):
                self._importance = named(self._solver.importance(list(self.demand.values())))
        return dict(self._importance)

    def __repr__(self) -> str:
        return f"<Supply: {len(self.demand)} nodes, {len(self.sources)} sources>"

    def _by_node(self, values: Sequence[Any]) -> dict[Node, Any]:
        return dict(zip(self._problem.nodes, values, strict=True))


def supply(
    G: Graph,
    sources: Iterable[Node] | None = None,
    p: ByComponent = None,
    demand: Amounts = None,
    digits: int | None = None,
    *,
    default_p: Probability | None = None,
    node_p: ByComponent = None,
    groups: Groups = None,
    time_limit: float | None = None,
    order: Order = "auto",
    memory_limit: int | str | None = None,
) -> Supply:
    """Each node's probability of being reached by some source, and the demand that is lost.

    One sweep down a diagram and one back give every node's. This is connectivity: capacities and
    flows play no part. A node that is down is not supplied, even if it is a source.

    Parameters
    ----------
    sources
        Left out, the nodes whose attribute ``"source"`` is true.
    demand
        A number for each of some nodes. Left out, each node's attribute ``"demand"``, or 0; and if
        no node has one, 1 for every node that is no source.
    digits
        Left out, results are exact. Given, they are enclosures, for a network of any width. The
        digits of the nodes' unreliabilities are those of the largest, and likewise for importance.

    The other arguments, and the errors, are those of `reliability` and `certified_reliability`.

    Examples
    --------
    >>> import networkx as nx
    >>> feeder = supply(nx.path_graph("sab"), ["s"], "0.9", {"a": 10, "b": 5})
    >>> feeder.reliability["b"], feeder.expected_unserved
    (mpq(81,100), mpq(39,20))
    >>> feeder.importance()
    {('s', 'a'): mpq(29,2), ('a', 'b'): mpq(9,2)}
    >>> supply(nx.path_graph("sab"), ["s"]).expected_unserved
    -p**2 - p + 2
    """
    arguments = Arguments.of(locals())
    require_graph(G)
    arguments = replace(arguments, sources=stated_sources(G) if sources is None else sources)
    probabilities = arguments.probabilities
    problem = arguments.problem.with_failing(probabilities.failing)
    demands = amounts(G, problem, demand, "demand") or one_for_each_customer(problem)
    if digits is None:
        if time_limit is not None:
            raise InputError("time_limit is for proved bounds; give digits too")
        exact = ExactSupply(problem, probabilities, arguments.settings)
        return Supply(problem, exact, demands, exact.outages([demands]))
    digits = whole_number(digits, "digits", MOST_DIGITS)
    with within(time_limit, digits):
        solver = CertifiedSupply(problem, probabilities, arguments.settings, digits, time_limit)
        with _bounds_as(lambda outages: Supply(problem, solver, demands, outages)):
            return Supply(problem, solver, demands, solver.outages([demands]))


@contextmanager
def _bounds_as(convert: Callable[[Any], object]) -> Iterator[None]:
    """Give the bounds that a refusal carries the form of the answer."""
    try:
        yield
    except TooLargeError as error:
        error.bounds = None if error.bounds is None else convert(error.bounds)
        raise
