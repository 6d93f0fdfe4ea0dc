"""The first terms of the unreliability, in powers of the probability of failing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from polyrel._polynomial.display import LATEX, TEXT, Notation, Term, write_terms
from polyrel._polynomial.generators import write_factor
from polyrel._polynomial.truncated import Powers, Truncated

if TYPE_CHECKING:
    import sympy


class UnreliabilitySeries:
    """1 - R in powers of q = 1 - p, exact up to a degree. Get one from `unreliability_series`.

    With several classes, each has a q of its own, and the degree is the total one.

    >>> import networkx as nx, polyrel
    >>> series = polyrel.unreliability_series(nx.grid_2d_graph(4, 4), up_to=4)
    >>> print(series)
    4*q^2 + 16*q^3 + 8*q^4 + O(q^5)
    >>> series.cut_counts
    (0, 0, 4, 104, 1268)
    """

    def __init__(self, cuts: Truncated, classes: Sequence[str], sizes: Sequence[int]) -> None:
        self._cuts, self._classes = cuts, tuple(classes)
        self._series = cuts.as_probability(sizes)

    @property
    def up_to(self) -> int:
        """The highest degree that is known."""
        return self._cuts.up_to

    @property
    def classes(self) -> tuple[str, ...]:
        """The names of the probabilities of working, sorted."""
        return self._classes

    @property
    def variables(self) -> tuple[str, ...]:
        """Each class's probability of failing: q for the class p, and q_fibre for fibre."""
        return tuple("q" if name == "p" else f"q_{name}" for name in self._classes)

    @property
    def coefficients(self) -> tuple[int, ...]:
        """The coefficients of q^0 to q^up_to, if every class has the same q."""
        return self._series.by_degree()

    @property
    def cut_counts(self) -> tuple[int, ...]:
        """The sets of 0 to `up_to` components whose loss makes the network fail, minimal or not."""
        return self._cuts.by_degree()

    def terms(self) -> dict[Powers, int]:
        """The coefficient of each tuple of exponents of the `variables`, lowest degree first."""
        return _in_order(self._series)

    def cuts_by_class(self) -> dict[Powers, int]:
        """The `cut_counts`, split by how many components of each of the `classes` a set holds."""
        return _in_order(self._cuts)

    def as_expr(self) -> sympy.Expr:
        """The series in SymPy, with its O() term."""
        import sympy

        symbols = [sympy.Symbol(name) for name in self.variables]
        terms = (c * sympy.Mul(*map(pow, symbols, powers)) for powers, c in self.terms().items())
        rest = sympy.Order(sum(symbol ** (self.up_to + 1) for symbol in symbols), *symbols)
        # In several variables, SymPy would take long to find that no term lies within the rest.
        return sympy.Add(*terms, rest, evaluate=len(symbols) == 1)

    def text(self, *, brief: bool = False) -> str:
        """Plain text. `brief` leaves out the middle of a long one."""
        return self._write(self.variables, TEXT, brief)

    def latex(self, *, brief: bool = False) -> str:
        """Like `text`, for LaTeX's math mode."""
        from sympy import Symbol

        names = [
            (name, write_factor(Symbol(name), LATEX).removeprefix(r"\,")) for name in self._classes
        ]
        return self._write(
            ["q" if name == "p" else f"q_{{{x}}}" for name, x in names], LATEX, brief
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, UnreliabilitySeries) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return self.text(brief=True)

    def __repr__(self) -> str:
        return f"<UnreliabilitySeries: {self}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex(brief=True)}$"

    def _key(self) -> object:
        return self._classes, self.up_to, tuple(self.terms().items()), self.cut_counts

    def _write(self, bases: Sequence[str], notation: Notation, brief: bool) -> str:
        terms = [Term(c, zip(bases, powers, strict=True)) for powers, c in self.terms().items()]
        base = bases[0] if len(bases) == 1 else notation.bracket.format(" + ".join(bases))
        rest = f"O({write_terms([Term(1, [(base, self.up_to + 1)])], notation, False)})"
        return f"{write_terms(terms, notation, brief)} + {rest}" if terms else rest


def _in_order(polynomial: Truncated) -> dict[Powers, int]:
    by_variable = sorted(polynomial.terms.items(), reverse=True)
    return dict(sorted(by_variable, key=lambda term: sum(term[0])))
