"""An explicit formula in n: a sum over the roots of the characteristic polynomial.

If the sum of R(n) z^(-n-1) is N(z)/C(z), then R(n) is the sum of the residues of z^n N/C. At a
root of multiplicity m, that is z^n times a polynomial in n of degree below m.
"""

import math
from collections.abc import Callable, Iterator

import sympy

from polyrel._families.series import coefficients
from polyrel._polynomial.generators import Polynomial
from polyrel._polynomial.quotients import Quotient

Writer = Callable[[Polynomial], sympy.Expr]


def explicit_formula(
    numerator: Polynomial,
    characteristic: Polynomial,
    start: int,
    write: Writer,
    n: sympy.Symbol,
) -> sympy.Expr:
    """R(n), if N/C is the sum of R(start + k) z^(-k-1). z is the ring's first variable."""
    z = characteristic.context().gen(0)
    parts = []
    for factor, times in characteristic.factor()[1]:
        factor /= coefficients(factor)[-1]
        amplitudes = list(_amplitudes(numerator, characteristic * z**start, times, z))
        binomials = [sympy.expand_func(sympy.binomial(n, j)) for j in range(times)]
        if factor.degrees()[0] > 2:
            terms = (_written(a, write) * b for a, b in zip(amplitudes, binomials, strict=True))
            root = sympy.Dummy("z")
            summand = (sympy.Add(*terms) * write(z) ** n).xreplace({write(z): root})
            parts.append(_root_sum(write(factor), write(z), sympy.Lambda(root, summand)))
            continue
        for root, value_of in _radical_roots(factor, write):
            terms = (value_of(a) * b for a, b in zip(amplitudes, binomials, strict=True))
            parts.append(sympy.Add(*terms) * root**n)
    return sympy.Add(*parts)


def _amplitudes(
    top: Polynomial, bottom: Polynomial, times: int, z: Polynomial
) -> Iterator[Quotient]:
    """For j from 0, the factor of C(n, j) z^n in the residue at a root z of this multiplicity."""
    above, below = _taylor(top, times), _taylor(bottom, 2 * times)[times:]
    series: list[Quotient] = []
    for order in range(times):
        known = sum((series[k] * below[order - k] for k in range(order)), above[order] * 0)
        series.append((above[order] - known) / below[0])
    return (series[times - 1 - j] / Quotient.of(z**j) for j in range(times))


def _taylor(polynomial: Polynomial, count: int) -> list[Quotient]:
    found = []
    for order in range(count):
        found.append(Quotient.of(polynomial / math.factorial(order)))
        polynomial = polynomial.derivative(0)
    return found


def _radical_roots(
    factor: Polynomial, write: Writer
) -> Iterator[tuple[sympy.Expr, Callable[[Quotient], sympy.Expr]]]:
    """The roots of a monic factor of degree 1 or 2, each with a way to evaluate quotients there."""
    z, *others = factor.context().gens()
    if factor.degrees()[0] == 1:
        yield (
            _factored(z - factor, write),
            lambda a: _written(Quotient.of(a.top % factor, a.bottom % factor), write),
        )
        return
    constant, linear, _ = coefficients(factor)
    outside, inside = _square_and_rest(linear**2 - 4 * constant)

    def value(quotient: Quotient, radical: sympy.Expr) -> sympy.Expr:
        conjugate = (quotient.bottom % factor).compose(-linear - z, *others)
        norm = quotient.bottom * conjugate % factor
        low, high, *_ = *coefficients(quotient.top * conjugate % factor), z * 0, z * 0
        rational = Quotient.of(2 * low - high * linear, 2 * norm)
        surd = Quotient.of(high * outside * inside, 2 * norm)
        return _written(rational, write) + _written(surd, write) / radical

    for sign in (1, -1):
        radical = sign * sympy.sqrt(write(inside))
        root = sympy.factor_terms(
            (_factored(-linear, write) + _factored(outside, write) * radical) / 2
        )
        yield root, lambda quotient, radical=radical: value(quotient, radical)  # type: ignore[misc]


def _square_and_rest(polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
    """a and b, where the polynomial is a^2 b."""
    halves = (factor ** (times // 2) for factor, times in polynomial.factor_squarefree()[1])
    root = math.prod(halves, start=polynomial**0)
    return root, polynomial / root**2


def _written(quotient: Quotient, write: Writer) -> sympy.Expr:
    return _factored(quotient.top, write) / _factored(quotient.bottom, write)


def _factored(polynomial: Polynomial, write: Writer) -> sympy.Expr:
    content, factors = polynomial.factor_squarefree()
    return sympy.Mul(write(polynomial**0 * content), *(write(f) ** times for f, times in factors))


def _root_sum(factor: sympy.Expr, z: sympy.Symbol, summand: sympy.Lambda) -> sympy.Expr:
    # The constructor would factor the polynomial again, far more slowly than FLINT has.
    return sympy.RootSum.new(sympy.PurePoly(factor, z), summand, auto=False)
