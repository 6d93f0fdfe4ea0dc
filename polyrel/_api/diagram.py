"""The diagram as users hold it: compile once, ask many times."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any

from polyrel._diagram import conversion, drawing
from polyrel._diagram.workspace import Workspace, new_manager
from polyrel._enclosures.enclosure import MOST_DIGITS, Certified
from polyrel._errors import InputError
from polyrel._evaluation import minimal_sets
from polyrel._evaluation.algebras import Polynomials
from polyrel._evaluation.multivariate import MAX_TERMS
from polyrel._formulas.nested import NestedForm
from polyrel._formulas.straight_line import Program
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import ByComponent, Given, Probabilities
from polyrel._problem.problem import Component, Edge, FedBy, Node
from polyrel._problem.values import Probability, Value, whole_number
from polyrel._solving import measures
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.by_diagram import by_evaluation
from polyrel._solving.chooser import choose
from polyrel._solving.clock import Clock
from polyrel._solving.judges import as_certified
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.settings import Settings

_WRITTEN_BYTES_PER_NODE = 1200


class Diagram:
    """The OBDD of "the network works", with a variable for each component that can fail.

    Get one from `build_diagram`. It is a snapshot: later changes to the graph do not reach it.
    Its methods take `p`, `default_p` and `node_p` as `polyrel.reliability` does. If `node_p` names
    other nodes than it was built with, a second diagram is built in the same order, and kept.
    `group_p` gives all its groups, or some by name, other probabilities than they were built with.
    If it was built with `failing`, one `p` is for all of those, and the other links stay perfect.

    >>> import networkx as nx, polyrel
    >>> D = polyrel.build_diagram(nx.grid_2d_graph(5, 5), [(0, 0), (4, 4)], order="bfs")
    >>> D.size, D.width, D.largest_frontier
    (1148, 62, 5)
    >>> round(float(D.reliability(p=0.9)), 7)
    0.9755566
    """

    def __init__(self, built: BuiltDiagram) -> None:
        self._built, self._problem = built, built.problem

    @property
    def method(self) -> str:
        """The algorithm that built the diagram."""
        return self._built.method

    @property
    def subproblems(self) -> int | None:
        """The networks that an expansion method expanded; None for the frontier method."""
        return self._built.effort.subproblems if self._built.effort else None

    @property
    def table_hits(self) -> int | None:
        """How often an expansion method found a network solved already; else None."""
        return self._built.effort.table_hits if self._built.effort else None

    @property
    def terminals(self) -> tuple[Node, ...]:
        """The nodes that must be reached."""
        return tuple(self._problem.nodes[node] for node in self._problem.terminals)

    @property
    def sources(self) -> tuple[Node, ...]:
        """The nodes of which one must reach them all: the first terminal, unless given.

        For survivors among links, every terminal is one, since the first may be down.
        """
        return tuple(self._problem.nodes[node] for node in self._problem.sources)

    @property
    def fed_by(self) -> FedBy:
        """``"any"`` if each terminal may have a source of its own, and else ``"one"``."""
        return self._problem.fed_by

    @property
    def criterion(self) -> dict[str, Any]:
        """The keywords that say when the network works, such as ``{"fed_by": "one"}``."""
        return self._problem.keywords

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges in the graph's own order."""
        return self._problem.edges

    @property
    def failing_nodes(self) -> tuple[Node, ...]:
        """The nodes that have a variable: those that `build_diagram` was told can fail."""
        return tuple(self._problem.nodes[node] for node in self._problem.failing)

    @property
    def groups(self) -> tuple[Hashable, ...]:
        """The names of the shared-risk groups, each of which has a variable."""
        return tuple(group.name for group in self._problem.groups)

    @property
    def order(self) -> tuple[Edge, ...]:
        """The edges from the first level to the last. Nodes and groups are not listed."""
        return tuple(self.edges[edge] for edge in self._built.plan.order)

    @property
    def size(self) -> int:
        """The nodes of the reduced OBDD as dd counts them: complemented edges, one terminal."""
        return self._built.size

    @property
    def width(self) -> int:
        """The most nodes on one level of the reduced OBDD."""
        return max(self._built.level_sizes(), default=0)

    @property
    def largest_frontier(self) -> int:
        """The most nodes that, at any level, have some edges decided and some still to come."""
        return self._built.plan.largest_frontier

    def polynomial(self) -> ReliabilityPolynomial:
        """The reliability when the links, or those given as `failing`, work with probability p."""
        if (self.failing_nodes or self.groups) and not self._problem.shares_p:
            kind = "nodes" if self.failing_nodes else "groups"
            raise InputError(
                f"this diagram's {kind} can fail, which the polynomial in p leaves out; "
                "use reliability or expanded"
            )
        return self._built.polynomial()

    def reliability(
        self,
        p: ByComponent = None,
        *,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
    ) -> Value:
        """The exact reliability, as `polyrel.reliability` gives it."""
        built, probabilities = self._at(Given(p, default_p, node_p, group_p))
        return built.value(probabilities)

    def certified(
        self,
        p: ByComponent = None,
        *,
        digits: int = 9,
        time_limit: float | None = None,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
    ) -> Certified:
        """Enclosures of R and 1 - R, as `polyrel.certified_reliability` gives them."""
        clock, digits = Clock(time_limit), whole_number(digits, "digits", MOST_DIGITS)
        built, probabilities = self._at(Given(p, default_p, node_p, group_p))
        probabilities.require_rationals()
        question = Reliability(built.problem, probabilities, Settings(), digits)
        return choose(
            [partial(by_evaluation, built)], question, partial(as_certified, digits), clock
        )

    def expanded(
        self,
        p: ByComponent = None,
        *,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
        max_terms: int = MAX_TERMS,
    ) -> ExpandedForm:
        """The reliability multiplied out, or a `TooLargeError` past `max_terms` terms."""
        built, probabilities = self._at(Given(p, default_p, node_p, group_p))
        algebra = Polynomials(probabilities.values, whole_number(max_terms, "max_terms"))
        diagram = built.reduced()
        with built.budget() as budget:
            return ExpandedForm(algebra.probability(diagram, budget), algebra.generators)

    def nested(
        self,
        p: ByComponent = None,
        *,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
    ) -> NestedForm:
        """The reliability with one step for each node of the diagram, however many symbols."""
        built, probabilities = self._at(Given(p, default_p, node_p, group_p))
        diagram = built.reduced()
        with built.budget() as budget:
            budget.require(built.size * _WRITTEN_BYTES_PER_NODE, "its nested form")
            nodes, root = drawing.decisions(diagram)
        steps = [(diagram.order[node.depth], node.low, node.high) for node in nodes]
        return NestedForm(Program(probabilities.values, steps, root))

    def birnbaum(
        self,
        p: ByComponent = None,
        *,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
    ) -> dict[Component, Value]:
        """Each component's Birnbaum importance, as `polyrel.birnbaum` gives it."""
        return self.importance("birnbaum", p, default_p=default_p, node_p=node_p, group_p=group_p)

    def importance(
        self,
        measure: str = "birnbaum",
        p: ByComponent = None,
        *,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
    ) -> dict[Component, Value]:
        """Each component's importance, as `polyrel.importance` gives it."""
        measures.check_measure(measure)
        built, probabilities = self._at(Given(p, default_p, node_p, group_p))
        return measures.importances(built, measure, probabilities)

    def joint_importance(
        self,
        pair: Sequence[Component],
        p: ByComponent = None,
        *,
        default_p: Probability | None = None,
        node_p: ByComponent = None,
        group_p: ByComponent = None,
    ) -> Value:
        """The joint importance of two components, as `polyrel.joint_importance` gives it."""
        built, probabilities = self._at(Given(p, default_p, node_p, group_p))
        return measures.joint(built, pair, probabilities)

    def minimal_paths(self) -> Iterator[set[Component]]:
        """Iterate over the minimal sets with which the network works, smallest first.

        >>> import networkx as nx, polyrel
        >>> D = polyrel.build_diagram(nx.grid_2d_graph(6, 6), [(0, 0), (5, 5)])
        >>> D.count_minimal_paths(), len(next(D.minimal_paths()))
        (1262816, 10)
        """
        return self._list_minimal(cuts=False)

    def minimal_cuts(self) -> Iterator[set[Component]]:
        """Iterate over the minimal sets whose loss makes the network fail, smallest first."""
        return self._list_minimal(cuts=True)

    def count_minimal_paths(self) -> int:
        """The number of `minimal_paths`, found without listing them."""
        return self._count_minimal(cuts=False)

    def count_minimal_cuts(self) -> int:
        """The number of `minimal_cuts`, found without listing them."""
        return self._count_minimal(cuts=True)

    def smallest_cut(self) -> set[Component] | None:
        """The fewest components whose loss makes the network fail; None if it never does."""
        self._problem.require_monotone("the smallest cut")
        with self._built.budget() as budget:
            cut = minimal_sets.smallest_cut(self._built.obdd, budget)
        return None if cut is None else self._named(cut)

    def to_dot(self) -> str:
        """The reduced OBDD in Graphviz's language. An arc is dashed where the component fails."""
        reduced = self._built.reduced()
        with self._built.budget() as budget:
            budget.require(self.size * _WRITTEN_BYTES_PER_NODE, "writing it")
            return drawing.to_dot(reduced, self._built.level_labels())

    def to_dd(self, manager: Any = None) -> Any:
        """The function in dd, where the variable ``e{i}`` is true when ``edges[i]`` works,
        ``n{i}`` when ``failing_nodes[i]`` does, and ``g{i}`` when ``groups[i]`` is spared.

        Without a `manager`, it lives in a new one that keeps this diagram's order: CUDD's where
        dd has it, else ``dd.autoref``'s.

        >>> import networkx as nx, polyrel
        >>> works = polyrel.build_diagram(nx.path_graph(3)).to_dd()
        >>> works == works.bdd.add_expr("e0 & e1")
        True
        """
        names = [f"e{edge}" for edge in range(len(self.edges))]
        names += [f"n{node}" for node in range(len(self.failing_nodes))]
        names += [f"g{group}" for group in range(len(self.groups))]
        with self._built.budget() as budget:
            workspace = Workspace(new_manager() if manager is None else manager, budget)
            return conversion.to_dd(self._built.obdd, names, workspace)

    def __repr__(self) -> str:
        return (
            f"<Diagram: {len(self.edges)} edges, {len(self._problem.terminals)} terminals, "
            f"largest frontier {self.largest_frontier}>"
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._built = state.get("_built") or state["_compiled"]  # its name up to version 0.2
        self._problem = self._built.problem

    def _at(self, given: Given) -> tuple[BuiltDiagram, Probabilities]:
        probabilities = Probabilities.read(self._problem, given)
        return self._built.with_failing(probabilities.failing), probabilities

    def _named(self, components: list[int]) -> set[Component]:
        return {self._problem.components[component] for component in components}

    def _count_minimal(self, cuts: bool) -> int:
        sets = self._built.minimal_sets(cuts=cuts)
        with self._built.budget() as budget:
            return minimal_sets.count_sets(sets, budget)

    def _list_minimal(self, cuts: bool) -> Iterator[set[Component]]:
        sets = self._built.minimal_sets(cuts=cuts)
        with self._built.budget() as budget:
            return map(self._named, minimal_sets.list_sets(sets, budget))
