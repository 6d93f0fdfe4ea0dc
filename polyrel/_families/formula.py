"""An explicit formula in n: a sum over the roots of the characteristic polynomial.

If the sum of R(n) z^(-n-1) is N(z)/C(z), then R(n) is the sum of the residues of z^n N/C. At a
root of multiplicity m, that is z^n times a polynomial in n of degree below m.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import sympy

from polyrel._families.power_series import coefficients
from polyrel._polynomial.factored import Factored
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._polynomial.quotients import Quotient
from polyrel._problem.values import as_sympy

Writer = Callable[[Polynomial], sympy.Expr]


def explicit_formula(
    numerator: Polynomial,
    characteristic: Polynomial,
    start: int,
    generators: Generators,
    n: sympy.Symbol,
) -> sympy.Expr:
    """R(n), if N/C is the sum of R(start + k) z^(-k-1). z is the ring's first variable."""

    def write(polynomial: Polynomial) -> sympy.Expr:
        return Factored(polynomial, generators).as_expr()

    z = characteristic.context().gen(0)
    parts = []
    for factor, times in characteristic.factor()[1]:
        factor /= coefficients(factor)[-1]
        amplitudes = list(_amplitudes(numerator, characteristic * z**start, times, z))
        binomials = [sympy.expand_func(sympy.binomial(n, j)) for j in range(times)]
        if factor.degrees()[0] > 2:
            parts.append(_root_sum(factor, zip(amplitudes, binomials, strict=True), generators, n))
            continue
        for root, value_of in _radical_roots(factor, write):
            terms = (value_of(a) * b for a, b in zip(amplitudes, binomials, strict=True))
            parts.append(sympy.Add(*terms) * root**n)
    return sympy.Add(*parts)


def _amplitudes(
    top: Polynomial, bottom: Polynomial, times: int, z: Polynomial
) -> Iterator[Quotient]:
    """For j from 0, the factor of C(n, j) z^n in the residue at a root z of this multiplicity."""
    if times == 1:
        return iter([Quotient.of(top, bottom.derivative(0))])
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
            write(z - factor),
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
        root = sympy.factor_terms((write(-linear) + write(outside) * radical) / 2)
        yield root, lambda quotient, radical=radical: value(quotient, radical)  # type: ignore[misc]


def _square_and_rest(polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
    """a and b, where the polynomial is a^2 b."""
    halves = (factor ** (times // 2) for factor, times in polynomial.factor_squarefree()[1])
    root = math.prod(halves, start=polynomial**0)
    return root, polynomial / root**2


def _written(quotient: Quotient, write: Writer) -> sympy.Expr:
    return write(quotient.top) / write(quotient.bottom)


def _root_sum(
    factor: Polynomial,
    terms: Iterable[tuple[Quotient, sympy.Expr]],
    generators: Generators,
    n: sympy.Symbol,
) -> sympy.Expr:
    """The sum, over the factor's roots z, of z^n times each amplitude times its binomial."""
    root = sympy.Dummy("z")

    def by_powers(polynomial: Polynomial) -> sympy.Expr:
        parts = (Factored(part, generators).as_expr() for part in coefficients(polynomial))
        return sympy.Add(*(part * root**power for power, part in enumerate(parts)))

    def written(amplitude: Quotient) -> sympy.Expr:
        scale = math.lcm(*(int(c.q) for c in amplitude.top.coeffs() + amplitude.bottom.coeffs()))
        return by_powers(amplitude.top * scale) / by_powers(amplitude.bottom * scale)

    summand = sympy.Add(*(written(a) * binomial for a, binomial in terms)) * root**n
    # SymPy would expand and factor the polynomial again, far more slowly than FLINT has.
    z, *others = generators.expressions
    known = {exponents: as_sympy(c) for exponents, c in generators.terms(factor).items()}
    polynomial = sympy.PurePoly.from_dict(known, z, *others)
    polynomial = polynomial.eject(*others) if others else polynomial
    return sympy.RootSum.new(polynomial, sympy.Lambda(root, summand), auto=False)
