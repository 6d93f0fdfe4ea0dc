"""The generating function of an automaton, in lowest terms, and its coefficients.

The sum of u T^k v x^k is a quotient whose denominator is det(I - x T), by Cayley and Hamilton.
Both of its parts are polynomials of known degree in the probabilities, so their values at enough
integers fix them. In lowest terms, the denominator is the minimal recurrence.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise
from operator import methodcaller
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpq_poly

from polyrel._errors import TooLargeError
from polyrel._families.automaton import Automaton
from polyrel._polynomial.generators import Polynomial
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_SECONDS_PER_POINT = 3e-4
_SECONDS_PER_ENTRY = 4e-6
_SECONDS_PER_BIT_OF_ELIMINATION = 3e-11
_LONGEST_SECONDS = 300
_WORKING_COPIES = 12


class Series(NamedTuple):
    """The coefficients of 1, x, x^2, ... above and below the line. ``bottom[0]`` is 1."""

    top: list[Polynomial]
    bottom: list[Polynomial]

    def terms(self) -> Iterator[Polynomial]:
        found: list[Polynomial] = []
        for k in count():
            earlier = zip(self.bottom[1:], reversed(found), strict=False)
            own = self.top[k] if k < len(self.top) else self.bottom[0] * 0
            found.append(own - sum(c * term for c, term in earlier))
            yield found[-1]


def generating_function(automaton: Automaton, budget: Budget) -> Series:
    """The ring's first variable serves as x, and stands in no weight."""
    degrees = _degree_bounds(automaton)
    _require_feasible(automaton, degrees, budget)
    points = math.prod(degree + 1 for degree in degrees)
    done = count()
    top, bottom = _interpolated(automaton, degrees, lambda: report("Deriving", next(done), points))
    common = top.gcd(bottom)
    common /= coefficients(common)[0]
    return Series(coefficients(top / common), coefficients(bottom / common))


def coefficients(polynomial: Polynomial) -> list[Polynomial]:
    """Those of the powers of the first variable."""
    found: list[dict[Any, Any]] = [{} for _ in range(polynomial.degrees()[0] + 1)]
    for (power, *others), coefficient in polynomial.terms():
        found[power][0, *others] = coefficient
    return [polynomial.context().from_dict(terms) for terms in found]


def from_coefficients(parts: Sequence[Polynomial], zero: Polynomial) -> Polynomial:
    x = zero.context().gen(0)
    return sum((part * x**power for power, part in enumerate(parts)), zero)


def term(top: list[Any], bottom: list[Any], k: int) -> Any:
    """The coefficient of x^k, in any ring, by halving k (Bostan and Mori, 2021)."""
    zero = bottom[0] * 0
    while k:
        report("Powering")
        mirrored = [-c if power % 2 else c for power, c in enumerate(bottom)]
        top = _alternate_products(top, mirrored, range(k % 2, k + 1, 2), zero)
        bottom = _alternate_products(bottom, mirrored, range(0, k + 1, 2), zero)
        k //= 2
    return top[0] if top else zero


def _alternate_products(a: list[Any], b: list[Any], powers: range, zero: Any) -> list[Any]:
    return [
        sum((a[i] * b[power - i] for i in range(len(a)) if 0 <= power - i < len(b)), zero)
        for power in powers[: (len(a) + len(b)) // 2]
    ]


def _degree_bounds(automaton: Automaton) -> list[int]:
    """A term of either part takes one weight at most from u, from v, and from each row of T."""
    ends = [outcome[0] for outcome in automaton.outcomes]
    groups = [ends, *(row.values() for row in (automaton.start, *automaton.rows))]
    return [
        sum(max([0, *(int(w.degrees()[variable]) for w in group)]) for group in groups)
        for variable in range(1, automaton.zero.context().nvars())
    ]


def _require_feasible(automaton: Automaton, degrees: list[int], budget: Budget) -> None:
    size, points = len(automaton.rows), math.prod(degree + 1 for degree in degrees)
    weights = (weight for row in automaton.rows for weight in row.values())
    height = max((c.height_bits() for weight in weights for c in weight.coeffs()), default=0)
    bits = size * height + sum(degree * degree.bit_length() for degree in degrees)
    seconds = _SECONDS_PER_POINT + size**2 * _SECONDS_PER_ENTRY
    seconds += size**3 * bits * _SECONDS_PER_BIT_OF_ELIMINATION
    if points > _LONGEST_SECONDS / seconds:
        raise TooLargeError(
            f"the cell is too wide: its recurrence, from {size} states, looks set to take more "
            f"than {_LONGEST_SECONDS // 60} minutes. Try fewer ports, or numbers for symbols."
        )
    budget.require(_WORKING_COPIES * points * size * (bits // 8 + 32), "its recurrence")


def _interpolated(
    automaton: Automaton, degrees: list[int], progress: Callable[[], None]
) -> list[Polynomial]:
    """Newton's forward differences, in the last variable that has no value yet."""
    if not degrees:
        progress()
        return _at_a_point(automaton)
    variable, lowest = len(degrees), -(degrees[-1] // 2)
    samples = [
        _interpolated(automaton.map(methodcaller("subs", {variable: at})), degrees[:-1], progress)
        for at in range(lowest, lowest + degrees[-1] + 1)
    ]
    steps = automaton.zero.context().gen(variable) - lowest
    parts = []
    for values in map(list, zip(*samples, strict=True)):
        differences = []
        while any(values):
            differences.append(values[0])
            values = [after - before for before, after in pairwise(values)]
        part = automaton.zero
        for order in reversed(range(len(differences))):
            report("Interpolating")
            part = differences[order] + part * (steps - order) / (order + 1)
        parts.append(part)
    return parts


def _at_a_point(automaton: Automaton) -> list[Polynomial]:
    start, step, end = automaton.map(lambda w: w.leading_coefficient()).matrices(fmpq_mat)
    bottom = fmpq_poly(step.charpoly().coeffs()[::-1])
    values = []
    for _ in automaton.rows:
        values.append((start * end)[0, 0])
        end = step * end
    ring = automaton.zero.context()
    others = (0,) * (ring.nvars() - 1)
    parts = ((fmpq_poly(values) * bottom).coeffs()[: len(values)], bottom.coeffs())
    return [ring.from_dict({(k, *others): c for k, c in enumerate(part) if c}) for part in parts]
