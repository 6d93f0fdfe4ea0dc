"""Whether two diagrams are the same Boolean function."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from polyrel._api.diagram import Diagram
from polyrel._diagram.difference import difference
from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Component, Problem
from polyrel._runtime.budget import Budget
from polyrel._solving.built import BuiltDiagram


@dataclass(frozen=True)
class Equivalence:
    """The verdict of `equivalent`: true if the functions are the same.

    If they are not, `counterexample` is a set of components such that when they alone work, one
    network works and the other does not. It may be empty. Otherwise it is None.
    """

    counterexample: set[Component] | None

    def __bool__(self) -> bool:
        return self.counterexample is None


def equivalent(a: Diagram, b: Diagram, *, memory_limit: int | str | None = None) -> Equivalence:
    """Decide whether two diagrams agree on every set of working edges.

    This is a proof, by the canonical form in one dd manager, and holds whatever the methods and
    orders. It is stronger than equal polynomials. Edges are matched by their ends and keys, so
    the diagrams may come from different graphs; an edge that one lacks does not matter to it.

    Examples
    --------
    By symmetry these two have the same polynomial:

    >>> import networkx as nx, polyrel
    >>> triangle = nx.cycle_graph(3)
    >>> a, b = polyrel.build_diagram(triangle, [0, 1]), polyrel.build_diagram(triangle, [0, 2])
    >>> a.polynomial() == b.polynomial()
    True
    >>> equivalent(a, b)
    Equivalence(counterexample={(0, 2)})
    >>> bool(equivalent(a, polyrel.build_diagram(triangle, [0, 1], method="k_direct", order="dfs")))
    True
    """
    for diagram in (a, b):
        if not isinstance(diagram, Diagram):
            raise InputError(f"expected a diagram from build_diagram, not {quoted(diagram)}")
    return compare_functions(a._built, b._built, memory_limit)


def compare_functions(
    a: BuiltDiagram, b: BuiltDiagram, memory_limit: int | str | None
) -> Equivalence:
    oriented = a.problem.directed and b.problem.directed
    names: dict[Hashable, str] = {}
    components: dict[str, Component] = {}
    named = []
    for built in (a, b):
        identities = _identities(built.problem, oriented)
        own = [names.setdefault(identity, f"x{len(names)}") for identity in identities]
        if len(set(own)) < len(own):
            raise InputError("two opposite arcs cannot both be matched with one undirected edge")
        components = dict(zip(own, built.problem.components, strict=True)) | components
        named.append((built.reduced(), own))
    budget = Budget(memory_limit, subject="the comparison", advice="two diagrams in one order")
    working = difference(named, budget)
    return Equivalence(None if working is None else {components[name] for name in working})


def _identities(problem: Problem, oriented: bool) -> Iterator[Hashable]:
    for edge in problem.edges:
        u, v, key, *_ = *edge, 0  # a simple graph's edge is a multigraph's first
        yield (u, v) if oriented else frozenset((u, v)), key
    for node in problem.failing:
        yield (problem.nodes[node],)
    for group in problem.groups:
        yield "group", group.name, None  # no edge or node has three parts
