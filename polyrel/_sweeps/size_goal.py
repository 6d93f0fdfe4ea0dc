"""Bounds on the probability that an outage has at least some size, or on how often it comes to.

Where the sizes have many digits, they are rounded to a coarser unit: down for a lower bound, and
up for an upper one. Each pair of sweeps shows what that costs, and the next takes a finer unit.
"""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate
from operator import attrgetter

from gmpy2 import mpq

from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import part_of
from polyrel._sweeps.size_weights import DOWN, FREE, UP, Sizes, SizeWeights
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning

_FIRST_UNITS = 50  # in an amount
_MOST_ROOM = 8  # times the usual entries of a level, for a fine unit
_FEW_UNITS = 500  # they cost less than another sweep does
_LEAST_COARSENING = 5  # a unit that needs rounding takes two sweeps, so it must save more
_MOST_REFINING = mpq(1, 10)  # at once, since a coarse unit overstates what rounding loses
_ROUNDING_SHARE = mpq(1, 3)  # of the width that the digits allow


def exact_unit(sizes: Mapping[int, mpq], amounts: Sequence[mpq]) -> mpq:
    """The largest unit in which no size below the largest amount needs rounding."""
    cap = max(amounts)
    below = [size for size in {*sizes.values()} if 0 < size < cap] or [cap]
    top = math.gcd(*(int(size.numerator) for size in below))
    return mpq(top, math.lcm(*(int(size.denominator) for size in below)))


def in_units(
    sizes: Mapping[int, mpq], amounts: Sequence[mpq], unit: mpq, upwards: bool = False
) -> tuple[Sizes, list[int]]:
    """The sizes, rounded; and each amount's *threshold*: the fewest whole units that reach it."""
    thresholds, largest = [_whole(amount / unit, True) for amount in amounts], max(amounts)
    cap = max(thresholds)
    whole = {x: cap if x >= largest else _whole(x / unit, upwards) for x in {*sizes.values()}}
    return Sizes({level: whole[size] for level, size in sizes.items()}, cap), thresholds


def _whole(number: mpq, upwards: bool) -> int:
    return int(math.ceil(number) if upwards else math.floor(number))


class SizeGoal(ABC):
    """For each of the positive `amounts`, the probability that the guessed `sizes` reach it.

    With `shares`, it is instead the sum of each level's share times its effect on that probability.
    The one bound of the factor is on the weight of the right guesses, which is truly 1.
    """

    walks = 1

    def __init__(
        self,
        sizes: Mapping[int, mpq],
        amounts: Sequence[mpq],
        probabilities: Sequence[mpq],
        shares: Sequence[mpq] | None,
        digits: int,
    ) -> None:
        self._sizes, self._probabilities, self._shares = sizes, probabilities, shares
        self._digits = digits
        self._best = dict.fromkeys(amounts, UNKNOWN)
        self._amounts = amounts
        # For each amount that is still open, the largest unit that may do.
        self._open = {amount: amount / _FIRST_UNITS for amount in amounts}

    @abstractmethod
    def is_settled(self, bounds: Bounds) -> bool:
        """Whether an amount's bounds are narrow enough. Later sweeps then leave it out."""

    def known(self, factor: Factor) -> list[Bounds]:
        return [UNKNOWN]

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        return [self._best[amount] for amount in self._amounts]

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        """Sweep for every open amount, with finer units while rounding loses more than pruning.

        What it reports is the worst of the sweeps that left an amount open.
        """
        waiting, arrived, crowded, widths = sorted(self._open), [], False, [0]
        while waiting:
            band, unit, is_exact = self._band(waiting)
            ways, both = (False,) if is_exact else (False, True), []
            for upwards in ways:
                sizes, thresholds = in_units(self._sizes, band, unit, upwards)
                room = min(1 + sizes.cap // _FEW_UNITS, _MOST_ROOM)
                own = pruning._replace(most_states=pruning.most_states * room)
                load = SizeWeights(sizes, self._probabilities, self._shares, own)
                with part_of(upwards, 1, len(ways)):
                    factor.sweep(load, budget)
                both.append(_Arrivals(load, thresholds, self._shares))
            again = self._conclude(band, unit, both[0], both[-1])
            waiting = sorted({*waiting} - {*band} | again)
            if not (again or self._open.keys().isdisjoint(band)):
                arrived.append(both[0].bounds(load.one - max(x.gap for x in both), load.one))
                crowded, widths = crowded or load.crowded, max(widths, load.widths, key=sum)
        factor.widths = widths if arrived else load.widths
        return Swept([min(arrived, key=attrgetter("low"), default=UNKNOWN)], crowded)

    def _band(self, amounts: list[mpq]) -> tuple[list[mpq], mpq, bool]:
        """The largest amounts, as many as can share a sweep; their unit; and whether it is exact.

        A small amount needs a fine unit, of which a large one would take very many.
        """
        *smaller, top = amounts
        exact, band = exact_unit(self._sizes, [top]), [top]
        unit = _round_unit(self._open[top], exact)
        finest = top / (2 * top / unit + _FEW_UNITS)
        while smaller and (own := _round_unit(self._open[smaller[-1]], exact)) >= finest:
            band, unit = [*band, smaller.pop()], min(unit, own)
        return band, unit, unit == exact

    def _conclude(self, band: list[mpq], unit: mpq, down: "_Arrivals", up: "_Arrivals") -> set[mpq]:
        """Keep what the sizes rounded `down` and `up` prove. Return the amounts to sweep again."""
        again, gap = set(), max(down.gap, up.gap)
        for at, amount in enumerate(band):
            low = down.least(up, at)
            self._best[amount] &= down.bounds(low, down.most(up, at))
            if self.is_settled(self._best[amount]):
                del self._open[amount]
                continue
            self._open[amount] = min(self._open[amount], unit)
            hopeful = up.least(down, at)  # had each rounding gone the other way
            allowed = _ROUNDING_SHARE * hopeful / 10**self._digits
            if (rounding := hopeful - low - gap) > allowed > 0:
                self._open[amount] = unit * max(allowed / rounding, _MOST_REFINING)
                again |= {amount} if rounding > gap else set()
        return again


def _round_unit(coarsest: mpq, exact: mpq) -> mpq:
    """A round decimal, since most sizes are; or the `exact` unit, if that is nearly as coarse."""
    power = mpq(10) ** (len(str(coarsest.numerator)) - len(str(coarsest.denominator)) - 1)
    unit = max(m * power for m in (1, 2, 5, 10, 20, 50) if m * power <= coarsest)
    return exact if unit < _LEAST_COARSENING * exact else unit


class _Arrivals:
    """The weights that one sweep brought to the end: lower bounds, in fixed point."""

    def __init__(
        self, load: SizeWeights, thresholds: Sequence[int], shares: Sequence[mpq] | None
    ) -> None:
        self._one, self._is_forced = load.one, shares is not None
        lanes = (DOWN, UP) if self._is_forced else (FREE,)
        # What a lane would hold in all, or a little more, since each share was rounded down.
        self._whole = load.one if shares is None else load.drawn + sum(map(bool, shares))
        self._below: dict[int, list[int]] = {}  # in each lane, for each threshold
        self._reaching: dict[int, list[int]] = {}
        for lane in lanes:
            *self._below[lane], total = _below(load.outcome(lane), thresholds)
            self._reaching[lane] = [total - each for each in self._below[lane]]
        self.gap = sum(self._whole - self._below[x][0] - self._reaching[x][0] for x in lanes)

    def bounds(self, low: int, high: int) -> Bounds:
        return Bounds.between(max(0, low), high, self._one, self._one.bit_length() // 3)

    def least(self, up: "_Arrivals", at: int) -> int:
        """A lower bound on one figure, if the sizes were rounded down here, and there `up`."""
        if self._is_forced:
            return self._reaching[DOWN][at] + up._below[UP][at] - self._whole
        return self._reaching[FREE][at]

    def most(self, up: "_Arrivals", at: int) -> int:
        """Likewise an upper bound."""
        if self._is_forced:
            return self._whole - up._below[DOWN][at] - self._reaching[UP][at]
        return self._whole - up._below[FREE][at]


def _below(weights: Counter[int], thresholds: Sequence[int]) -> list[int]:
    """The weight of the sizes below each threshold, and last that of them all."""
    sizes = sorted(weights)
    totals = list(accumulate((weights[size] for size in sizes), initial=0))
    return [*(totals[bisect_left(sizes, each)] for each in thresholds), totals[-1]]
