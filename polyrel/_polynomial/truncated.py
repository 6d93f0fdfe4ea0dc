"""Polynomials in several variables, cut off by total degree."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import flint

Powers: TypeAlias = tuple[int, ...]


class Truncated:
    """Integer coefficients by their `Powers`, none of a total degree above `up_to`."""

    def __init__(self, terms: Mapping[Powers, int], variables: int, up_to: int) -> None:
        self.variables, self.up_to = variables, up_to
        self.terms = {powers: c for powers, c in terms.items() if c and sum(powers) <= up_to}

    @classmethod
    def one(cls, variables: int, up_to: int) -> Truncated:
        return cls({(0,) * variables: 1}, variables, up_to)

    def __mul__(self, other: Truncated) -> Truncated:
        if other.terms == {(0,) * self.variables: 1}:  # as for every bridge
            return self
        ring = flint.fmpz_mpoly_ctx.get(("x", self.variables), "lex")
        product = ring.from_dict(self.terms) * ring.from_dict(other.terms)
        return self._with({tuple(map(int, powers)): int(c) for powers, c in product.terms()})

    def __sub__(self, other: Truncated) -> Truncated:
        difference = Counter(self.terms)
        difference.subtract(other.terms)
        return self._with(difference)

    def times_binomials(self, sizes: Sequence[int]) -> Truncated:
        """Multiply by (1 + x)^size for each variable x."""
        return self._expanded(lambda k, power, more: math.comb(sizes[k], more))

    def as_probability(self, sizes: Sequence[int]) -> Truncated:
        """Take x^i for i failures among `size` components, and put q^i (1 - q)^(size - i)."""
        return self._expanded(
            lambda k, power, more: (-1) ** more * math.comb(sizes[k] - power, more)
        )

    def by_degree(self) -> tuple[int, ...]:
        """The coefficients if all the variables are one and the same."""
        totals = [0] * (self.up_to + 1)
        for powers, coefficient in self.terms.items():
            totals[sum(powers)] += coefficient
        return tuple(totals)

    def _expanded(self, factor: Callable[[int, int, int], int]) -> Truncated:
        """Spread each power of variable k over those from it up, by ``factor(k, power, more)``."""
        terms = self.terms
        for k in range(self.variables):
            spread: Counter[Powers] = Counter()
            for powers, coefficient in terms.items():
                for more in range(self.up_to - sum(powers) + 1):
                    if multiple := factor(k, powers[k], more):
                        raised = (*powers[:k], powers[k] + more, *powers[k + 1 :])
                        spread[raised] += coefficient * multiple
            terms = spread
        return self._with(terms)

    def _with(self, terms: Mapping[Powers, int]) -> Truncated:
        return Truncated(terms, self.variables, self.up_to)
