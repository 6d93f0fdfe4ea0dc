"""A family with its terminals and its probabilities: all that is asked of it, checked once."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

import sympy
from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._families.gluing import Gluing, Part
from polyrel._families.pieces import Link, Piece, Pieced, Stated
from polyrel._polynomial import bases
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem import parameters
from polyrel._problem.criteria import read_criterion
from polyrel._problem.problem import NOT_MONOTONE, Node
from polyrel._problem.values import Value, probability
from polyrel._runtime.budget import Budget

Terminals = Literal["all", "ends"] | None
Chosen = Callable[[Link | Stated], bool]


class Weights(NamedTuple):
    """The probabilities of working, as polynomials."""

    of: Callable[[Link | Stated], Polynomial]
    gluing: Gluing
    one: Polynomial

    def links(self, piece: Piece) -> list[Part]:
        return [self.gluing.link(link.u, link.v, self.of(link)) for link in piece.links]

    def nodes(self, piece: Piece) -> dict[Node, Polynomial]:
        return {node: self.of(piece.of_node(node)) for node in piece.nodes}


class WeightedFamily(NamedTuple):
    family: Any  # a `Family` or a `SelfSimilar`
    spanning: bool
    links: list[Value]  # parallel to the family's
    node: Value  # of the nodes that are not among the `nodes`
    nodes: Mapping[Stated, Value] = {}
    survivors: bool = False

    @classmethod
    def of(
        cls,
        family: object,
        terminals: Terminals,
        p: object,
        default_p: object,
        node_p: object,
        survivors: bool = False,
    ) -> "WeightedFamily":
        if not isinstance(family, Pieced):
            raise InputError(
                f"expected a family, such as polyrel.families.grid(4), not {quoted(family)}"
            )
        read_criterion({"survivors": survivors})
        links, nodes = _link_values(family, p, default_p), _node_values(family, node_p)
        node = nodes.pop(Stated(), mpq(1))
        return cls(family, is_spanning(terminals), links, node, nodes, bool(survivors))

    @property
    def values(self) -> list[Value]:
        return [*self.links, self.node, *self.nodes.values()]

    @property
    def gluing(self) -> Gluing:
        return Gluing(self.family.directed, self.survivors)

    @property
    def nodes_fail(self) -> bool:
        return any(value != 1 for value in self.values[len(self.links) :])

    @property
    def monotone(self) -> bool:
        return not (self.survivors and self.nodes_fail)

    def require_monotone(self, subject: str) -> None:
        if not self.monotone:
            raise InputError(f"{subject} {NOT_MONOTONE}")

    @property
    def parameters(self) -> tuple[sympy.Symbol, ...]:
        return parameters.parameters(self.values)

    def unused_symbol(self, name: str, others: Iterable[Value] = ()) -> sympy.Symbol:
        taken = {symbol.name for symbol in parameters.parameters([*self.values, *others])}
        while name in taken:
            name += "_"
        return sympy.Symbol(name)

    def generators(self, others: Iterable[Value] = ()) -> Generators:
        """Those of the probabilities and of any others, after the x of a generating function."""
        others = list(others)
        return Generators([*self.values, *others], leading=self.unused_symbol("x", others))

    def weights(self, generators: Generators) -> Weights:
        by_identity = dict(zip(map(id, self.family._links()), self.links, strict=True))

        def weight(each: Link | Stated) -> Polynomial:
            is_link = isinstance(each, Link)
            return generators.polynomial(
                by_identity[id(each)] if is_link else self.nodes.get(each, self.node)  # type: ignore[arg-type]
            )

        return Weights(weight, self.gluing, generators.polynomial(1))

    def in_one_p(self, failing: object, n: int) -> tuple["WeightedFamily", int]:
        """The family in which just those that are `failing` can; and how many the n-th has.

        Left out, they are the links, and must be all that fails already.
        """
        if failing is None:
            is_uniform = len(set(self.links)) <= 1 and not any(
                isinstance(v, mpq) for v in self.links
            )
            if self.nodes_fail or not is_uniform:
                raise InputError(
                    "the polynomial in p needs one symbol for all edges, and nodes that never "
                    "fail; give failing, or use reliability or expanded"
                )
            return self, self.components(n, self.chosen("links"))
        chosen, p = self.chosen(failing), sympy.Symbol("p")
        links = [p if chosen(link) else mpq(1) for link in self.family._links()]
        nodes = {own: p if chosen(own) else mpq(1) for own in self.family._nodes()}
        node = nodes.pop(Stated(), mpq(1))
        return self._replace(links=links, node=node, nodes=nodes), self.components(n, chosen)

    def chosen(self, what: object) -> Chosen:
        """From ``"links"``, ``"nodes"``, ``"all"``, the name of a class, or a list of such."""
        is_list = isinstance(what, Iterable) and not isinstance(what, str)
        words = list(what) if is_list else [what]  # type: ignore[call-overload]
        classes = (*self.family.classes, *self.family.node_classes)
        _require_classes(words, [*classes, "links", "nodes", "all"])
        kinds = [word for word in words if word not in classes]

        def chosen(each: Link | Stated) -> bool:
            own = "links" if isinstance(each, Link) else "nodes"
            return each.kind in words or own in kinds or "all" in kinds

        return chosen

    def components(self, n: int, chosen: Chosen) -> int:
        """How many components of the n-th network are chosen."""
        return sum(
            times * sum(map(chosen, (*links, *nodes)))
            for times, links, nodes in self.family._counts(n)
        )

    def polynomial(
        self, value: Polynomial, components: int, budget: Budget
    ) -> ReliabilityPolynomial:
        """From the reliability in the one symbol that so many components have."""
        powers = {int(sum(exponents)): int(c.p) for exponents, c in value.terms()}
        coefficients = [powers.get(power, 0) for power in range(components + 1)]
        counts = bases.counts_of(coefficients, components, budget)
        return ReliabilityPolynomial(counts, monotone=self.monotone)


def is_spanning(terminals: Terminals) -> bool:
    if terminals not in (None, "all", "ends"):
        raise InputError(f"a family's terminals are 'all' or 'ends', not {quoted(terminals)}")
    return terminals != "ends"


def _require_classes(given: Iterable[object], known: Iterable[str], of: str = "") -> None:
    known = list(known)
    for unknown in (kind for kind in given if kind not in known):
        names = ", ".join(map(quoted, known)) or "none"
        raise InputError(f"the family has no class {quoted(unknown)}{of}; it has {names}")


def _link_values(family: Pieced, p: object, default_p: object) -> list[Value]:
    links = family._links()
    if isinstance(p, Mapping):
        _require_classes(p, family.classes)
        stated = [p.get(link.kind) for link in links]
    else:
        stated = [link.p if p is None else p for link in links]
    if p is None and default_p is None and all(value is None for value in stated):
        default_p = "p"
    for link, value in zip(links, stated, strict=True):
        if value is None and default_p is None:
            owner = (
                f"edge {quoted(link[:2])}" if link.kind is None else f"class {quoted(link.kind)}"
            )
            raise InputError(f"no probability for the {owner}; give it one, or give a default")
    return [probability(default_p if value is None else value) for value in stated]


def _node_values(family: Pieced, node_p: object) -> dict[Stated, Value]:
    """A node that has no probability never fails. The key None is for the classes not named."""
    if isinstance(node_p, Mapping):
        _require_classes(node_p.keys() - {None}, family.node_classes, " of nodes")
    found = {}
    for own in family._nodes():
        stated = own.p if node_p is None else node_p
        if isinstance(node_p, Mapping):
            stated = node_p.get(own.kind, node_p.get(None))
        value = mpq(1) if stated is None else probability(stated)
        found[own] = value
    return found
