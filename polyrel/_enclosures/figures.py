"""Arithmetic on a figure, whether it is a number, a formula or an enclosure."""

from typing import Any, TypeAlias

from gmpy2 import mpq

from polyrel._enclosures.bounds import Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS, Enclosure
from polyrel._problem.values import Value, as_sympy

Figure: TypeAlias = "Value | Enclosure"


def is_formula(figure: Any) -> bool:
    return not isinstance(figure, mpq | float | Enclosure)


def scaled(figure: Figure, factor: "Value | int", digits: int | None = None) -> Figure:
    """The figure times a factor that is not negative. An enclosure is rounded outwards to `digits`.

    Only a formula can be scaled by a formula.
    """
    if isinstance(figure, Enclosure):
        assert digits is not None
        bounds = Bounds(figure.low, figure.high, 2 * (digits + GUARD_DIGITS))
        return (bounds * factor).enclosure(digits)
    if not is_formula(figure):
        return figure * factor
    product = figure * as_sympy(factor)
    return product.expand() if product.is_polynomial() else product
