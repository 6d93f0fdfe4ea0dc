"""A polynomial as a product of its factors, the way papers print it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from polyrel._polynomial.bases import from_flint
from polyrel._polynomial.display import Notation, Term, write_terms
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._problem.values import as_sympy

if TYPE_CHECKING:
    import sympy

_MOST_TERMS_TO_FACTOR = 2000  # of a longer one, only repeated factors and monomials are split off


class Factored:
    """A `content` times `factors` with their powers. Each factor's lowest term is positive."""

    def __init__(self, polynomial: Polynomial, generators: Generators) -> None:
        short = len(polynomial) <= _MOST_TERMS_TO_FACTOR
        content, factors = polynomial.factor() if short else polynomial.factor_squarefree()
        self.factors: list[tuple[Polynomial, int]] = []
        for factor, times in factors:
            _, lowest = min(factor.terms(), key=lambda term: sum(term[0]))
            sign = -1 if lowest < 0 else 1
            self.factors.append((factor * sign, int(times)))
            content *= sign**times
        self.factors.sort(key=lambda pair: _rank(pair[0]))
        self.content, self._generators = from_flint(content), generators

    def as_expr(self) -> sympy.Expr:
        import sympy

        product = sympy.Mul(*(self._form(f).as_expr() ** times for f, times in self.factors))
        if product.is_Add and self.content != 1:  # SymPy would multiply it out
            return sympy.Mul(as_sympy(self.content), product, evaluate=False)
        return as_sympy(self.content) * product

    def term(self, notation: Notation, *more: tuple[str, int]) -> Term:
        """As one term of a sum, times some more powers."""
        powers = []
        for factor, times in self.factors:
            text = self._form(factor)._write(notation, brief=False)
            powers.append((notation.bracket.format(text) if len(factor) > 1 else text, times))
        return Term(self.content, [*powers, *more])

    def write(self, notation: Notation) -> str:
        if self.content == 1 and [times for _, times in self.factors] == [1]:
            return self._form(self.factors[0][0])._write(notation, brief=False)
        return write_terms([self.term(notation)], notation, brief=False)

    def _form(self, factor: Polynomial) -> ExpandedForm:
        return ExpandedForm(factor, self._generators)


def _rank(factor: Polynomial) -> tuple[object, ...]:
    """Variables first, in their own order, and then the other factors from the simplest."""
    return len(factor), factor.total_degree(), [-degree for degree in factor.degrees()], str(factor)
