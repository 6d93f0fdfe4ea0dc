"""The load that gives enclosures: each state's probability, rounded down.

Light states are dropped. The weight that comes to success is then a lower bound on R, and that
which comes to failure is one on 1 - R. What was dropped or rounded away is the gap between.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import Level
from polyrel._enclosures.bounds import Bounds
from polyrel._sweeps import loops
from polyrel._sweeps.arrays import Arrays, arrays_for
from polyrel._sweeps.naturals import Naturals
from polyrel._sweeps.states import Rows
from polyrel._sweeps.sweep import Load

_GUARD_BITS = 16  # rounding then loses far less than dropping does
_LEAST_BITS = 128  # each width is compiled apart, so most sweeps share one


class Pruning(NamedTuple):
    """Keep the states that weigh at least 2^-exponent, but only the heaviest `most_states`."""

    exponent: int
    most_states: int

    @property
    def bits(self) -> int:
        return max(_LEAST_BITS, self.exponent + _GUARD_BITS)


class FixedPoint:
    """Probabilities as naturals, in which the highest bit stands for 1."""

    def __init__(self, arrays: Arrays, probabilities: Sequence[mpq]) -> None:
        self.arrays, self.one = arrays, 1 << (arrays.bits - 1)
        self._probabilities = probabilities
        self._factors_of = lru_cache(maxsize=64)(self._rounded_down)

    def at_root(self) -> Naturals:
        return self.arrays.of([0, self.one])

    def spread(self, component: int, level: Level, above: Naturals, children: int) -> Naturals:
        """The weights of the next level."""
        below, factors = self.arrays.zeros(children), self._factors(component)
        self.arrays.runnable(loops.spread)(level, above, factors, self.arrays.bits, below)
        return below

    def gather(self, component: int, level: Level, below: Naturals) -> Naturals:
        """The values of this level, and a zero for its dropped states."""
        above, factors = self.arrays.zeros(len(level) + 1), self._factors(component)
        self.arrays.runnable(loops.gather)(level, below, factors, self.arrays.bits, above)
        return above

    def bounds(self, event: int, complement: int) -> Bounds:
        """On an event, from lower bounds on it and on its complement."""
        return Bounds.between(event, self.one - complement, self.one, self.arrays.bits // 3)

    def _factors(self, component: int) -> Naturals:
        return self._factors_of(self._probabilities[component])

    def _rounded_down(self, p: mpq) -> Naturals:
        top, bottom = map(int, p.as_integer_ratio())
        return self.arrays.of([self.one * (bottom - top) // bottom, self.one * top // bottom])


class Weights(Load):
    """`crowded` says whether some level had more heavy states than it could keep."""

    seconds_per_state = 5e-6

    def __init__(self, probabilities: Sequence[mpq], pruning: Pruning) -> None:
        self._probabilities, self._arrays = probabilities, arrays_for(pruning.bits, compiled=False)
        self.numbers = FixedPoint(self._arrays, probabilities)
        self._shortest = self._arrays.bits - pruning.exponent
        self._most_states = pruning.most_states
        self._weights = self.numbers.at_root()
        self.crowded = False

    def use_kernels(self) -> None:
        self._arrays = arrays_for(self._arrays.bits, compiled=True)
        self.numbers = FixedPoint(self._arrays, self._probabilities)
        self._weights = self._arrays.of(self._weights)

    def working_bytes(self) -> int:
        return len(self._weights) * (5 * self._arrays.item_bytes + 40)

    def carry(self, component: int, level: Level, children: int) -> Rows:
        below = self.numbers.spread(component, level, self._weights, children)
        lengths = np.empty(children, np.int32)
        self._arrays.runnable(loops.measure)(below, lengths)
        lengths[CUT] = self._arrays.bits + 1
        (kept,) = (lengths >= self._shortest).nonzero()
        if len(kept) > self._most_states + 1:
            self.crowded = True
            at_least = np.bincount(lengths)[::-1].cumsum()[::-1]
            (kept,) = (lengths >= np.argmax(at_least <= self._most_states + 1)).nonzero()
        self._weights = self._arrays.take(below, kept)
        return kept

    def outcome(self) -> tuple[int, int]:
        """After the last level: the weights of success and of failure."""
        failure, *successes = self._arrays.values(self._weights)
        return sum(successes), failure
