"""The reliability polynomial as users hold it."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._polynomial import bases
from polyrel._polynomial.display import LATEX, TEXT, Notation, Term, write_terms
from polyrel._problem.values import Value, probability

if TYPE_CHECKING:
    import sympy

Form = Literal["p", "q", "counts"]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ReliabilityPolynomial:
    """The reliability of a network whose m edges each work with probability p.

    R = sum of ``counts[i]`` p^i (1 - p)^(m - i), where ``counts[i]`` is the number of working
    sets of i edges. Two polynomials are equal when they are the same function of p, so an
    edge that cannot matter changes the counts but not the comparison.

    >>> bridge = ReliabilityPolynomial([0, 0, 2, 8, 5, 1])
    >>> print(bridge)
    2*p^2 + 2*p^3 - 5*p^4 + 2*p^5
    >>> bridge("0.9"), bridge.unreliability("0.9")
    (mpq(12231,12500), mpq(269,12500))
    """

    counts: tuple[int, ...]

    def __init__(self, counts: Iterable[int]) -> None:
        try:
            whole = tuple(map(operator.index, counts))
        except TypeError:
            whole = ()
        if not whole or min(whole) < 0:
            raise InputError("counts must be one or more integers, none of them negative")
        object.__setattr__(self, "counts", whole)

    @property
    def edge_count(self) -> int:
        """m, loops and irrelevant edges included."""
        return len(self.counts) - 1

    @property
    def degree(self) -> int:
        """The highest power of p; 0 for a constant."""
        return len(self.coefficients) - 1

    @cached_property
    def coefficients(self) -> tuple[int, ...]:
        """The coefficients of 1, p, p^2, ..., p^degree."""
        return bases.in_powers_of_p(self.counts)

    @cached_property
    def q_coefficients(self) -> tuple[int, ...]:
        """The coefficients of 1, q, q^2, ..., q^degree, where q = 1 - p."""
        return bases.in_powers_of_q(self.counts)

    @cached_property
    def unreliability(self) -> ReliabilityPolynomial:
        """1 - R, still in terms of p. Its counts are those of the failing sets.

        >>> ReliabilityPolynomial([0, 0, 2, 8, 5, 1]).unreliability.text("q")
        '2*q^2 + 2*q^3 - 5*q^4 + 2*q^5'
        """
        return ReliabilityPolynomial(bases.complement(self.counts))

    def __call__(self, p: object) -> Value:
        """The value at `p`: an ``mpq`` for a number, a SymPy expression for anything else."""
        value = probability(p)
        if isinstance(value, mpq):
            return bases.value_at(self.counts, value)
        return self._expression("p", value, 1 - value)

    def as_expr(self, form: Form = "p") -> sympy.Expr:
        """A SymPy expression in ``Symbol("p")``, or in ``Symbol("q")`` for the form ``"q"``.

        The forms are powers of p, powers of q = 1 - p, and the sum over ``"counts"``.

        >>> ReliabilityPolynomial([0, 2, 1]).as_expr("counts")
        p**2 + 2*p*(1 - p)
        """
        import sympy

        p = sympy.Symbol("p")
        return self._expression(form, p, sympy.Symbol("q") if form == "q" else 1 - p)

    def text(self, form: Form = "p", *, brief: bool = False) -> str:
        """Plain text in a form of `as_expr`. `brief` leaves out the middle of a long one."""
        return self._write(form, TEXT, brief)

    def latex(self, form: Form = "p", *, brief: bool = False) -> str:
        """Like `text`, for LaTeX's math mode.

        >>> ReliabilityPolynomial([0, 2, 1]).latex()
        '2 p - p^{2}'
        """
        return self._write(form, LATEX, brief)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ReliabilityPolynomial):
            return NotImplemented
        if self.edge_count == other.edge_count:
            return self.counts == other.counts
        return self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __reduce__(self) -> tuple[type, tuple[tuple[int, ...]]]:
        return type(self), (self.counts,)

    def __str__(self) -> str:
        return self.text(brief=True)

    def __repr__(self) -> str:
        return f"<ReliabilityPolynomial, m = {self.edge_count}: {self}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex(brief=True)}$"

    def _terms(self, form: Form) -> list[Term]:
        if form == "p":
            terms = [Term(c, power, 0) for power, c in enumerate(self.coefficients)]
        elif form == "q":
            terms = [Term(c, 0, power) for power, c in enumerate(self.q_coefficients)]
        elif form == "counts":
            terms = [Term(c, size, self.edge_count - size) for size, c in enumerate(self.counts)]
        else:
            raise InputError(f"unknown form {quoted(form)}; use p, q or counts")
        return [term for term in terms if term.coefficient]

    def _write(self, form: Form, notation: Notation, brief: bool) -> str:
        return write_terms(self._terms(form), "q" if form == "q" else "(1 - p)", notation, brief)

    def _expression(self, form: Form, p: sympy.Expr, q: sympy.Expr) -> sympy.Expr:
        import sympy

        terms = self._terms(form)
        return sympy.Add(*(sympy.Mul(c, p**works, q**fails) for c, works, fails in terms))
