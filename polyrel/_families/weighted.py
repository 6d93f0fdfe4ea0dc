"""A family with its terminals and its probabilities: all that is asked of it, checked once."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import sympy
from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._families.automaton import Automaton
from polyrel._families.family import Family
from polyrel._families.transfer import CellProbabilities, automaton_of
from polyrel._polynomial.generators import Generators
from polyrel._problem import parameters
from polyrel._problem.values import Value, probability

Terminals = Literal["all", "ends"] | None


class WeightedFamily(NamedTuple):
    family: Family
    spanning: bool
    links: list[Value]  # parallel to the family's
    node: Value

    @classmethod
    def of(
        cls, family: object, terminals: Terminals, p: object, default_p: object, node_p: object
    ) -> "WeightedFamily":
        if not isinstance(family, Family):
            raise InputError(
                f"expected a family, such as polyrel.families.grid(4), not {quoted(family)}"
            )
        node = mpq(1) if node_p is None else probability(node_p)
        return cls(family, is_spanning(terminals), _link_values(family, p, default_p), node)

    @property
    def parameters(self) -> tuple[sympy.Symbol, ...]:
        return parameters.parameters([*self.links, self.node])

    def unused_symbol(self, name: str) -> sympy.Symbol:
        while any(symbol.name == name for symbol in self.parameters):
            name += "_"
        return sympy.Symbol(name)

    def generators(self) -> Generators:
        """Those of the probabilities, after the x of a generating function."""
        return Generators([*self.links, self.node], leading=self.unused_symbol("x"))

    def automaton(self) -> Automaton:
        """Its k-th value is the reliability with k cells between the two ends."""
        polynomial = self.generators().polynomial
        by_identity = dict(zip(map(id, self.family._links()), self.links, strict=True))
        weights = CellProbabilities(
            lambda link: polynomial(by_identity[id(link)]), polynomial(self.node)
        )
        return automaton_of(self.family, self.spanning, weights).lumped()


def is_spanning(terminals: Terminals) -> bool:
    if terminals not in (None, "all", "ends"):
        raise InputError(f"a family's terminals are 'all' or 'ends', not {quoted(terminals)}")
    return terminals != "ends"


def _link_values(family: Family, p: object, default_p: object) -> list[Value]:
    links = family._links()
    if isinstance(p, Mapping):
        for unknown in (kind for kind in p if kind not in family.classes):
            known = ", ".join(map(quoted, family.classes)) or "none"
            raise InputError(f"the family has no class {quoted(unknown)}; it has {known}")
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
