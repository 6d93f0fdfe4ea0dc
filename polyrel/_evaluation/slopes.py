"""Exact arithmetic that carries each number's slope along one direction, as dual numbers do."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from gmpy2 import mpz

from polyrel._diagram.obdd import Obdd
from polyrel._evaluation.algebras import Algebra, Element, Elements, Polynomials, Rationals
from polyrel._evaluation.derivatives import gradient
from polyrel._evaluation.integers import objects
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget


def birnbaum_slopes(
    diagram: Obdd, algebra: Algebra, values: Sequence[Value], rates: Sequence[Value], budget: Budget
) -> tuple[Algebra, list[Element]]:
    """How fast each Birnbaum measure grows, while each probability falls at its rate.

    The `algebra` is that of the `values`. The one that is returned also knows the rates.
    """
    if isinstance(algebra, Rationals):
        scale = math.lcm(*{int(rate.denominator) for rate in rates})  # integers need no gcd
        falls = [mpz(rate * scale) for rate in rates]
    else:
        algebra, scale = Polynomials([*values, *rates]), 1
        falls = list(algebra.probabilities[len(values) :])
    measures = gradient(diagram, cast(Algebra, _Sloped(algebra, falls)), budget)[1]
    return algebra, [measure.slope / scale for measure in measures]


@dataclass(slots=True)
class _Dual:
    value: Element
    slope: Element

    def __add__(self, other: _Dual) -> _Dual:
        return _Dual(self.value + other.value, self.slope + other.slope)

    def __sub__(self, other: _Dual) -> _Dual:
        return _Dual(self.value - other.value, self.slope - other.slope)

    def __mul__(self, other: _Dual | int) -> _Dual:
        if isinstance(other, int):
            return _Dual(self.value * other, self.slope * other)
        return _Dual(self.value * other.value, self.value * other.slope + self.slope * other.value)


class _Sloped:
    """As much of an `Algebra` as `gradient` uses."""

    def __init__(self, algebra: Algebra, falls: Sequence[Element]) -> None:
        self._algebra, self._falls = algebra, falls
        self.one = _Dual(algebra.one, algebra.one * 0)

    def weights(self, component: int) -> tuple[_Dual, _Dual]:
        fails, works = self._algebra.weights(component)
        slope = self._falls[component] * (fails + works)
        return _Dual(fails, slope), _Dual(works, -slope)

    def unscaled(self, total: _Dual, skipped: int | None = None) -> _Dual:
        return _Dual(*(self._algebra.unscaled(x, skipped) for x in (total.value, total.slope)))

    def weigh(self, values: Elements, height: int) -> int:
        return sum(self._algebra.weigh(part, height) for part in _parts(values))

    def admit_products(self, left: Elements, right: Elements) -> None:
        for ours, theirs in zip(_parts(left), reversed(_parts(right)), strict=True):
            self._algebra.admit_products(ours, theirs)


def _parts(duals: Elements) -> list[Elements]:
    return [objects([each.value for each in duals]), objects([each.slope for each in duals])]
