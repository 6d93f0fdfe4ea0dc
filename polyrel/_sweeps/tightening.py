"""Sweeping again and again, with less pruned each time, until the bounds are narrow enough.

The floats here are base-2 logarithms. They choose the next sweep, and enter no bound.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from polyrel._enclosures.bounds import ZERO, Bounds, log2
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import part_of
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.weights import Pruning

_FIRST_STATES = 64
_MORE_STATES = 8  # so a sweep costs at most this many times the one before,
_MANY_MORE_STATES = 32  # or this many, after one so small that its levels cost more than its states
_SMALL_SWEEP = 1_000_000
_FIRST_MARGIN = 24  # beyond the digits, for a small answer and many dropped states
_LOSS_PER_STATE = -5  # a sweep loses about its threshold, times its states, times this
_SPARE_BITS = 3  # equal probabilities make the loss fall in steps
_OVERSHOOT = 1.25  # the loss falls more slowly than the threshold, since more states come near it
_STATES_BEFORE_GIVING_UP = 2e7
_BYTES_PER_STATE = 150


class Swept(NamedTuple):
    bounds: list[Bounds]  # the first is on the factor's probability of success
    crowded: bool  # whether `most_states` dropped a state that the threshold would have kept


class Goal(Protocol):
    """What is to be enclosed."""

    walks: int  # over each level, for one sweep

    def known(self, factor: Factor) -> list[Bounds]:
        """The factor's bounds before any sweep."""

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept: ...

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        """The bounds of the network, from those of every factor."""


class Tightening:
    """Rounds of sweeps, each over the factors whose bounds are still too wide."""

    def __init__(
        self,
        goal: Goal,
        factors: Sequence[Factor],
        digits: int,
        budget: Budget,
        first_states: int | None = None,
    ) -> None:
        self._goal, self._budget = goal, budget
        self._records = [_Record(factor, goal) for factor in factors]
        first = Pruning(first_exponent(digits), first_states or _FIRST_STATES)
        self._chosen = dict.fromkeys(self._records, first)

    @property
    def size(self) -> tuple[int, float]:
        """The levels of the round that is chosen, and its states, as the one before suggests."""
        levels = sum(len(record.factor.widths) for record in self._chosen)
        return levels, sum(each.expected_states(pruning) for each, pruning in self._chosen.items())

    def sweep(self) -> None:
        sizes = [record.states for record in self._chosen]
        done, whole = 0, sum(sizes)
        with self._budget.guard():
            for size, (record, pruning) in zip(sizes, self._chosen.items(), strict=True):
                with part_of(done, size, whole):
                    record.sweep(pruning, self._budget)
                done += size

    def bounds(self) -> list[Bounds]:
        return self._goal.combined([record.bounds for record in self._records])

    def aim(self, excess: float, patient: bool) -> None:
        """Choose the next round, to gain so many bits. Unless `patient`, refuse a hopeless one."""
        allowances = _allowances(self._records, excess)
        for record, allowance in () if patient else allowances.items():
            self._budget.require(record.least_bytes(allowance), "so many digits")
        self._chosen = {each: each.next_pruning(loss) for each, loss in allowances.items()}


def first_exponent(digits: int) -> int:
    return math.ceil(digits * math.log2(10)) + _FIRST_MARGIN


def excess_among(bounds: Sequence[Bounds], digits: float) -> float:
    """By how many bits the widest bounds are too wide for so many digits of the largest number."""
    finite = [each for each in bounds if each.low.is_finite()] or [ZERO]
    width = log2(max(each.width for each in finite))
    size = log2(max(each.least_size for each in finite))
    # Half of the width that is allowed is left for writing the ends as decimals.
    return width - size + digits * math.log2(10) + 1 if width > -math.inf else -math.inf


class _Record:
    """One factor, with all that its sweeps have shown."""

    def __init__(self, factor: Factor, goal: Goal) -> None:
        self.factor, self._goal = factor, goal
        self.bounds = goal.known(factor)
        self.loss = 0.0
        self._pruning = Pruning(0, 0)
        # The states and the loss of the latest sweeps, for as long as they have been crowded.
        self._crowded: list[tuple[float, float]] = []

    @property
    def states(self) -> int:
        return sum(self.factor.widths) + 1

    @property
    def _scale(self) -> float:
        """A loss counts in proportion to the factor's reliability, by which the others multiply."""
        return log2(self.bounds[0].high) if self.bounds[0].high else 0

    def expected_states(self, pruning: Pruning) -> float:
        growth = min(pruning.most_states / max(1, self._pruning.most_states), _MORE_STATES)
        return self.states * (growth if self._crowded else max(growth, 2))

    def sweep(self, pruning: Pruning, budget: Budget) -> None:
        found, crowded = self._goal.sweep(self.factor, pruning, budget)
        self.bounds = [old & new for old, new in zip(self.bounds, found, strict=True)]
        loss = log2(max(each.width for each in self.bounds)) - self._scale
        self.loss, self._pruning = loss, pruning
        self._crowded = [*self._crowded, (math.log2(pruning.most_states), loss)] if crowded else []

    def next_pruning(self, allowance: float) -> Pruning:
        exponent, most_states = self._pruning
        growth = _MANY_MORE_STATES if self.states < _SMALL_SWEEP else _MORE_STATES
        if self._crowded:
            most_states *= growth
            per_state = allowance + self._scale - math.log2(self.states * growth)
            wanted = max(_LOSS_PER_STATE - per_state, exponent / 2, 1)
        else:
            most_states = max(most_states, growth * max(self.factor.widths))
            lacking = self.loss - allowance if self.loss > -math.inf else math.inf
            wanted = exponent + _OVERSHOOT * lacking + _SPARE_BITS
        # While a lower bound is still 0, there is no telling how far to go.
        return Pruning(math.ceil(min(wanted, 2 * exponent)), most_states)

    def least_bytes(self, allowance: float) -> float:
        """A hopeful guess: doubling the states is taken to gain twice as much as it has so far."""
        if self.states < _STATES_BEFORE_GIVING_UP or len(self._crowded) < 2:
            return 0
        *earlier, (states, loss) = self._crowded
        gain = max((more - loss) / (states - fewer) for fewer, more in earlier)
        doublings = min(100, (self.loss - allowance) / (2 * gain + 1e-3))
        widest = self._pruning.most_states * math.exp2(doublings)
        return _BYTES_PER_STATE * min(widest, self.factor.widest)


def _allowances(records: list[_Record], excess: float) -> dict[_Record, float]:
    """The factors to sweep again, and what each may lose. The costlier may lose more."""
    total = float(np.logaddexp2.reduce([record.loss for record in records]))
    if total == -math.inf:  # only the arithmetic on exact bounds was too coarse
        return dict.fromkeys(records, total)
    states = sum(record.states for record in records)
    shares = (0.7 * record.states / states + 0.1 / len(records) for record in records)
    allowances = (total - excess + math.log2(share) for share in shares)
    return {each: loss for each, loss in zip(records, allowances, strict=True) if each.loss > loss}
