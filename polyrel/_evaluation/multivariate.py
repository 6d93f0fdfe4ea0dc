"""The ring of FLINT's multivariate polynomials, and the limit on their terms."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._diagram.obdd import FALSE, Level, Obdd
from polyrel._errors import TooLargeError
from polyrel._evaluation import integers
from polyrel._evaluation.traversal import evaluate_factors
from polyrel._polynomial.generators import Polynomial
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget

Polynomials = NDArray[Any]
SidesOf = Callable[[int], tuple[Polynomial, Polynomial]]  # of a component's failing and working

MAX_TERMS = 250_000

_WORKING_TERMS_PER_TERM = 40  # a level may hold so many times the limit, and then it is hopeless
_GROWTH = 4  # from one level to the next, temporaries included
_BYTES_PER_POLYNOMIAL = 200
_PURPOSE = "its expanded form"


def possible_terms(values: Iterable[Value]) -> int:
    """The most that an expanded form can have, with these probabilities for its components."""
    degrees = Counter(value for value in values if not isinstance(value, mpq))
    return math.prod(degree + 1 for degree in degrees.values())


class TermLimit:
    """Sees a term explosion coming. FLINT itself would abort when memory ran out."""

    def __init__(self, values: Sequence[Value], max_terms: int) -> None:
        variables = {value for value in values if not isinstance(value, mpq)}
        self._max_terms, self._possible_terms = max_terms, possible_terms(values)
        self._exponent_bytes = 8 + 2 * len(variables)
        numbers = (value for value in values if isinstance(value, mpq))
        number_bits = sum(number.denominator.bit_length() for number in numbers)
        self._bits_per_component = 1.6 + number_bits / max(1, len(values))

    def weigh(self, values: Iterable[Polynomial], height: int) -> int:
        """The bytes of polynomials in so many components, unless they are too long."""
        lengths = list(map(len, values))
        self._admit(max(lengths), sum(lengths))
        term_bytes = self._exponent_bytes + 40 + int(height * self._bits_per_component) // 8
        return len(lengths) * _BYTES_PER_POLYNOMIAL + sum(lengths) * term_bytes

    def admit_products(self, left: Iterable[Polynomial], right: Iterable[Polynomial]) -> None:
        pairs = zip(left, right, strict=True)
        self._admit(0, sum(min(len(a) * len(b), self._possible_terms) for a, b in pairs))

    def _admit(self, longest: int, in_all: int) -> None:
        if self._possible_terms > self._max_terms and (
            longest > self._max_terms or in_all > _WORKING_TERMS_PER_TERM * self._max_terms
        ):
            raise TooLargeError(
                f"the expanded form looks set to have more than {self._max_terms:,} terms. "
                "Try the nested form, or fewer distinct symbols."
            )


def total(
    diagram: Obdd, weights: SidesOf, one: Polynomial, limit: TermLimit, budget: Budget
) -> Polynomial:
    """The sum, over the states in which the function is true, of the product of their weights."""
    if diagram.root == FALSE:
        return one * 0
    result = one
    factors = evaluate_factors(diagram, _Ring(weights, one, limit, budget), "Expanding")
    for factor in factors:
        limit.admit_products([result], [factor])
        result = result * factor
        budget.require(_GROWTH * limit.weigh([result], len(diagram.order)), _PURPOSE)
    return result


class _Ring:
    def __init__(self, weights: SidesOf, one: Polynomial, limit: TermLimit, budget: Budget) -> None:
        self._weights, self._one, self._limit, self._budget = weights, one, limit, budget
        self._height = 0

    def leaves(self) -> Polynomials:
        self._height = 0
        return integers.objects([self._one * 0, self._one])

    def level(self, component: int, children: Level, below: Polynomials) -> Polynomials:
        self._height += 1
        size = self._limit.weigh(below, self._height)
        self._budget.require(_GROWTH * size * max(1, len(children) / len(below)), _PURPOSE)
        fails, works = (integers.objects([weight]) for weight in self._weights(component))
        return integers.combine(children, below, lambda low, high: low * fails + high * works)

    def result(self, top: Polynomials) -> Polynomial:
        return top[1]
