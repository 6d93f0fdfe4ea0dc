"""Certified roots: the real ones in (0, 1) in exact arithmetic, and all of them by FLINT."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise
from typing import Any, Literal, NamedTuple

from flint import fmpz_poly
from gmpy2 import mpq

from polyrel._enclosures.enclosure import lies_between
from polyrel._enclosures.precision import working_precision
from polyrel._polynomial.bases import in_powers_of_p, in_powers_of_q, to_flint
from polyrel._polynomial.display import write_terminating
from polyrel._runtime.progress import report

_GUARD_BITS = 8


class Interval(NamedTuple):
    """Two rationals with an exact answer between them. If they are equal, they are the answer."""

    low: mpq
    high: mpq

    def __contains__(self, value: object) -> bool:
        return lies_between(self.low, value, self.high)

    def __float__(self) -> float:
        return float((self.low + self.high) / 2)

    def _repr_html_(self) -> str:
        return f"[{write_terminating(self.low)}, {write_terminating(self.high)}]"


class Root(NamedTuple):
    """A disc, with rational centre and radius, that holds a root. ``complex(root)`` is near it."""

    real: mpq
    imag: mpq
    radius: mpq
    multiplicity: int

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


class Comparison(NamedTuple):
    """How two reliabilities compare on 0 < p < 1.

    `better` is ``"first"`` or ``"second"`` if that one is nowhere worse, ``"equal"`` if they are
    the same function, and ``"neither"`` if they cross. `near_zero` and `near_one` say which is
    better at the ends. Each of the `crossings` holds one point where the lead changes, and each of
    the `contacts` one where they are equal and it does not.
    """

    better: Literal["first", "second", "equal", "neither"]
    near_zero: Literal["first", "second", "equal"]
    near_one: Literal["first", "second", "equal"]
    crossings: tuple[Interval, ...]
    contacts: tuple[Interval, ...]


def compare(first: Sequence[int], second: Sequence[int], digits: int) -> Comparison:
    """Compare two polynomials, given in powers of p."""
    difference = fmpz_poly(list(first)) - fmpz_poly(list(second))
    if not difference:
        return Comparison("equal", "equal", "equal", (), ())
    factors = difference.factor_squarefree()[1]
    simple = math.prod((factor for factor, _ in factors), start=fmpz_poly([1]))
    odd = math.prod((factor for factor, times in factors if times % 2), start=fmpz_poly([1]))
    roots = _roots_between_zero_and_one(simple, digits)
    crossings = tuple(root for root in roots if _sign(odd, root.low) * _sign(odd, root.high) <= 0)
    contacts = tuple(root for root in roots if root not in crossings)
    leaders: list[Literal["first", "second"]] = ["first", "second"]
    if next(c for c in difference.coeffs() if c) < 0:
        leaders.reverse()
    better = "neither" if crossings else leaders[0]
    return Comparison(better, leaders[0], leaders[len(crossings) % 2], crossings, contacts)


def solve(coefficients: Sequence[int], target: mpq, digits: int) -> Interval:
    """Where a polynomial that rises from 0 to 1 on [0, 1] meets `target`."""
    if target in (0, 1):
        return Interval(target, target)
    gap = fmpz_poly(list(coefficients)) * int(target.denominator) - int(target.numerator)
    return _narrow(gap, Interval(mpq(0), mpq(1)), digits)


def largest_up_to_one(coefficients: Sequence[int], digits: int) -> Interval:
    """The largest root in (0, 1], or else 0."""
    polynomial = fmpz_poly(list(coefficients))
    if not polynomial(1):
        return Interval(mpq(1), mpq(1))
    return max(between_zero_and_one(coefficients, digits), default=Interval(mpq(0), mpq(0)))


def between_zero_and_one(coefficients: Sequence[int], digits: int) -> list[Interval]:
    """The distinct roots in (0, 1) of a polynomial that is not 0."""
    polynomial = fmpz_poly(list(coefficients))
    return _roots_between_zero_and_one(
        polynomial // polynomial.gcd(polynomial.derivative()), digits
    )


def complex_roots(counts: Sequence[int], digits: int) -> tuple[Root, ...]:
    """The roots in p of a polynomial that is not 0, from the basis in which it is shortest.

    Roots crowd together in a basis whose coefficients are large, and FLINT must then work at a far
    higher precision. The bases are the powers of p, of q = 1 - p, and of q / p.
    """
    sizes = [size for size, sets in enumerate(counts) if sets]
    inner = counts[sizes[0] : sizes[-1] + 1]  # what is left has no root at p = 0 or p = 1
    exact = [
        Root(mpq(p), mpq(0), mpq(0), k)
        for p, k in enumerate((sizes[0], len(counts) - 1 - sizes[-1]))
        if k
    ]
    bases: list[tuple[Any, Callable[[Any], Any]]] = [
        (fmpz_poly(list(in_powers_of_p(inner))), lambda p: p),
        (fmpz_poly(list(in_powers_of_q(inner))), lambda q: 1 - q),
    ]
    odds = fmpz_poly(list(inner[::-1]))
    while odds.degree() > 0 and not odds(-1):  # such a root stands for no p
        odds //= fmpz_poly([1, 1])
    bases.append((odds, lambda ratio: 1 / (1 + ratio)))
    polynomial, to_p = min(bases, key=lambda basis: basis[0].height_bits())
    bits = math.ceil((digits + 3) * math.log2(10))
    for precision in (bits << doublings for doublings in count()):
        with working_precision(precision + _GUARD_BITS):
            balls = [(to_p(z), times) for z, times in polynomial.complex_roots()]
            if all(z.rel_accuracy_bits() >= bits for z, _ in balls):  # a root near p = 0 needs more
                break
    found = (
        Root(
            _exact(z.real.mid()),
            _exact(z.imag.mid()),
            _exact(z.real.rad()) + _exact(z.imag.rad()),
            k,
        )
        for z, k in balls
    )
    return tuple(sorted([*exact, *found]))


def _roots_between_zero_and_one(simple: fmpz_poly, digits: int) -> list[Interval]:
    """Disjoint intervals, each with one root of a polynomial that has no repeated one."""
    exact = [mpq(0), mpq(1)]
    while True:  # a root at the end of an interval is divided out, and the search begins again
        for root in exact:
            if not _sign(simple, root):
                simple //= fmpz_poly([-int(root.numerator), int(root.denominator)])
        intervals = list(_isolate(simple))
        if not (found := [low for low, high in intervals if low == high]):
            break
        exact += found
    while True:
        roots = [_narrow(simple, interval, digits) for interval in intervals]
        roots = sorted(roots + [Interval(root, root) for root in exact[2:]])
        if all(left.high < right.low for left, right in pairwise(roots)):
            return roots
        digits *= 2


def _isolate(simple: fmpz_poly) -> Iterator[Interval]:
    """Halve (0, 1) until Descartes' rule of signs allows each piece one root or none."""
    waiting = [(simple, mpq(0), mpq(1))]
    while waiting:
        report("Isolating roots")
        on_unit_interval, low, high = waiting.pop()
        coefficients = on_unit_interval.coeffs()
        on_positives = fmpz_poly(coefficients[::-1])(fmpz_poly([1, 1]))
        changes = sum(a != b for a, b in pairwise(c > 0 for c in on_positives.coeffs() if c))
        if changes == 1:
            yield Interval(low, high)
        elif changes:
            middle = (low + high) / 2
            left = fmpz_poly([c << (len(coefficients) - k) for k, c in enumerate(coefficients)])
            if not left(1):
                yield Interval(middle, middle)
            waiting += [(left, low, middle), (left(fmpz_poly([1, 1])), middle, high)]


def _narrow(polynomial: fmpz_poly, interval: Interval, digits: int) -> Interval:
    """Close in on a change of sign, by decimals, until p and 1 - p both have so many digits."""
    low, high = interval
    sign_at_low, step = _sign(polynomial, low), mpq(1, 10)
    while (high - low) * 10**digits > min(low, 1 - high):
        report("Narrowing")
        first, last = low // step + 1, -(-high // step) - 1  # the multiples strictly inside
        if first > last:
            step /= 10
            continue
        middle = (first + last) // 2 * step
        if not (sign := _sign(polynomial, middle)):
            return Interval(middle, middle)
        low, high = (middle, high) if sign == sign_at_low else (low, middle)
    return Interval(low, high)


def _sign(polynomial: fmpz_poly, x: mpq) -> int:
    value = polynomial(to_flint(x))
    return (value > 0) - (value < 0)


def _exact(number: Any) -> mpq:
    mantissa, exponent = number.man_exp()
    return int(mantissa) * mpq(2) ** int(exponent)
