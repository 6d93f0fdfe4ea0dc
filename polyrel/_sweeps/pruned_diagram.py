"""A diagram with its light states dropped, and bounds on Birnbaum's measure from it."""

from collections.abc import Sequence
from copy import copy

from gmpy2 import mpq

from polyrel._diagram.obdd import Level, level_bytes
from polyrel._enclosures.bounds import Bounds
from polyrel._problem.probabilities import denominator_bits
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import part_of, report
from polyrel._sweeps import loops
from polyrel._sweeps.naturals import Naturals
from polyrel._sweeps.states import Rows
from polyrel._sweeps.sweep import Factor, renumbered
from polyrel._sweeps.weights import FixedPoint, Pruning, Weights

_SURE_COMPONENTS_FAIL = mpq(1, 2**20)


class PrunedDiagram(Weights):
    """The levels of one sweep. A child that was dropped has the number after the last row.

    The probabilities that steer the sweep say only which states are kept.
    """

    def __init__(
        self, factor: Factor, steering: Sequence[mpq], pruning: Pruning, budget: Budget
    ) -> None:
        super().__init__(steering, pruning)
        self._factor, self._budget = factor, copy(budget)  # what it holds ends with this diagram
        self._levels: list[Level] = []
        self._rows = [2]
        self._weight_bytes = 0  # for `bounds`, which keeps every level's; a refusal should be early
        with part_of(0, 3, 4):
            factor.sweep(self, self._budget)

    def working_bytes(self) -> int:
        return super().working_bytes() + self._weight_bytes

    def carry(self, component: int, level: Level, children: int) -> Rows:
        kept = super().carry(component, level, children)
        self._levels.append(renumbered(level, kept, children))
        self._rows.append(len(kept))
        self._budget.held += level_bytes(level)
        self._weight_bytes += len(kept) * self._arrays.item_bytes
        return kept

    def bounds(self, probabilities: Sequence[mpq], monotone: bool = True) -> list[Bounds]:
        """On success, on failure, and on the Birnbaum measure of each step's component.

        If it is `monotone`, the last hold only for a component that does no harm by working.
        """
        arrays, components = self._arrays, self._factor.components
        numbers, steps = FixedPoint(arrays, probabilities), list(enumerate(components))
        weights = [numbers.at_root()]
        for depth, component in steps:
            children = self._rows[depth + 1] + 1
            weights.append(numbers.spread(component, self._levels[depth], weights[-1], children))
            report("Differentiating", 6 * len(steps) + depth, 8 * len(steps))
        failure, *successes = arrays.values(weights.pop())[: self._rows[-1]]

        # A probability is a whole number over the product of the denominators.
        grain = denominator_bits(probabilities[component] for component in components)
        failing = arrays.of([numbers.one] + [0] * self._rows[-1])
        working = arrays.of([0] + [numbers.one] * len(successes) + [0])
        measures = []
        for depth, component in reversed(steps):
            level, measure = self._levels[depth], _decisive if monotone else _difference
            found = measure(numbers, level, weights.pop(), failing, working)
            measures.append(found.zero_below(grain))
            failing = numbers.gather(component, level, failing)
            working = numbers.gather(component, level, working)
            report("Differentiating", 8 * len(steps) - depth, 8 * len(steps))
        success = sum(successes)
        return [numbers.bounds(success, failure), numbers.bounds(failure, success), *measures[::-1]]


def _decisive(
    numbers: FixedPoint, level: Level, weights: Naturals, failing: Naturals, working: Naturals
) -> Bounds:
    """On the probability that the level's component decides the outcome."""
    arrays = numbers.arrays
    totals = arrays.of([0, 0, numbers.one])
    arrays.runnable(loops.weigh_decisions)(level, weights, failing, working, arrays.bits, totals)
    return numbers.bounds(*arrays.values(totals)[:2])


def _difference(
    numbers: FixedPoint, level: Level, weights: Naturals, failing: Naturals, working: Naturals
) -> Bounds:
    """On the probability of failure with the level's component down, less that with it up."""
    arrays = numbers.arrays

    def weight(children: Level, below: Naturals) -> int:
        total = arrays.of([0])
        arrays.runnable(loops.weigh_low_children)(children, weights, below, arrays.bits, total)
        return arrays.values(total)[0]

    sides = level, level[:, ::-1].copy()
    down, up = (numbers.bounds(weight(each, failing), weight(each, working)) for each in sides)
    return down.less(up)


def steering_for(probabilities: Sequence[mpq]) -> list[mpq]:
    """A component's measure asks what happens if it fails, and if it works, however unlikely that
    is. So for the pruning, neither is taken to be rarer than is usual in the network.
    """
    rarer = sorted(filter(None, (min(p, 1 - p) for p in probabilities)))
    least = rarer[(len(rarer) - 1) // 2] if rarer else _SURE_COMPONENTS_FAIL
    return [min(max(p, least), 1 - least) for p in probabilities]
