"""Bounds on every node's mean Birnbaum measure, from one pruned diagram that selects the node.

Draw one component by its share, and force it down or up. A node's mean measure is the probability
that it is cut off in the first case, less that in the second. Each walk therefore carries three
numbers for a state: one for the paths as they are, and one for each way to force a component.
"""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from polyrel._diagram.obdd import HIGH, LOW
from polyrel._enclosures.bounds import Bounds
from polyrel._runtime.progress import report
from polyrel._sweeps import loops
from polyrel._sweeps.naturals import Naturals
from polyrel._sweeps.pruned_diagram import PrunedDiagram
from polyrel._sweeps.weights import FixedPoint

_Three = list[Naturals]  # forced down, forced up, and as they are
_FREE = 2


class ForcedDiagram(PrunedDiagram):
    """Its components are its levels, in order."""

    def mean_measures(
        self, probabilities: Sequence[mpq], shares: Sequence[mpq], selectors: Iterable[int]
    ) -> dict[int, Bounds]:
        """For the level of each selector. The `shares` of the levels add up to at most 1."""
        arrays, numbers = self._arrays, FixedPoint(self._arrays, probabilities)
        drawn = [int(numbers.one * each.numerator // each.denominator) for each in shares]
        # What rounding took from the shares counts both for a node and against it.
        lost, whole = sum(map(bool, shares)), sum(drawn)
        arrivals = self._arrivals(numbers, drawn, set(selectors))
        rows, count = self._rows[-1], len(self._levels)
        ends = [numbers.one] + [0] * rows, [0] + [numbers.one] * (rows - 1) + [0]
        outcomes = [[arrays.zeros(rows + 1), arrays.zeros(rows + 1), arrays.of(e)] for e in ends]
        found = {}
        for depth in reversed(range(count)):
            if above := arrivals.pop(depth, None):
                (cut_if_down, cut_if_up), (fed_if_down, fed_if_up) = (
                    [self._selected(depth, above, below, side) for side in (LOW, HIGH)]
                    for below in outcomes
                )
                least = max(0, cut_if_down + fed_if_up - whole)
                most = whole + lost - fed_if_down - cut_if_up
                found[depth] = numbers.bounds(least, max(0, numbers.one - most))
            outcomes = [self._gathered(numbers, depth, drawn[depth], each) for each in outcomes]
            report("Differentiating", 8 * count - depth, 8 * count)
        return found

    def _arrivals(
        self, numbers: FixedPoint, drawn: Sequence[int], selectors: set[int]
    ) -> dict[int, _Three]:
        """The weights of the states at each selector."""
        arrays, found = self._arrays, {}
        weights = [arrays.zeros(2), arrays.zeros(2), numbers.at_root()]
        for depth, level in enumerate(self._levels):
            if depth in selectors:
                found[depth] = weights
            below = [numbers.spread(depth, level, w, self._rows[depth + 1] + 1) for w in weights]
            if drawn[depth]:
                share, force = arrays.of([drawn[depth]]), arrays.runnable(loops.spread_forced)
                force(level, weights[_FREE], share, arrays.bits, below[LOW], below[HIGH])
            weights = below
            report("Differentiating", 6 * len(self._levels) + depth, 8 * len(self._levels))
        return found

    def _gathered(self, numbers: FixedPoint, depth: int, drawn: int, below: _Three) -> _Three:
        """The states' probabilities of one outcome, from those of their children."""
        arrays, level = self._arrays, self._levels[depth]
        above = [numbers.gather(depth, level, values) for values in below]
        if drawn:
            share, force = arrays.of([drawn]), arrays.runnable(loops.gather_forced)
            force(level, below[_FREE], share, arrays.bits, above[LOW], above[HIGH])
        return above

    def _selected(self, depth: int, above: _Three, below: _Three, side: int) -> int:
        """The probability of an outcome for this selector's node, with one component forced."""
        arrays, total = self._arrays, self._arrays.zeros(1)
        weigh = arrays.runnable(loops.weigh_low_children)
        weigh(self._levels[depth], above[side], below[_FREE], arrays.bits, total)
        weigh(self._levels[depth], above[_FREE], below[side], arrays.bits, total)
        return arrays.values(total)[0]
