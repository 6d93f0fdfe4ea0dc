"""What a generating function says when failures are rare, or the network is long."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly
from gmpy2 import mpq

from polyrel._errors import InputError
from polyrel._families.power_series import Series
from polyrel._polynomial import lifetimes
from polyrel._polynomial.bases import from_flint
from polyrel._polynomial.display import LATEX, TEXT, Notation, Term, write_terms
from polyrel._polynomial.generators import Polynomial
from polyrel._problem.values import Value, as_sympy
from polyrel._runtime.progress import report

_ONE_LESS = fmpq_poly([1, -1])


class InQ(NamedTuple):
    """A generating function as a quotient of two polynomials in x and q = 1 - p."""

    top: Polynomial
    bottom: Polynomial

    @classmethod
    def of(cls, series: Series) -> "InQ":
        """Its coefficients may have one variable, which is p."""
        ring = fmpq_mpoly_ctx.get(("x", 2), "lex")
        x, q = ring.gens()
        terms: Iterator[Any] = (
            {(power, sum(own)): c for power, each in enumerate(part) for own, c in each.terms()}
            for part in series
        )
        return cls(*(ring.from_dict(each).compose(x, 1 - q) for each in terms))

    def characteristic(self) -> list[fmpq_poly]:
        """The monic polynomial of the distinct eigenvalues, less its leading 1."""
        first, *others = _by_powers(self.bottom / self.bottom.gcd(self.bottom.derivative(0)), 0)
        return [each / first[0] for each in others]


@dataclass(frozen=True, repr=False)
class SeriesInN:
    """The first terms of 1 - R(n) in q = 1 - p. Get them from `ClosedForm.series`.

    Attributes
    ----------
    coefficients
        Those of q^0, q^1 and so on, each a SymPy expression that is a polynomial in `n`.
    holds_from
        For each of them, the least n from which it holds.
    """

    coefficients: tuple[sympy.Expr, ...]
    holds_from: tuple[int, ...]
    n: sympy.Symbol

    def text(self) -> str:
        return self._write(TEXT)

    def latex(self) -> str:
        return self._write(LATEX)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<SeriesInN, from n = {max(self.holds_from)}: {self}>"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"

    def _write(self, notation: Notation) -> str:
        terms = []
        for power, coefficient in enumerate(self.coefficients):
            own = sympy.Poly(coefficient, self.n).terms()
            in_n = [Term(mpq(c.p, c.q), [(self.n.name, k)]) for (k,), c in own if c]
            if len(in_n) > 1:
                text = notation.bracket.format(write_terms(in_n, notation, brief=False))
                in_n = [Term(1, [(text, 1)])]
            terms += [Term(c, [*powers, ("q", power)]) for c, powers in in_n]
        return with_remainder(terms, len(self.coefficients), notation)


def with_remainder(terms: Sequence[Term], power: int, notation: Notation) -> str:
    """Some terms in q, and the order of those that follow."""
    rest = write_terms([Term(1, [("q", power)])], notation, brief=False)
    return write_terms([*terms, Term(1, [(f"O({rest})", 1)])], notation, brief=False)


def series_in_n(function: InQ, up_to: int, n: sympy.Symbol, first_n: int) -> SeriesInN:
    """Each power of q has a generating function of its own, whose one pole is at x = 1."""
    coefficients, starts = [], []
    for power, (top, bottom) in enumerate(_by_powers_of_q(function, up_to)):
        if not power:
            top, bottom = _lowest(top * _ONE_LESS - bottom, bottom * _ONE_LESS)
        order = bottom.degree()
        if bottom != bottom(0) * _ONE_LESS**order:
            raise InputError(f"the coefficient of q^{power} is no polynomial in n")
        # The coefficient of x^k in (1 - x)^-m is a polynomial in k.
        found, binomial, about_one = fmpq_poly(), fmpq_poly([1]), top(_ONE_LESS) / bottom(0)
        for m in range(1, order + 1):
            found -= about_one[order - m] * binomial
            binomial *= fmpq_poly([m - first_n, 1]) / m
        coefficients.append(_as_expr(found, n))
        starts.append(first_n + max(0, top.degree() - order + 1))
    return SeriesInN(tuple(coefficients), tuple(starts), n)


def dominant_series(bottom: Polynomial, up_to: int) -> list[mpq]:
    """Of the eigenvalues that are 1 at q = 0, the one that is largest just beyond."""
    branches = []
    for factor, _ in bottom.factor()[1]:
        if factor(1, 0) == 0:
            descending, slope = _by_powers(factor, 0), -factor.derivative(0)(1, 0)
            if slope == 0:
                raise InputError(
                    "several eigenvalues meet at q = 0, and have no series of their own"
                )
            root = fmpq_poly([1])
            for length in range(2, up_to + 2):  # each step gets one more term right
                report("Expanding", length, up_to + 2)
                value = fmpq_poly()
                for coefficient in descending:
                    value = (value * root + coefficient).truncate(length)
                root -= value / slope
            branches.append([from_flint(root[power]) for power in range(up_to + 1)])
    if not branches:
        raise InputError("a long network fails even if everything works")
    return max(branches)


def mean_life(function: InQ, n: sympy.Symbol, rate: Value, shape: Value) -> sympy.Expr:
    """If the dominant eigenvalue is 1 - a q^k, R(n) tends to a function of n q^k.

    Its Laplace transform is the leading part of the generating function at x = 1 - z q^k. The mean
    life is an integral of that function, and each of its terms gives a value of the gamma function.
    """
    x, q = function.top.context().gens()
    top, bottom = (_by_powers(part.compose(1 - x, q), 0) for part in function)
    if not top:
        return sympy.Integer(0)
    if not bottom[0]:
        return _life_in_the_limit(top[0], bottom[1], shape) / as_sympy(rate)
    orders = {power: _order(each) for power, each in enumerate(bottom) if each}
    k = max((Fraction(orders[0] - orders[j], j) for j in orders if j), default=Fraction(0))
    z = sympy.Dummy("z")
    (above, numerator), (below, denominator) = (_leading(part, k, z) for part in (top, bottom))
    if k <= 0 or above + k != below:
        raise InputError("the mean life follows no power of n that the dominant eigenvalue gives")
    power, total = 1 / (sympy.Rational(k) * as_sympy(shape)), sympy.Integer(0)
    for term in sympy.Add.make_args(sympy.apart(numerator / denominator, z)):
        weight, pole = sympy.fraction(sympy.cancel(term))
        scale, ((factor, times),) = sympy.factor_list(pole, z)
        if sympy.degree(factor, z) > 1:
            raise InputError("several eigenvalues meet at q = 0, and have no series of their own")
        slope, constant = sympy.Poly(factor, z).all_coeffs()
        moment = sympy.rf(power, times - 1) / math.factorial(times - 1)
        total += (
            weight / (scale * slope**times) * moment * (constant / slope) ** (1 - times - power)
        )
    return sympy.gamma(1 + power) * total / (n**power * as_sympy(rate))


def _life_in_the_limit(top: fmpq_poly, bottom: fmpq_poly, shape: Value) -> sympy.Expr:
    """At rate 1, for a reliability that tends to this quotient in q as n grows."""
    top, bottom = _lowest(top(_ONE_LESS), bottom(_ONE_LESS))
    if top[0]:
        return sympy.oo
    if not bottom.degree():
        return lifetimes.weibull_life(list(map(from_flint, (top / bottom[0]).coeffs())), shape)
    t = sympy.Symbol("t", positive=True)
    p = sympy.exp(-(t ** as_sympy(shape)))
    return sympy.Integral(_as_expr(top, p) / _as_expr(bottom, p), (t, 0, sympy.oo))


def _by_powers_of_q(function: InQ, up_to: int) -> Iterator[tuple[fmpq_poly, fmpq_poly]]:
    """Each coefficient, as a quotient of polynomials in x."""
    top, bottom = (_by_powers(part, 1) + [fmpq_poly()] * (up_to + 1) for part in function)
    found: list[tuple[fmpq_poly, fmpq_poly]] = []
    for power in range(up_to + 1):
        report("Expanding", power, up_to + 1)
        above, below = top[power], fmpq_poly([1])
        for step, (earlier_top, earlier_bottom) in zip(bottom[1:], reversed(found), strict=False):
            above = above * earlier_bottom - step * earlier_top * below
            above, below = _lowest(above, below * earlier_bottom)
        found.append(_lowest(above, below * bottom[0]))
        yield found[-1]


def _by_powers(polynomial: Polynomial, variable: int) -> list[fmpq_poly]:
    """The coefficients of one variable's powers, as polynomials in the other."""
    found = [fmpq_poly() for _ in range(polynomial.degrees()[variable] + 1)]
    for exponents, coefficient in polynomial.terms():
        found[exponents[variable]][int(exponents[1 - variable])] = coefficient
    return found


def _leading(by_powers: Sequence[fmpq_poly], k: Fraction, z: sympy.Expr) -> tuple[Fraction, Any]:
    """With z q^k for the variable: the lowest power of q, and its coefficient."""
    terms = [(_order(c) + k * j, c[_order(c)], j) for j, c in enumerate(by_powers) if c]
    lowest = min(power for power, _, _ in terms)
    return lowest, sum(_rational(c) * z**j for power, c, j in terms if power == lowest)


def _order(polynomial: fmpq_poly) -> int:
    return next(power for power, c in enumerate(polynomial.coeffs()) if c)


def _lowest(top: fmpq_poly, bottom: fmpq_poly) -> tuple[fmpq_poly, fmpq_poly]:
    common = top.gcd(bottom)
    return top // common, bottom // common


def _as_expr(polynomial: fmpq_poly, at: sympy.Expr) -> sympy.Expr:
    return sympy.Add(*(_rational(c) * at**power for power, c in enumerate(polynomial.coeffs())))


def _rational(number: fmpq) -> sympy.Expr:
    return as_sympy(from_flint(number))
