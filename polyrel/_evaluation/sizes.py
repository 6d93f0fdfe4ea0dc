"""The exact distribution of an outage's size, by one walk up the diagram of the guesses.

A node's value is a polynomial in z, whose term of degree k is the weight of the ways to succeed
that add the size k. A guess of "cut off" multiplies by a power of z, and terms from the cap up
are left out. The slope of that polynomial, as the probabilities rise, is carried beside it.

Where the weights are numbers and the cap is small, z is a power of two, and a polynomial is one
integer. Otherwise it is one of FLINT's, which holds only the sizes that occur.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq, mpz

from polyrel._diagram.obdd import Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._evaluation.algebras import Algebra, Element, Elements, Polynomials, Rationals
from polyrel._evaluation.integers import OBJECT_BYTES, combine, objects
from polyrel._evaluation.multivariate import MAX_TERMS, TermLimit
from polyrel._polynomial.bases import from_flint
from polyrel._polynomial.generators import Generators
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget

_GROWTH = 4  # from one level to the next, temporaries included
_LARGEST_DENSE_CAP = 2000

# For a level that decides a component: its weights of failing and of working, and its rate.
_Weights = Callable[[int], tuple[Element, Element, Element]]


class _Ring(NamedTuple):
    """The polynomials in z, without their terms from the cap up."""

    at_true: Element  # the value of the leaf
    shifted: Callable[[Element, int], Element]  # times z to a power
    weigh: Callable[[Elements, int], int]  # the bytes of values that come from so many levels


class SizeDiagram:
    """The levels in `added` are guesses, each of which adds so many units."""

    def __init__(self, diagram: Obdd, added: Mapping[int, int], budget: Budget) -> None:
        self._diagram, self._added, self._budget = diagram, added, budget

    def below(
        self, thresholds: Sequence[int], values: Sequence[Value], rates: Sequence[Value] | None
    ) -> tuple[Algebra, list[Element]]:
        """For each threshold, the probability of a smaller size, if levels work with the `values`.

        With `rates`, it is how fast that rises while each probability rises at its rate.
        """
        every = [*values, *(rates or ())]
        if not all(isinstance(each, mpq) for each in every):
            algebra = Polynomials(every)
            found = self._sparse(thresholds, values, rates)
            return algebra, list(map(algebra.generators.adopted, found))
        if max(thresholds) > _LARGEST_DENSE_CAP:
            constants = (each.coeffs() for each in self._sparse(thresholds, values, rates))
            return Rationals(values), [sum(map(from_flint, each), mpq(0)) for each in constants]
        return Rationals(values), self._in_numbers(thresholds, values, rates)

    def counts_below(self, threshold: int, counted: Mapping[int, int]) -> list[int]:
        """The sets of the `counted` levels whose working leaves a smaller size, by their number.

        All other levels surely work. The counts are the digits of one integer, in a large base.
        """
        bits, levels = len(counted) + 1, set(counted.values())
        weights = (1, mpz(1) << bits, 0), (0, 1, 0)
        (total,) = self._dense([threshold], lambda at: weights[at not in levels], bits * bits)
        return [int(total >> (bits * working)) & ((1 << bits) - 1) for working in range(bits)]

    def _in_numbers(
        self, thresholds: Sequence[int], values: Sequence[mpq], rates: Sequence[mpq] | None
    ) -> list[mpq]:
        """The results of `below`, by integer weights, so that no gcd is taken before the end."""
        algebra = Rationals(values)
        scale = math.lcm(*{int(rate.denominator) for rate in rates or ()})

        def weights(level: int) -> tuple[mpz, mpz, mpz]:
            fails, works = algebra.weights(level)
            return fails, works, mpz(rates[level] * scale if rates else 0) * (fails + works)

        largest = mpz((1 + sum(rates or ()) * scale) / algebra.unscaled(algebra.one))
        totals = self._dense(thresholds, weights, largest.bit_length(), rates is not None)
        return [algebra.unscaled(total) / scale for total in totals]

    def _dense(
        self, thresholds: Sequence[int], weights: _Weights, bits: int, sloped: bool = False
    ) -> list[mpz]:
        """The weight below each threshold, with z = 2^bits. Each must lie from 0 to below z.

        The leaf holds every power of z, so a term is the weight of its own size and all below.
        """
        cap = max(thresholds)
        self._budget.require(_GROWTH * bits * cap // 8, "the sizes of its outages")
        whole, term = (mpz(1) << bits * cap) - 1, (mpz(1) << bits) - 1
        ring = _Ring(
            whole // term,
            lambda value, power: (value << bits * min(power, cap)) & whole,
            lambda values, _: len(values) * (OBJECT_BYTES + bits * cap // 8),
        )
        found = self._walk(ring, weights, sloped)
        return [(found >> bits * (each - 1)) & term if each else mpz(0) for each in thresholds]

    def _sparse(
        self, thresholds: Sequence[int], values: Sequence[Value], rates: Sequence[Value] | None
    ) -> list[Element]:
        """The results are polynomials in the symbols and z, in which z no longer stands."""
        from sympy import Dummy

        generators, cap = Generators([*values, *(rates or ())], leading := Dummy()), max(thresholds)
        z = generators.polynomial(leading)
        ring = _Ring(
            z**0,
            lambda value, power: value * z**power % z**cap,
            TermLimit(values, MAX_TERMS).weigh,
        )

        def weights(level: int) -> tuple[Element, Element, Element]:
            p = generators.polynomial(values[level])
            return 1 - p, p, generators.polynomial(rates[level] if rates else 0)

        found = self._walk(ring, weights, rates is not None)
        return [(found % z**threshold).subs({0: 1}) for threshold in thresholds]

    def _walk(self, ring: _Ring, weights: _Weights, sloped: bool) -> Element:
        """The root's polynomial or, if `sloped`, its slope."""
        diagram, zero = self._diagram, ring.at_true * 0

        def level(depth: int, children: Level, below: list[Elements]) -> list[Elements]:
            size = sum(ring.weigh(each, len(diagram.order) - depth) for each in below)
            growth = _GROWTH * max(1, len(children) / len(below[0]))
            self._budget.require(growth * size, "the sizes of its outages")
            each_node = partial(_each_node, children)
            if (added := self._added.get(depth)) is not None:
                return [each_node(x, lambda a, b: a + ring.shifted(b, added)) for x in below]
            fails, works, rate = weights(depth)
            above = [each_node(x, lambda low, high: low * fails + high * works) for x in below]
            if sloped and rate:
                above[1] += each_node(below[0], lambda low, high: (high - low) * rate)
            return above

        leaves = [objects([zero, ring.at_true]), objects([zero, zero])][: 1 + sloped]
        return at_top(walk_up(diagram, leaves, level, "Adding up sizes", 1))[-1][diagram.root]


def _each_node(children: Level, below: Elements, rule: Callable[..., Element]) -> Elements:
    """``rule(low, high)``, for one node at a time, so that long temporaries stay in the cache."""
    return combine(children, below, np.frompyfunc(rule, 2, 1))
