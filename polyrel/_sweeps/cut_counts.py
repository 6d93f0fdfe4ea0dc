"""The load that gives series: the ways to come to each state, by how many components failed.

A state that takes more failures than are counted is dropped, and that loses nothing.
"""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import Literal, TypeAlias

import numpy as np

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import HIGH, LOW, Level
from polyrel._polynomial.truncated import Powers, Truncated
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import part_of
from polyrel._sweeps import loops
from polyrel._sweeps.arrays import arrays_for
from polyrel._sweeps.states import Rows
from polyrel._sweeps.sweep import Factor, Load, renumbered

# A component's class, numbered from 0, unless its state is certain.
Kind: TypeAlias = int | Literal["works", "fails"]


def surviving_counts(
    factors: Sequence[Factor], kinds: Sequence[Kind], classes: int, up_to: int, budget: Budget
) -> Truncated:
    """The sets of failures that the network survives, by how many of each class they hold."""
    terms = _Terms(classes, up_to)
    counts = Truncated.one(classes, up_to)
    idle = dict(enumerate(kinds))
    done, whole = 0, sum(len(factor.components) for factor in factors) + 1
    for factor in factors:
        levels = len(factor.components)
        load = _Counts(terms, kinds, levels)
        with part_of(done, levels, whole):
            factor.sweep(load, budget)
        counts *= Truncated(load.outcome(), classes, up_to)
        done += levels
        for component in factor.components:
            del idle[component]
    others = list(idle.values())
    return counts.times_binomials([others.count(number) for number in range(classes)])


class _Terms:
    """The monomials up to a total degree, numbered by degree."""

    def __init__(self, classes: int, up_to: int) -> None:
        self.up_to = up_to
        self.powers: list[Powers] = [
            tuple(map(chosen.count, range(classes)))
            for degree in range(up_to + 1)
            for chosen in combinations_with_replacement(range(classes), degree)
        ]
        self.first_of_degree = np.searchsorted(list(map(sum, self.powers)), np.arange(up_to + 2))
        numbers = {powers: number for number, powers in enumerate(self.powers)}
        raisable = self.powers[: self.first_of_degree[up_to]]
        self.unchanged = np.arange(len(self.powers))
        self.raised = [
            np.array([numbers[*each[:k], each[k] + 1, *each[k + 1 :]] for each in raisable], int)
            for k in range(classes)
        ]


class _Counts(Load):
    """A state stores its terms from its lowest degree up: for most, only the highest."""

    seconds_per_state = 5e-6

    def __init__(self, terms: _Terms, kinds: Sequence[Kind], levels: int) -> None:
        self._terms, self._kinds = terms, kinds
        # No count passes that of all sets of its size, so none can overflow.
        largest = math.comb(levels, min(terms.up_to, levels // 2))
        self._arrays = arrays_for(largest.bit_length(), compiled=False)
        self._lowest = np.array([terms.up_to + 1, 0])  # `CUT` stores nothing
        self._places = np.array([-len(terms.powers), 0])
        self._counts = self._arrays.of([1] + [0] * (len(terms.powers) - 1))

    def use_kernels(self) -> None:
        self._arrays = arrays_for(self._arrays.bits, compiled=True)
        self._counts = self._arrays.of(self._counts)

    def working_bytes(self) -> int:
        # No child stores more terms than its parent does.
        return 3 * len(self._counts) * self._arrays.item_bytes + 120 * len(self._lowest)

    def carry(self, component: int, level: Level, children: int) -> Rows:
        terms, sides = self._terms, self._sides(self._kinds[component])
        lowest = np.full(children, terms.up_to + 1)
        for side, failures, _ in sides:
            np.minimum.at(lowest, level[:, side], self._lowest + failures)
        lowest[CUT] = 0
        (kept,) = (lowest <= terms.up_to).nonzero()
        lowest = lowest[kept]
        lowest[CUT] = terms.up_to + 1

        ends = (len(terms.powers) - terms.first_of_degree[lowest]).cumsum()
        counts, places = self._arrays.zeros(int(ends[-1])), ends - len(terms.powers)
        level, first = renumbered(level, kept, children), terms.first_of_degree[self._lowest]
        add = self._arrays.runnable(loops.add_counts)
        for side, _, moves in sides:
            add(level, side, first, moves, self._counts, self._places, counts, places)
        self._lowest, self._places, self._counts = lowest, places, counts
        return kept

    def outcome(self) -> dict[Powers, int]:
        """After the last level: the sum of the series of success."""
        counts, total = self._arrays.values(self._counts), dict.fromkeys(self._terms.powers, 0)
        for lowest, place in zip(self._lowest, self._places, strict=True):
            for term in range(self._terms.first_of_degree[lowest], len(total)):
                total[self._terms.powers[term]] += counts[place + term]
        return total

    def _sides(self, kind: Kind) -> list[tuple[int, int, loops.Indices]]:
        """Each child that can occur, the failures that it counts, and where it takes each term."""
        if isinstance(kind, str):
            return [(HIGH if kind == "works" else LOW, 0, self._terms.unchanged)]
        return [(LOW, 1, self._terms.raised[kind]), (HIGH, 0, self._terms.unchanged)]
