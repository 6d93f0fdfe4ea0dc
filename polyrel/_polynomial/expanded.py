"""The reliability multiplied out, as a polynomial in the components' probabilities."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache
from typing import TYPE_CHECKING

from gmpy2 import mpq

from polyrel._polynomial.bases import from_flint, to_flint
from polyrel._polynomial.display import LATEX, TEXT, Notation, Term, write_terms
from polyrel._polynomial.generators import Generators, Polynomial, write_factor
from polyrel._problem.parameters import ByParameter, numbers_for, parameters, substituted
from polyrel._problem.values import Value, as_sympy

if TYPE_CHECKING:
    import sympy


class ExpandedForm:
    """A sum of products of the distinct symbols and expressions, held in FLINT.

    Get one from `Diagram.expanded`. Its length is its number of terms.

    >>> import networkx as nx, polyrel
    >>> G = nx.cycle_graph(3)
    >>> form = polyrel.build_diagram(G, [0, 1]).expanded({(0, 1): "a"}, default_p="b")
    >>> print(form)
    a + b^2 - a*b^2
    >>> form.variables, form.terms()
    ((a, b), {(1, 0): mpq(1,1), (0, 2): mpq(1,1), (1, 2): mpq(-1,1)})
    """

    def __init__(self, polynomial: Polynomial, generators: Generators) -> None:
        self._polynomial, self._generators = polynomial, generators

    @property
    def variables(self) -> tuple[sympy.Expr, ...]:
        """The distinct symbols and expressions among the probabilities, sorted by name."""
        return self._generators.expressions

    def terms(self) -> dict[tuple[int, ...], mpq]:
        """The coefficient of each tuple of exponents of the `variables`, lowest degree first."""
        return self._generators.terms(self._polynomial)

    def as_expr(self) -> sympy.Expr:
        """The same in SymPy, which is much slower to make."""
        return self._expression(self.variables)

    def __call__(self, values: ByParameter) -> Value:
        """The exact value, as a `NestedForm` gives it."""
        numbers = numbers_for(parameters(self.variables), values)
        point = list(substituted(self.variables, numbers).values())
        if all(isinstance(value, mpq) for value in point):
            return from_flint(self._polynomial(*map(to_flint, point or [0])))
        return self._expression(list(map(as_sympy, point)))

    def text(self, *, brief: bool = False) -> str:
        """Plain text. `brief` leaves out the middle of a long one."""
        return self._write(TEXT, brief)

    def latex(self, *, brief: bool = False) -> str:
        """Like `text`, for LaTeX's math mode."""
        return self._write(LATEX, brief)

    def __len__(self) -> int:
        return len(self._polynomial)

    def __getstate__(self) -> tuple[Generators, dict[tuple[int, ...], mpq]]:
        return self._generators, self.terms()  # FLINT's polynomials cannot be pickled

    def __setstate__(self, state: tuple[Generators, dict[tuple[int, ...], mpq]]) -> None:
        self._generators, terms = state
        self._polynomial = self._generators.from_terms(terms)

    def __str__(self) -> str:
        return self.text(brief=True)

    def __repr__(self) -> str:
        return f"<ExpandedForm, {len(self)} terms: {self}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex(brief=True)}$"

    def _expression(self, variables: Sequence[sympy.Expr]) -> sympy.Expr:
        import sympy

        if all(v.is_Symbol and v.is_commutative for v in variables) and variables == self.variables:
            return _sum_of_monomials(self.terms(), tuple(variables))
        products = (
            sympy.Mul(as_sympy(c), *(v**k for v, k in zip(variables, exponents, strict=True) if k))
            for exponents, c in self.terms().items()
        )
        return sympy.Add(*products)

    def _write(self, notation: Notation, brief: bool) -> str:
        bases = [write_factor(variable, notation) for variable in self.variables]
        terms = [Term(c, zip(bases, powers, strict=True)) for powers, c in self.terms().items()]
        return write_terms(terms, notation, brief)


def _sum_of_monomials(
    terms: dict[tuple[int, ...], mpq], symbols: tuple[sympy.Symbol, ...]
) -> sympy.Expr:
    """What SymPy would make of these terms, many times sooner: no two of them can combine."""
    import sympy

    constant, products = [], []
    for exponents, c in sorted(terms.items(), key=lambda term: term[1].as_integer_ratio()):
        if not any(exponents):
            constant.append(as_sympy(c))
        else:
            number = [] if c == 1 else [as_sympy(c)]
            products.append(sympy.Mul._from_args((*number, *_powers(symbols, exponents)), True))
    # SymPy's order. Its comparison is slow, and after the first sort few are needed.
    products.sort(key=cmp_to_key(sympy.Basic.compare))
    return sympy.Add._from_args((*constant, *products), True)


@lru_cache(4096)
def _powers(
    symbols: tuple[sympy.Symbol, ...], exponents: tuple[int, ...]
) -> tuple[sympy.Expr, ...]:
    import sympy

    return tuple(sympy.Mul.make_args(sympy.Mul(*map(pow, symbols, exponents))))
