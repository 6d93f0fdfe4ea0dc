"""Enclosures of every component's Birnbaum measure, at any width."""

import operator
from collections.abc import Callable, Container, Sequence
from itertools import accumulate

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, SIGNED, UNKNOWN, ZERO, Bounds
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report
from polyrel._sweeps.pruned_diagram import PrunedDiagram, steering_for
from polyrel._sweeps.reliability_goal import if_certain, in_series
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning


def zeros_proved(
    measures: dict[int, Bounds], holding: Container[int], decides: Callable[[int], bool]
) -> list[Bounds]:
    """The measures of components, if the outcome is certain and only those `holding` can change it.

    No sweep could show that a measure is exactly 0. The slow test `decides` can, and is needed
    only as long as no measure is known to be larger, since digits are those of the largest.
    """
    testing = not any(bounds.low for bounds in measures.values())
    found = []
    for component, bounds in measures.items():
        idle = component not in holding or not bounds.high or (testing and not decides(component))
        found.append(ZERO if idle else bounds)
        report("Differentiating", len(found), len(measures))
    return found


class BirnbaumGoal:
    """A factor's bounds are on its success, its failure, and the measure of each component.

    A network that is not `monotone` is one factor, so a negative measure is multiplied by 1 alone.
    """

    walks = 3

    def __init__(
        self, factors: Sequence[Factor], probabilities: Sequence[mpq], monotone: bool = True
    ) -> None:
        assert monotone or len(factors) <= 1
        self._factors, self._probabilities, self._monotone = factors, probabilities, monotone
        self._steering = steering_for(probabilities)

    def known(self, factor: Factor) -> list[Bounds]:
        return [UNKNOWN, UNKNOWN, *[UNKNOWN if self._monotone else SIGNED] * len(factor.components)]

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        diagram = PrunedDiagram(factor, self._steering, pruning, budget)
        p, monotone = self._probabilities, self._monotone
        success, failure, *measures = if_certain(factor, p, diagram.bounds(p, monotone), monotone)
        if monotone and not (success.high and failure.high):
            measures = self._of_certain(factor, measures, succeeds=not failure.high)
        return Swept([success, failure, *measures], diagram.crowded)

    def _of_certain(self, factor: Factor, measures: list[Bounds], succeeds: bool) -> list[Bounds]:
        """A sure success can hang only on components that surely work; likewise a sure failure."""
        holding = {c for c in factor.components if self._probabilities[c] == int(succeeds)}

        def decides(component: int) -> bool:
            others = holding - {component}
            return factor.succeeds(lambda c: (c in others) == succeeds) != succeeds

        return zeros_proved(dict(zip(factor.components, measures, strict=True)), holding, decides)

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        # A component decides for the network when it does for its factor, and all others succeed.
        successes = [each[0] for each in bounds]
        before = accumulate(successes, operator.mul, initial=ONE)
        after = list(accumulate(reversed(successes), operator.mul, initial=ONE))[-2::-1]
        birnbaum = [ZERO] * len(self._probabilities)
        for factor, own, earlier, later in zip(self._factors, bounds, before, after, strict=False):
            others = earlier * later
            for component, measure in zip(factor.components, own[2:], strict=True):
                birnbaum[component] = measure * others
        return [*in_series(bounds), *birnbaum]
