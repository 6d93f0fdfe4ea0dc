"""Power series that are quotients of polynomials in x, and their coefficients."""

from collections.abc import Iterator, Sequence
from itertools import count, zip_longest
from typing import Any, NamedTuple

from polyrel._polynomial.generators import Polynomial
from polyrel._runtime.progress import report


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

    def without_first(self, terms: int) -> "Series":
        top, zero = list(self.top), self.bottom[0] * 0
        for _ in range(terms):
            first = top[0] if top else zero
            top = [a - first * b for a, b in zip_longest(top, self.bottom, fillvalue=zero)][1:]
        return Series(top, self.bottom)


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
