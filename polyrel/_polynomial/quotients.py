"""Quotients of multivariate polynomials, which python-flint lacks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from gmpy2 import mpq

from polyrel._errors import TooLargeError
from polyrel._polynomial.generators import Polynomial

_MOST_PRODUCTS = 20_000_000  # FLINT aborts when memory runs out


@dataclass(frozen=True, eq=False)
class Quotient:
    """In lowest terms. The four operations also take rationals."""

    top: Polynomial
    bottom: Polynomial

    @classmethod
    def of(cls, top: Polynomial, bottom: Polynomial | int = 1) -> Quotient:
        bottom = top.context().constant(1) * bottom
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return cls(top / common, bottom / common)

    def __add__(self, other: _Operand) -> Quotient:
        other = self._meet(other)
        if self.bottom == other.bottom:
            return self.of(self.top + other.top, self.bottom)
        return self.of(
            self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom
        )

    def __mul__(self, other: _Operand) -> Quotient:
        other = self._meet(other)
        return self.of(self.top * other.top, self.bottom * other.bottom)

    def __sub__(self, other: _Operand) -> Quotient:
        return self + other * -1

    def __rsub__(self, other: _Operand) -> Quotient:
        return self * -1 + other

    def __truediv__(self, other: _Operand) -> Quotient:
        other = self._meet(other)
        return self * Quotient(other.bottom, other.top)

    def __rtruediv__(self, other: _Operand) -> Quotient:
        return self._meet(other) / self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient | mpq | int) and not (self - other).top

    __radd__, __rmul__ = __add__, __mul__

    def _meet(self, other: _Operand) -> Quotient:
        if not isinstance(other, Quotient):
            constant = self.top.context().constant
            return Quotient(constant(int(other.numerator)), constant(int(other.denominator)))
        products = (len(self.top) + len(self.bottom)) * (len(other.top) + len(other.bottom))
        if products > _MOST_PRODUCTS:
            raise TooLargeError("the expressions have grown too long. Try the method 'auto'.")
        return other


_Operand: TypeAlias = "Quotient | mpq | int"
