"""The two kinds of exact arithmetic in which a component's probability can be its own."""

import math
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from polyrel._diagram.obdd import Obdd
from polyrel._evaluation import integers, multivariate
from polyrel._evaluation.multivariate import TermLimit
from polyrel._evaluation.rationals import exact_reliability
from polyrel._evaluation.traversal import product
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.generators import Generators
from polyrel._polynomial.quotients import Quotient
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget

Element: TypeAlias = Any  # an mpq, or a polynomial of FLINT's
Elements: TypeAlias = NDArray[Any]


class Algebra(Protocol):
    """A walk multiplies by `weights`, which are the probabilities times a scale."""

    probabilities: Sequence[Element]
    one: Element

    def constant(self, number: mpq) -> Element:
        """The number, to go with `unscaled` elements."""

    def weights(self, component: int) -> tuple[Element, Element]:
        """Those of failing and of working."""

    def unscaled(self, total: Element, skipped: int | None = None) -> Element:
        """A sum of products of one weight of every component but `skipped`, as a probability."""

    def weigh(self, values: Elements, height: int) -> int:
        """The bytes of values that each come from so many components; may refuse them."""

    def admit_products(self, left: Elements, right: Elements) -> None:
        """Refuse, if these cannot be multiplied in pairs."""

    def probability(self, diagram: Obdd, budget: Budget) -> Element:
        """That of the diagram's function."""

    def value(self, top: Element, bottom: Element | None = None) -> Value:
        """An element, or the quotient of two, as users get it."""


class Rationals:
    """Integer numerators, so that no gcd is taken before the end."""

    def __init__(self, probabilities: Sequence[mpq]) -> None:
        self.probabilities = probabilities
        self.one = mpz(1)
        self._scale = product((p.denominator for p in probabilities), self.one)
        self._bits_per_component = self._scale.bit_length() / max(1, len(probabilities))

    def constant(self, number: mpq) -> mpq:
        return number

    def weights(self, component: int) -> tuple[mpz, mpz]:
        p = self.probabilities[component]
        return p.denominator - p.numerator, p.numerator

    def unscaled(self, total: mpz, skipped: int | None = None) -> mpq:
        unused = 1 if skipped is None else self.probabilities[skipped].denominator
        return mpq(total * unused, self._scale)

    def weigh(self, values: Elements, height: int) -> int:
        return len(values) * (integers.OBJECT_BYTES + int(height * self._bits_per_component) // 8)

    def admit_products(self, left: Elements, right: Elements) -> None:
        pass

    def probability(self, diagram: Obdd, budget: Budget) -> mpq:
        return exact_reliability(diagram, self.probabilities, budget)

    def value(self, top: mpq, bottom: mpq | None = None) -> mpq:
        if bottom == 0:
            return math.inf
        return mpq(top) if bottom is None else top / bottom


class Polynomials:
    """FLINT's polynomials, with a variable for each distinct expression."""

    def __init__(self, values: Sequence[Value], max_terms: int = multivariate.MAX_TERMS) -> None:
        self.generators = Generators(values)
        self.probabilities: Sequence[Element] = [
            self.generators.polynomial(value) for value in values
        ]
        self.one = self.generators.polynomial(1)
        self._limit = TermLimit(values, max_terms)

    def constant(self, number: mpq) -> Element:
        return self.generators.polynomial(number)

    def weights(self, component: int) -> tuple[Element, Element]:
        return 1 - self.probabilities[component], self.probabilities[component]

    def unscaled(self, total: Element, skipped: int | None = None) -> Element:
        return total

    def weigh(self, values: Elements, height: int) -> int:
        return self._limit.weigh(values, height)

    def admit_products(self, left: Elements, right: Elements) -> None:
        self._limit.admit_products(left, right)

    def probability(self, diagram: Obdd, budget: Budget) -> Element:
        return multivariate.total(diagram, self.weights, self.one, self._limit, budget)

    def value(self, top: Element, bottom: Element | None = None) -> Value:
        import sympy

        if bottom is None:
            return ExpandedForm(top, self.generators).as_expr()
        if bottom == 0:
            return sympy.oo
        lowest = Quotient.of(top, bottom)
        coefficients = lowest.bottom.coeffs()
        scale = math.lcm(*(int(c.q) for c in coefficients)) * (1 if coefficients[-1] > 0 else -1)
        return self.value(lowest.top * scale) / self.value(lowest.bottom * scale)


def weighted_sum(algebra: Algebra, weights: Sequence[Value], elements: Sequence[Element]) -> Value:
    """As users get it. Only a symbolic algebra may have weights that are no numbers."""
    total = zero = algebra.constant(mpq(0))
    by_symbol: dict[Value, Element] = {}
    for weight, element in zip(weights, elements, strict=True):
        if isinstance(weight, mpq):
            total = total + algebra.constant(weight) * element
        else:
            by_symbol[weight] = by_symbol.get(weight, zero) + element
    return sum((weight * algebra.value(x) for weight, x in by_symbol.items()), algebra.value(total))
