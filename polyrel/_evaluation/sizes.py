"""The exact distribution of an outage's size, by one walk up the diagram of the guesses.

A node's value is a polynomial in z, whose term of degree k is the weight of the ways to succeed
that add the size k. A guess of "cut off" multiplies by a power of z, and terms from the cap up
are left out. The slope of that polynomial, as the probabilities rise, is carried beside it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import flint
from gmpy2 import mpq

from polyrel._diagram.obdd import Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._evaluation.algebras import Algebra, Element, Elements, Polynomials, Rationals
from polyrel._evaluation.integers import combine, objects
from polyrel._evaluation.multivariate import MAX_TERMS, TermLimit
from polyrel._polynomial.generators import Generators
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget

_GROWTH = 5  # from one level to the next, temporaries included
_BYTES_PER_VALUE, _BYTES_PER_TERM = 200, 56

# For a level that decides a component: its weights of failing and of working, and its rate.
_Weights = Callable[[int], tuple[Element, Element, Element]]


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
        if all(isinstance(each, mpq) for each in every):
            return self._in_numbers(thresholds, values, rates)
        from sympy import Dummy

        algebra, ring = Polynomials(every), Generators(every, leading := Dummy())
        z, limit = ring.polynomial(leading), TermLimit(values, MAX_TERMS * max(thresholds))

        def weights(level: int) -> tuple[Element, Element, Element]:
            p = ring.polynomial(values[level])
            return 1 - p, p, ring.polynomial(rates[level] if rates else 0)

        found = self._walk(z, max(thresholds), weights, rates is not None, limit.weigh)
        heads = ((found % z**threshold).subs({0: 1}) for threshold in thresholds)
        return algebra, list(map(algebra.generators.adopted, heads))

    def counts_below(self, threshold: int, counted: Mapping[int, int]) -> list[int]:
        """The sets of the `counted` levels whose working leaves a smaller size, by their number.

        All other levels surely work. The counts are the digits of one integer, in a large base.
        """
        bits, levels = len(counted) + 1, set(counted.values())
        weights = (1, flint.fmpz(1) << bits, 0), (0, 1, 0)
        (total,) = self._in_integers([threshold], lambda at: weights[at not in levels], bits)
        return [(total >> (bits * working)) & ((1 << bits) - 1) for working in range(bits)]

    def _in_numbers(
        self, thresholds: Sequence[int], values: Sequence[mpq], rates: Sequence[mpq] | None
    ) -> tuple[Algebra, list[mpq]]:
        """With integer weights, so that no gcd is taken before the end."""
        algebra = Rationals(values)
        scale = math.lcm(*{int(rate.denominator) for rate in rates or ()})

        def weights(level: int) -> tuple[int, int, int]:
            fails, works = map(int, algebra.weights(level))
            return fails, works, int(rates[level] * scale) * (fails + works) if rates else 0

        bits = sum(value.denominator.bit_length() for value in values) / max(1, len(values))
        totals = self._in_integers(thresholds, weights, bits, rates is not None)
        return algebra, [algebra.unscaled(total) / scale for total in totals]

    def _in_integers(
        self, thresholds: Sequence[int], weights: _Weights, bits: float, sloped: bool = False
    ) -> list[int]:
        """A level lengthens a coefficient by about so many `bits`."""

        def weigh(values: Elements, height: int) -> int:
            each = _BYTES_PER_TERM + int(height * bits) // 8
            return len(values) * _BYTES_PER_VALUE + sum(map(len, values)) * each

        (z,) = flint.fmpz_mpoly_ctx.get(("z", 1), "lex").gens()
        found = self._walk(z, max(thresholds), weights, sloped, weigh)
        return [int((found % z**threshold)(1)) for threshold in thresholds]

    def _walk(
        self, z: Any, cap: int, weights: _Weights, sloped: bool, weigh: Callable[..., int]
    ) -> Element:
        """The root's polynomial or, if `sloped`, its slope."""
        diagram, beyond = self._diagram, objects([z**cap])

        def level(depth: int, children: Level, below: list[Elements]) -> list[Elements]:
            size = sum(weigh(each, len(diagram.order) - depth) for each in below)
            growth = _GROWTH * max(1, len(children) / len(below[0]))
            self._budget.require(growth * size, "the sizes of its outages")
            each_node = partial(combine, children)
            if depth in self._added:
                shift = objects([z ** self._added[depth]])
                return [each_node(x, lambda low, high: low + high * shift % beyond) for x in below]
            fails, works, rate = (objects([weight]) for weight in weights(depth))
            above = [each_node(x, lambda low, high: low * fails + high * works) for x in below]
            if sloped and rate[0]:
                above[1] += each_node(below[0], lambda low, high: (high - low) * rate)
            return above

        leaves = [objects([0 * z, z**0]), objects([0 * z] * 2)][: 1 + sloped]
        return at_top(walk_up(diagram, leaves, level, "Adding up sizes", 1))[-1][diagram.root]
