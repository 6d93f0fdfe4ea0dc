"""The diagram as users hold it: compile once, ask many times."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from polyrel._api.methods import REFEREES, resolve
from polyrel._builders import expansion_methods, frontier
from polyrel._builders.forecast import ValueBytes
from polyrel._diagram import conversion, drawing, reduction
from polyrel._diagram.obdd import Obdd
from polyrel._diagram.workspace import Workspace, new_manager
from polyrel._errors import NotApplicableError
from polyrel._evaluation import minimal_sets
from polyrel._evaluation.counts import working_set_counts
from polyrel._evaluation.rationals import exact_reliability
from polyrel._ordering.plan import Order, make_plan
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import edge_probabilities
from polyrel._problem.problem import Edge, Node, Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget, parse_limit

_PLANNING_BYTES_PER_EDGE = 1200
_DOT_BYTES_PER_NODE = 1200


class Diagram:
    """The OBDD of "the network works", with one variable per edge.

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
        self._method = resolve(method)
        if method in REFEREES:
            raise NotApplicableError(method, "it builds no diagram")
        self._problem = problem
        self._memory_limit = parse_limit(memory_limit)
        self._searched = isinstance(order, str) and order == "auto"
        planning = Budget(self._memory_limit)
        with planning.guard():
            planning.require(len(problem.edges) * _PLANNING_BYTES_PER_EDGE, "ordering its edges")
            plan = make_plan(problem, order)
        self._largest_frontier = plan.largest_frontier
        self._effort: expansion_methods.Effort | None = None
        self._is_reduced = False
        self._minimal_sets: dict[bool, Obdd] = {}
        with self._budget(held=0) as budget:
            if self._method == "frontier":
                self._obdd = frontier.build(problem, plan, budget, value_bytes)
            else:
                self._obdd, self._effort = expansion_methods.build(
                    problem, method, tuple(plan.order), budget
                )

    @property
    def method(self) -> str:
        """The algorithm that built the diagram."""
        return self._method

    @property
    def subproblems(self) -> int | None:
        """The networks that an expansion method expanded; None for the frontier method."""
        return self._effort.subproblems if self._effort else None

    @property
    def table_hits(self) -> int | None:
        """How often an expansion method found a network solved already; else None."""
        return self._effort.table_hits if self._effort else None

    @property
    def terminals(self) -> tuple[Node, ...]:
        """The nodes that must be reached."""
        return tuple(self._problem.nodes[node] for node in self._problem.terminals)

    @property
    def sources(self) -> tuple[Node, ...]:
        """The nodes of which one must reach them all: the first terminal, unless given."""
        return tuple(self._problem.nodes[node] for node in self._problem.sources)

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

    def minimal_paths(self) -> Iterator[set[Edge]]:
        """The sets of edges that make the network work, with none to spare. Lazy, smallest first.

        >>> import networkx as nx, polyrel
        >>> D = polyrel.build_diagram(nx.grid_2d_graph(6, 6), [(0, 0), (5, 5)])
        >>> D.count_minimal_paths(), len(next(D.minimal_paths()))
        (1262816, 10)
        """
        return self._list_minimal(cuts=False)

    def minimal_cuts(self) -> Iterator[set[Edge]]:
        """The sets of edges whose loss makes it fail, with none to spare. Lazy, smallest first."""
        return self._list_minimal(cuts=True)

    def count_minimal_paths(self) -> int:
        """The number of `minimal_paths`, found without listing them."""
        return self._count_minimal(cuts=False)

    def count_minimal_cuts(self) -> int:
        """The number of `minimal_cuts`, found without listing them."""
        return self._count_minimal(cuts=True)

    def smallest_cut(self) -> set[Edge] | None:
        """The fewest edges whose loss makes the network fail; None if it never does."""
        with self._budget(self._obdd.nbytes) as budget:
            cut = minimal_sets.smallest_cut(self._obdd, budget)
        return None if cut is None else {self.edges[edge] for edge in cut}

    def to_dot(self) -> str:
        """The reduced OBDD in Graphviz's language. An arc is dashed where the edge fails."""
        reduced = self._reduced()
        with self._budget(reduced.nbytes) as budget:
            budget.require(self.size * _DOT_BYTES_PER_NODE, "writing it")
            return drawing.to_dot(reduced, self._level_labels())

    def to_dd(self, manager: Any = None) -> Any:
        """The function in dd, where the variable ``e{i}`` is true when ``edges[i]`` works.

        Without a `manager`, it lives in a new one that keeps this diagram's order: CUDD's where
        dd has it, else ``dd.autoref``'s.

        >>> import networkx as nx, polyrel
        >>> works = polyrel.build_diagram(nx.path_graph(3)).to_dd()
        >>> works == works.bdd.add_expr("e0 & e1")
        True
        """
        names = [f"e{edge}" for edge in range(len(self.edges))]
        with self._budget(self._obdd.nbytes) as budget:
            workspace = Workspace(new_manager() if manager is None else manager, budget)
            return conversion.to_dd(self._obdd, names, workspace)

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
        return reduction.decision_counts(self._reduced())

    def _reduced(self) -> Obdd:
        # Reduction waits until it is asked for: it costs more than it saves one traversal.
        if not self._is_reduced:
            with self._budget(self._obdd.nbytes) as budget:
                self._obdd, self._is_reduced = reduction.reduce(self._obdd, budget), True
        return self._obdd

    def _level_labels(self) -> list[str]:
        return [self._problem.edge_label(edge) for edge in self._obdd.order]

    def _minimal(self, cuts: bool) -> Obdd:
        if cuts not in self._minimal_sets:
            reduced = self._reduced()
            with self._budget(reduced.nbytes) as budget:
                self._minimal_sets[cuts] = minimal_sets.minimal_sets(reduced, budget, cuts=cuts)
        return self._minimal_sets[cuts]

    def _count_minimal(self, cuts: bool) -> int:
        sets = self._minimal(cuts)
        with self._budget(self._obdd.nbytes + sets.nbytes) as budget:
            return minimal_sets.count_sets(sets, budget)

    def _list_minimal(self, cuts: bool) -> Iterator[set[Edge]]:
        sets = self._minimal(cuts)
        with self._budget(self._obdd.nbytes + sets.nbytes) as budget:
            listing = minimal_sets.list_sets(sets, budget)
        return ({self.edges[edge] for edge in edges} for edges in listing)

    @contextmanager
    def _budget(self, held: int) -> Iterator[Budget]:
        subject = f"the network, whose largest frontier is {self.largest_frontier} nodes wide,"
        advice = "a smaller part of the network" if self._searched else "the order 'auto'"
        if self._method != "frontier":
            advice = "the method 'auto'"
        budget = Budget(self._memory_limit, held, subject, advice)
        with budget.guard():
            yield budget
