"""The reliability polynomial as users hold it."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._polynomial import bases, lifetimes, roots
from polyrel._polynomial.display import LATEX, TEXT, Notation, Term, write_terms
from polyrel._polynomial.roots import Comparison, Interval, Root
from polyrel._problem.problem import NOT_MONOTONE
from polyrel._problem.values import (
    Probability,
    Value,
    as_sympy,
    positive_value,
    probability,
    target_probability,
    whole_number,
)

if TYPE_CHECKING:
    import sympy

Form = Literal["p", "q", "counts", "f", "h"]

_MOST_DIGITS = 10_000


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ReliabilityPolynomial:
    """The reliability of a network whose m edges each work with probability p.

    R = sum of ``counts[i]`` p^i (1 - p)^(m - i), where ``counts[i]`` is the number of working
    sets of i edges. Two polynomials are equal when they are the same function of p, so an
    edge that cannot matter changes the counts but not the comparison. If other components
    than the edges were given as `failing`, read those for "edges" throughout.

    It is not `monotone` if a component that works can do harm, as under ``survivors=True``. A
    network may then work again after it has failed, so it has no signature and no mean life.

    >>> bridge = ReliabilityPolynomial([0, 0, 2, 8, 5, 1])
    >>> print(bridge)
    2*p^2 + 2*p^3 - 5*p^4 + 2*p^5
    >>> bridge("0.9"), bridge.unreliability("0.9")
    (mpq(12231,12500), mpq(269,12500))
    """

    counts: tuple[int, ...]
    monotone: bool = True

    def __init__(self, counts: Iterable[int], *, monotone: bool = True) -> None:
        try:
            whole = tuple(map(operator.index, counts))
        except TypeError:
            whole = ()
        if not whole or min(whole) < 0:
            raise InputError("counts must be one or more integers, none of them negative")
        object.__setattr__(self, "counts", whole)
        object.__setattr__(self, "monotone", bool(monotone))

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

    @property
    def cut_counts(self) -> tuple[int, ...]:
        """For i from 0 to m, the number of sets of i edges whose loss makes the network fail."""
        return self.unreliability.counts[::-1]

    @property
    def f_vector(self) -> tuple[int, ...]:
        """F[i] is the number of sets of i edges that can be lost. Final zeros are left out."""
        return self.counts[self._shortest_path :][::-1]

    @property
    def h_vector(self) -> tuple[int, ...]:
        """R = p^l times the sum of H[i] q^i, where l edges are the fewest that suffice.

        >>> ReliabilityPolynomial([0, 0, 0, 16, 15, 6, 1]).h_vector
        (1, 3, 6, 6)
        """
        counts = self.counts[self._shortest_path :]
        found = bases.in_powers_of_q(counts) if counts else ()
        return found + (0,) * (len(counts) - len(found))

    def leading_terms(self, count: int = 3) -> tuple[tuple[int, int], ...]:
        """The first terms of 1 - R in q, as (power, coefficient). They dominate near p = 1.

        >>> ReliabilityPolynomial([0, 0, 2, 8, 5, 1]).leading_terms(2)
        ((2, 2), (3, 2))
        """
        terms = [term for term in enumerate(self.unreliability.q_coefficients) if term[1]]
        return tuple(terms[: whole_number(count, "count")])

    def signature(self) -> tuple[mpq, ...]:
        """For i from 1 to m, the probability that the i-th edge to fail brings the network down.

        >>> [str(s) for s in ReliabilityPolynomial([0, 0, 2, 8, 5, 1]).signature()]
        ['0', '1/5', '3/5', '1/5', '0']
        """
        self._require_changing("the signature")
        return lifetimes.signature(self.counts)

    def mean_time_to_failure(self, rate: Probability = 1, *, shape: Probability = 1) -> Value:
        """The mean life, if edges have exponential lives with this rate and are not repaired.

        The rate is a positive number, a name or an expression. A network that never fails gives
        ``math.inf``. With another `shape` the lives are Weibull's: an edge lasts until t with
        probability exp(-(rate t)^shape). The result is then a SymPy expression.

        >>> ReliabilityPolynomial([0, 0, 2, 8, 5, 1]).mean_time_to_failure("lam")
        49/(60*lam)
        >>> ReliabilityPolynomial([0, 2, 1]).mean_time_to_failure(shape=2)
        sqrt(pi)*(2 - sqrt(2)/2)/2
        """
        exact, shape = positive_value(rate, "rate"), positive_value(shape, "shape")
        self._require_increasing("the mean time to failure")
        if self.counts[0]:
            return math.inf
        if shape != 1:
            return lifetimes.weibull_life(self.coefficients, shape) / as_sympy(exact)
        life = lifetimes.mean_life(self.counts)
        return (life if isinstance(exact, mpq) else as_sympy(life)) / exact

    def required_p(self, target: Probability, *, digits: int = 15) -> Interval:
        """Decimals around the least p at which R reaches `target`; the higher one suffices.

        They settle both p and 1 - p to `digits` digits. If R is not `monotone`, it is the least p
        from which on R never falls below the target.

        >>> float(ReliabilityPolynomial([0, 0, 2, 8, 5, 1]).required_p("99.999%", digits=3).high)
        0.997767
        """
        wanted = target_probability(target)
        if not self.monotone:
            return self._last_rise(wanted, whole_number(digits, "digits", _MOST_DIGITS))
        if self.counts[0] >= wanted:
            return Interval(mpq(0), mpq(0))
        self._require_changing("the p that reaches a target")
        return roots.solve(self.coefficients, wanted, whole_number(digits, "digits", _MOST_DIGITS))

    def compare(self, other: ReliabilityPolynomial, *, digits: int = 15) -> Comparison:
        """Prove which is the more reliable on all of 0 < p < 1, or find where they cross.

        >>> bridge, link = ReliabilityPolynomial([0, 0, 2, 8, 5, 1]), ReliabilityPolynomial([0, 1])
        >>> result = bridge.compare(link)
        >>> result.better, result.near_one, result.crossings
        ('neither', 'first', (Interval(low=mpq(1,2), high=mpq(1,2)),))
        """
        if not isinstance(other, ReliabilityPolynomial):
            raise InputError(f"expected a reliability polynomial, not {quoted(other)}")
        digits = whole_number(digits, "digits", _MOST_DIGITS)
        return roots.compare(self.coefficients, other.coefficients, digits)

    def roots(self, *, digits: int = 15) -> tuple[Root, ...]:
        """The distinct complex roots in p, each a certified disc good to about `digits` digits.

        >>> [(complex(z), z.multiplicity) for z in ReliabilityPolynomial([0, 0, 3, 1]).roots()]
        [(0j, 2), ((1.5+0j), 1)]
        """
        if not any(self.counts):
            raise InputError("the network never works, so every p is a root")
        return roots.complex_roots(self.counts, whole_number(digits, "digits", _MOST_DIGITS))

    def __call__(self, p: Probability) -> Value:
        """The value at `p`: an ``mpq`` for a number, a SymPy expression for anything else."""
        value = probability(p)
        if isinstance(value, mpq):
            return bases.value_at(self.counts, value)
        return self._expression("p", value, 1 - value)

    def as_expr(self, form: Form = "p") -> sympy.Expr:
        """A SymPy expression in ``Symbol("p")``, or in ``Symbol("q")`` for the form ``"q"``.

        The forms are powers of p, powers of q = 1 - p, the sum over ``"counts"``, and those of
        the `f_vector` and the `h_vector`, ``"f"`` and ``"h"``.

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

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.counts,), None if self.monotone else {"monotone": False}

    def __str__(self) -> str:
        return self.text(brief=True)

    def __repr__(self) -> str:
        return f"<ReliabilityPolynomial, m = {self.edge_count}: {self}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex(brief=True)}$"

    @property
    def _shortest_path(self) -> int:
        return next((size for size, count in enumerate(self.counts) if count), len(self.counts))

    def _last_rise(self, target: mpq, digits: int) -> Interval:
        if self.counts[-1] < target:
            raise InputError("no p stays at the target: the network fails if everything works")
        scaled = [int(target.denominator) * each for each in self.coefficients]
        found = roots.compare(scaled, [int(target.numerator)], digits)
        if found.near_one == "second":
            return Interval(mpq(1), mpq(1))
        return found.crossings[-1] if found.crossings else Interval(mpq(0), mpq(0))

    def _require_increasing(self, subject: str) -> None:
        if not self.monotone:
            raise InputError(f"{subject} {NOT_MONOTONE}")
        if not lifetimes.is_increasing(self.counts):
            raise InputError(f"{subject} is undefined: this is not a network's reliability")

    def _require_changing(self, subject: str) -> None:
        self._require_increasing(subject)
        if self.counts[0] or not self.counts[-1]:
            never = "fails" if self.counts[0] else "works"
            raise InputError(f"{subject} is undefined: the network never {never}")

    def _terms(self, form: Form) -> list[tuple[int, int, int]]:
        """Each coefficient, with its powers of p and of q."""
        if form == "p":
            terms = [(c, power, 0) for power, c in enumerate(self.coefficients)]
        elif form == "q":
            terms = [(c, 0, power) for power, c in enumerate(self.q_coefficients)]
        elif form == "counts":
            terms = [(c, size, self.edge_count - size) for size, c in enumerate(self.counts)]
        elif form == "f":
            terms = self._terms("counts")[::-1]
        elif form == "h":
            terms = [(c, self._shortest_path, power) for power, c in enumerate(self.h_vector)]
        else:
            raise InputError(f"unknown form {quoted(form)}; use p, q, counts, f or h")
        return [term for term in terms if term[0]]

    def _write(self, form: Form, notation: Notation, brief: bool) -> str:
        q = "q" if form == "q" else "(1 - p)"
        terms = [Term(c, (("p", works), (q, fails))) for c, works, fails in self._terms(form)]
        return write_terms(terms, notation, brief)

    def _expression(self, form: Form, p: sympy.Expr, q: sympy.Expr) -> sympy.Expr:
        import sympy

        terms = self._terms(form)
        return sympy.Add(*(sympy.Mul(c, p**works, q**fails) for c, works, fails in terms))
