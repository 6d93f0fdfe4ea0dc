"""Arithmetic on a figure, whether it is a number, a formula or an enclosure."""

import math
from typing import Any, TypeAlias

from gmpy2 import mpq

from polyrel._enclosures.bounds import Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS, Enclosure
from polyrel._problem.values import Value, as_sympy

Figure: TypeAlias = "Value | Enclosure"


def is_formula(figure: Any) -> bool:
    return not isinstance(figure, mpq | float | Enclosure)


def rational_ends(figure: mpq | Enclosure) -> tuple[mpq, mpq]:
    """The least and the most that a number or an enclosure can be."""
    return figure._as_rationals() if isinstance(figure, Enclosure) else (figure, figure)


def enclosing(low: mpq, high: mpq, digits: int) -> Enclosure:
    """Two numbers of any sign, rounded outwards."""
    below, above = (Bounds.exactly(end, digits + GUARD_DIGITS) for end in (low, high))
    return Bounds(below.low, above.high).enclosure(digits)


def scaled(figure: Figure, factor: "Value | int", digits: int | None = None) -> Figure:
    """The figure times a factor that is not negative. An enclosure is rounded outwards to `digits`.

    Only a formula can be scaled by a formula.
    """
    if isinstance(figure, Enclosure):
        assert digits is not None
        return (_bounds(figure, digits) * factor).enclosure(digits)
    return tidied(figure * as_sympy(factor)) if is_formula(figure) else figure * factor


def tidied(figure: Any) -> Figure:
    """A polynomial multiplied out, and any other figure as it is."""
    return figure.expand() if is_formula(figure) and figure.is_polynomial() else figure


def complement(share: Figure, digits: int | None = None) -> Figure:
    """1 less the share. An enclosure keeps the decimal places that so many digits of it take."""
    if not isinstance(share, Enclosure):
        return 1 - share
    assert digits is not None
    places = digits - min(0, share.high.adjusted())
    return (1 - _bounds(share, places)).enclosure(places)


def mean_length(total: Figure, count: Figure, digits: int | None = None) -> Figure:
    """The `total` length of some spells over their `count`; infinite if none ever ends."""
    if isinstance(total, Enclosure):
        assert digits is not None
        assert isinstance(count, Enclosure)
        quotient = _bounds(total, digits) / _bounds(count, digits)
        return quotient.enclosure(digits) if total.high else total
    if total == 0 or count != 0:
        return total and total / count
    return math.inf


def _bounds(enclosure: Enclosure, digits: int) -> Bounds:
    return Bounds(enclosure.low, enclosure.high, 2 * (digits + GUARD_DIGITS))
