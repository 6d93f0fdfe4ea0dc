"""The border between users' probabilities and FLINT's multivariate polynomials."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import flint
from gmpy2 import mpq

from polyrel._errors import InputError
from polyrel._polynomial.bases import from_flint, to_flint
from polyrel._polynomial.display import LATEX, Notation, write_latex, write_value
from polyrel._problem.parameters import in_natural_order, numbers_for, parameters, substituted
from polyrel._problem.values import Value

if TYPE_CHECKING:
    import sympy

Polynomial: TypeAlias = Any  # FLINT's fmpq_mpoly, whose annotations differ between versions


class Generators:
    """One variable for each distinct expression, however it is made up."""

    def __init__(self, values: Iterable[Value], leading: sympy.Symbol | None = None) -> None:
        self.expressions = in_natural_order(v for v in values if not isinstance(v, mpq))
        self._arguments = self.expressions, leading
        if leading is not None:
            self.expressions = (leading, *self.expressions)
        # FLINT wants at least one variable, and names that are plain ASCII.
        self._ring = flint.fmpq_mpoly_ctx.get(("x", max(1, len(self.expressions))), "lex")
        self._variables = dict(zip(self.expressions, self._ring.gens(), strict=False))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), self._arguments

    def polynomial(self, value: Value | int) -> Polynomial:
        if isinstance(value, mpq | int):
            return self._ring.constant(to_flint(value))
        return self._variables[value]

    def point(self, p: object, rates: Container[Value] = ()) -> dict[Value, Value]:
        """The value of each expression but the leading one, given those of their parameters."""
        expressions = self._arguments[0]
        return substituted(expressions, numbers_for(parameters(expressions), p), rates)

    def rationals(self, p: object, rates: Container[Value] = ()) -> list[mpq]:
        for expression, value in (point := self.point(p, rates)).items():
            if not isinstance(value, mpq):
                raise InputError(f"this needs rational probabilities, and {expression} is not one")
        return list(point.values())

    def adopted(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial of these generators with a leading one, in which that does not stand."""
        return self._ring.from_dict({e[1:] or (0,): c for e, c in polynomial.terms()})

    def from_terms(self, terms: dict[tuple[int, ...], mpq]) -> Polynomial:
        """The inverse of `terms`."""
        return self._ring.from_dict({e or (0,): to_flint(c) for e, c in terms.items()})

    def terms(self, polynomial: Polynomial) -> dict[tuple[int, ...], mpq]:
        """The coefficient of each tuple of exponents, lowest degree first."""
        count = len(self.expressions)
        found = (
            (tuple(map(int, exponents[:count])), from_flint(c))
            for exponents, c in polynomial.terms()
        )
        return dict(sorted(found, key=lambda term: sum(term[0])))


def write_factor(expression: sympy.Expr, notation: Notation) -> str:
    """An expression, in a form that may be multiplied or raised to a power as it stands."""
    text = write_latex(expression) if notation is LATEX else write_value(expression)
    bare = expression.is_Symbol and "^" not in text
    if notation is LATEX and bare:  # set off a word, or two would run together as one
        return re.sub(r"^[A-Za-z]{2,}", r"\\,\\mathit{\g<0>}", text)
    return text if bare else notation.bracket.format(text)
