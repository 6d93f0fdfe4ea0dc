"""Numbers that are known only between two decimals, but for certain."""

import decimal
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._html_tables import html_figures
from polyrel._problem.values import as_sympy, exact_value

MOST_DIGITS = 100_000

GUARD_DIGITS = 2


@dataclass(frozen=True)
class Enclosure:
    """Two decimals with an exact value between them. ``x in enclosure`` is an exact test.

    Decimals, unlike floats and fractions, hold 1e-1000000000 with ease.
    """

    low: Decimal
    high: Decimal

    def __contains__(self, value: object) -> bool:
        return lies_between(self.low, value, self.high)

    def __float__(self) -> float:
        return (float(self.low) + float(self.high)) / 2

    def __str__(self) -> str:
        return f"[{self.low:g}, {self.high:g}]"

    def _repr_latex_(self) -> str:
        return rf"$\left[{_in_latex(self.low)},\ {_in_latex(self.high)}\right]$"

    def _as_rationals(self) -> tuple[mpq, mpq]:
        return mpq(*self.low.as_integer_ratio()), mpq(*self.high.as_integer_ratio())

    def _as_json(self) -> dict[str, str]:
        return {"low": f"{self.low:g}", "high": f"{self.high:g}"}


class Certified(NamedTuple):
    """R and 1 - R, each in an `Enclosure` no wider than 10^-digits of the value."""

    reliability: Enclosure
    unreliability: Enclosure

    def _repr_html_(self) -> str:
        return html_figures(self._asdict())


def lies_between(low: Any, value: Any, high: Any) -> bool:
    """Whether low <= value <= high, exactly, for any kind of real number, and for infinity."""
    if value != value or value == -math.inf:
        return False
    if value == math.inf:
        return bool(high == math.inf)
    number = value if hasattr(value, "as_integer_ratio") else exact_value(value)
    if hasattr(number, "as_integer_ratio"):
        return _comparable(low) <= _comparable(number) <= _comparable(high)
    if number is None or not (number.is_number and number.is_real):
        raise InputError(f"{quoted(value)} is not a real number")
    return bool(as_sympy(mpq(low)) <= number <= as_sympy(mpq(high)))


def _in_latex(number: Decimal) -> str:
    if number.is_infinite():
        return r"\infty"
    digits, _, exponent = f"{number:g}".partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def _comparable(number: Any) -> Decimal | Fraction:
    """Python compares these two with each other exactly. A decimal's fraction may be vast."""
    return number if isinstance(number, Decimal) else Fraction(*map(int, number.as_integer_ratio()))


def enclose(ball: Any, digits: int) -> Enclosure:
    """A probability in one of FLINT's balls, rounded outwards."""
    middle, radius, exponent = map(int, ball.mid_rad_10exp(digits + GUARD_DIGITS))
    if exponent < decimal.MIN_EMIN:
        raise TooLargeError("the answer is too small to write, even with an exponent of 18 digits")
    ends = []
    for scaled, rounding in ((middle - radius, "ROUND_FLOOR"), (middle + radius, "ROUND_CEILING")):
        context = decimal.Context(digits + GUARD_DIGITS, rounding, decimal.MIN_EMIN)
        ends.append(context.create_decimal(f"{mpq(scaled)}e{exponent}").normalize(context))
    return Enclosure(max(ends[0], Decimal(0)), min(ends[1], Decimal(1)))


def bits_for(digits: int, operations: int) -> int:
    """A precision at which so many sums and products of positive numbers keep so many digits."""
    return (digits + GUARD_DIGITS) * 10 // 3 + operations.bit_length() + 16


def float_towards(direction: float, bound: Decimal) -> float:
    """The nearest float on that side of the bound."""
    nearest = float(bound)
    exactly = Decimal.from_float(nearest)
    inside = exactly < bound if direction > 0 else exactly > bound
    return math.nextafter(nearest, direction) if inside else nearest
