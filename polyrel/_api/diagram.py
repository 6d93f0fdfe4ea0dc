"""The diagram as users hold it: compile once, ask many times."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from polyrel._builders import frontier
from polyrel._builders.forecast import ValueBytes
from polyrel._diagram import export, reduction
from polyrel._errors import InputError, quoted
from polyrel._evaluation.counts import working_set_counts
from polyrel._evaluation.rationals import exact_reliability
from polyrel._ordering.plan import Order, make_plan
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import edge_probabilities
from polyrel._problem.problem import Edge, Node, Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget, parse_limit

_METHODS = ("auto", "frontier")
_PLANNING_BYTES_PER_EDGE = 1200


class Diagram:
    """The OBDD of "the terminals are connected", with one variable per edge.

    Get one from `build_diagram`. It is a snapshot: later changes to the graph do not reach it.

    >>> import networkx as nx, polyrel
    >>> D = polyrel.build_diagram(nx.grid_2d_graph(5, 5), [(0, 0), (4, 4)], order="bfs")
    >>> D.size, D.width, D.largest_frontier
    (1148, 62, 5)
    >>> round(float(D.reliability(p=0.9)), 7)
    0.9755566
    """

    def __init__(
        self,
        problem: Problem,
        method: str,
        order: Order,
        memory_limit: int | str | None,
        value_bytes: ValueBytes,
    ) -> None:
        if method not in _METHODS:
            raise InputError(f"unknown method {quoted(method)}; use {' or '.join(_METHODS)}")
        self._problem = problem
        self._memory_limit = parse_limit(memory_limit)
        self._searched = isinstance(order, str) and order == "auto"
        planning = Budget(self._memory_limit)
        with planning.guard():
            planning.require(len(problem.edges) * _PLANNING_BYTES_PER_EDGE, "ordering its edges")
            plan = make_plan(problem, order)
        self._largest_frontier = plan.largest_frontier
        with self._budget(held=0) as budget:
            self._obdd = frontier.build(problem, plan, budget, value_bytes)

    @property
    def method(self) -> str:
        """The algorithm that built the diagram."""
        return "frontier"

    @property
    def terminals(self) -> tuple[Node, ...]:
        """The nodes that must be connected."""
        return tuple(self._problem.nodes[node] for node in self._problem.terminals)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges in the graph's own order."""
        return self._problem.edges

    @property
    def order(self) -> tuple[Edge, ...]:
        """The edges from the first level to the last."""
        return tuple(self.edges[edge] for edge in self._obdd.order)

    @property
    def size(self) -> int:
        """The nodes of the reduced OBDD as dd counts them: complemented edges, one terminal."""
        # Every subfunction is increasing, so none is the complement of another.
        return sum(self._level_sizes) + 1

    @property
    def width(self) -> int:
        """The most nodes on one level of the reduced OBDD."""
        return max(self._level_sizes, default=0)

    @property
    def largest_frontier(self) -> int:
        """The most network nodes that had edges both decided and to come."""
        return self._largest_frontier

    def polynomial(self) -> ReliabilityPolynomial:
        """The reliability when every edge works with probability p."""
        return self._polynomial

    def reliability(self, p: object = None, *, default_p: object = None) -> Value:
        """The exact reliability; `p` and `default_p` are as in `polyrel.reliability`."""
        return self._value(edge_probabilities(self._problem, p, default_p))

    def to_dd(self, manager: Any = None) -> Any:
        """The function in dd, where the variable ``e{i}`` is true when ``edges[i]`` works.

        Without a `manager`, it lives in a new one that keeps this diagram's order: CUDD's where
        dd has it, else ``dd.autoref``'s.

        >>> import networkx as nx, polyrel
        >>> works = polyrel.build_diagram(nx.path_graph(3)).to_dd()
        >>> works == works.bdd.add_expr("e0 & e1")
        True
        """
        with self._budget(self._obdd.nbytes) as budget:
            return export.to_dd(self._obdd, manager, budget)

    def __repr__(self) -> str:
        return (
            f"<Diagram: {len(self.edges)} edges, {len(self._problem.terminals)} terminals, "
            f"largest frontier {self.largest_frontier}>"
        )

    def _value(self, probabilities: "list[mpq] | Value") -> Value:
        if not isinstance(probabilities, list):
            return self.polynomial()(probabilities)
        with self._budget(self._obdd.nbytes) as budget:
            return exact_reliability(self._obdd, probabilities, budget)

    @cached_property
    def _polynomial(self) -> ReliabilityPolynomial:
        with self._budget(self._obdd.nbytes) as budget:
            return ReliabilityPolynomial(working_set_counts(self._obdd, budget))

    @cached_property
    def _level_sizes(self) -> list[int]:
        # Reduction waits until it is asked for: it costs more than it saves one traversal.
        with self._budget(self._obdd.nbytes) as budget:
            self._obdd = reduction.reduce(self._obdd, budget)
        return reduction.decision_counts(self._obdd)

    @contextmanager
    def _budget(self, held: int) -> Iterator[Budget]:
        subject = f"the network, whose largest frontier is {self.largest_frontier} nodes wide,"
        advice = "a smaller part of the network" if self._searched else "the order 'auto'"
        budget = Budget(self._memory_limit, held, subject, advice)
        with budget.guard():
            yield budget
