"""Interval arithmetic, rounded outwards. Only `Bounds.less` gives a negative number."""

from __future__ import annotations

import decimal
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from gmpy2 import mpq

from polyrel._enclosures.enclosure import GUARD_DIGITS, Enclosure

_ZERO, _INFINITY = Decimal(0), Decimal("Infinity")
_ROUGH_DIGITS = 17


@dataclass(frozen=True, slots=True)
class Bounds:
    """A number between `low` and `high`. Results are worked out to so many `digits`.

    Unlike a ball, this stays sharp at one end while the other is still far off.
    """

    low: Decimal
    high: Decimal
    digits: int = _ROUGH_DIGITS

    @classmethod
    def between(cls, low: int, high: int, denominator: int, digits: int) -> Bounds:
        down, up = _contexts(digits)
        return cls(down.divide(low, denominator), up.divide(high, denominator), digits)

    @classmethod
    def exactly(cls, number: mpq | int, digits: int) -> Bounds:
        top, bottom = map(int, number.as_integer_ratio())
        return cls.between(top, top, bottom, digits)

    def __add__(self, other: Bounds | mpq | int) -> Bounds:
        other, digits, down, up = self._with(other)
        return Bounds(down.add(self.low, other.low), up.add(self.high, other.high), digits)

    def __sub__(self, other: Bounds | mpq | int) -> Bounds:
        """Only for a difference that is known not to be negative."""
        other, digits, down, up = self._with(other)
        low = max(_ZERO, down.subtract(self.low, other.high))
        return Bounds(low, up.subtract(self.high, other.low), digits)

    def less(self, other: Bounds) -> Bounds:
        """A difference of either sign. It is not to be multiplied or divided."""
        other, digits, down, up = self._with(other)
        low = down.subtract(self.low, other.high) or _ZERO  # which would be -0
        return Bounds(low, up.subtract(self.high, other.low), digits)

    def __rsub__(self, other: mpq | int) -> Bounds:
        return self._with(other)[0] - self

    def __mul__(self, other: Bounds | mpq | int) -> Bounds:
        other, digits, down, up = self._with(other)
        low = down.multiply(self.low, other.low)
        return Bounds(low, up.multiply(self.high, other.high), digits)

    def __truediv__(self, other: Bounds | mpq | int) -> Bounds:
        """A quotient by zero is infinite, unless the dividend may be zero too."""
        other, digits, down, up = self._with(other)
        low = down.divide(self.low, other.high) if other.high else self.low and _INFINITY
        return Bounds(low, up.divide(self.high, other.low) if other.low else _INFINITY, digits)

    def __and__(self, other: Bounds) -> Bounds:
        """What two bounds on one number say together."""
        digits = max(self.digits, other.digits)
        return Bounds(max(self.low, other.low), min(self.high, other.high), digits)

    __radd__, __rmul__ = __add__, __mul__

    @property
    def width(self) -> Decimal:
        if self.low == self.high:
            return _ZERO
        return _contexts(_ROUGH_DIGITS)[1].subtract(self.high, self.low)

    @property
    def least_size(self) -> Decimal:
        """The least that the number can be without its sign."""
        return max(self.low, self.high.copy_negate(), _ZERO)

    def zero_below(self, bits: int) -> Bounds:
        """Exactly 0 if the bounds lie below 2^-bits, for a number that is never so small else."""
        size = max(self.high, self.low.copy_negate()) if self.low < 0 else self.high
        if size.is_finite() and 3 * (size.adjusted() + 1) <= -bits:
            return Bounds(_ZERO, _ZERO, self.digits)
        return self

    def enclosure(self, digits: int) -> Enclosure:
        down, up = _contexts(digits + GUARD_DIGITS)
        return Enclosure(down.normalize(self.low), up.normalize(self.high))

    def _with(
        self, other: Bounds | mpq | int
    ) -> tuple[Bounds, int, decimal.Context, decimal.Context]:
        if not isinstance(other, Bounds):
            other = Bounds.exactly(other, self.digits)
        digits = max(self.digits, other.digits)
        return other, digits, *_contexts(digits)


ZERO, ONE = Bounds(_ZERO, _ZERO), Bounds(Decimal(1), Decimal(1))
INFINITE = Bounds(_INFINITY, _INFINITY)
UNKNOWN = Bounds(_ZERO, Decimal(1))  # all that is known of any probability,
SIGNED = Bounds(Decimal(-1), Decimal(1))  # and of the difference of two


def weighted_bounds(weights: Sequence[mpq], bounds: Sequence[Bounds]) -> Bounds:
    """On the sum of each weight times its number."""
    terms = [(weight, each) for weight, each in zip(weights, bounds, strict=True) if weight]
    digits = max([_ROUGH_DIGITS, *(each.digits for _, each in terms)])
    (down, up), low, high = _contexts(digits), _ZERO, _ZERO
    for weight, each in terms:  # there may be very many, so no `Bounds` is made for any
        top, bottom = int(weight.numerator), int(weight.denominator)
        low = down.fma(each.low, down.divide(top, bottom), low)
        high = up.fma(each.high, up.divide(top, bottom), high)
    return Bounds(low, high, digits)


def log2(number: Decimal) -> float:
    """A rough base-2 logarithm, at any size. It steers the work, and enters no answer."""
    if not number or number.is_infinite():
        return math.inf if number else -math.inf
    exponent = number.adjusted()
    return math.log2(_contexts(_ROUGH_DIGITS)[0].scaleb(number, -exponent)) + exponent * math.log2(
        10
    )


@lru_cache(maxsize=32)
def _contexts(digits: int) -> tuple[decimal.Context, decimal.Context]:
    """To round down, and up. Nothing is taken from the caller's own context."""
    down, up = (
        decimal.Context(
            digits, way, decimal.MIN_EMIN, decimal.MAX_EMAX, 1, 0, [], [decimal.InvalidOperation]
        )
        for way in (decimal.ROUND_FLOOR, decimal.ROUND_CEILING)
    )
    return down, up
