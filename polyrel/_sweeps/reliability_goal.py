"""Enclosures of R and 1 - R at any width."""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds
from polyrel._problem.probabilities import denominator_bits
from polyrel._runtime.budget import Budget
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning, Weights


class ReliabilityGoal:
    """A factor's bounds are on its success and on its failure."""

    walks = 1

    def __init__(self, probabilities: Sequence[mpq], monotone: bool = True) -> None:
        self._probabilities, self._monotone = probabilities, monotone

    def known(self, factor: Factor) -> list[Bounds]:
        return [UNKNOWN, UNKNOWN]

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        weights = Weights(self._probabilities, pruning)
        factor.sweep(weights, budget)
        numbers = weights.numbers
        success, failure = weights.outcome()
        bounds = [numbers.bounds(success, failure), numbers.bounds(failure, success)]
        bounds = if_certain(factor, self._probabilities, bounds, self._monotone)
        return Swept(bounds, weights.crowded)

    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]:
        return list(in_series(bounds))


def if_certain(
    factor: Factor, p: Sequence[mpq], bounds: list[Bounds], monotone: bool
) -> list[Bounds]:
    """The bounds, the first two made exact if the factor surely succeeds or surely fails.

    If a component that works never does harm, one path shows that. Otherwise the sweeps must come
    below the least probability that any one state of the components has.
    """
    success, failure, *others = bounds
    zero, one = (Bounds.exactly(number, success.digits) for number in (0, 1))
    if not monotone:
        grain = denominator_bits(p[component] for component in factor.components)
        if not failure.zero_below(grain).high:
            return [one, zero, *others]
        return bounds if success.zero_below(grain).high else [zero, one, *others]
    if not failure.low and factor.succeeds(lambda component: p[component] == 1):
        return [one, zero, *others]
    if not success.low and not factor.succeeds(lambda component: p[component] > 0):
        return [zero, one, *others]
    return bounds


def in_series(bounds: Iterable[list[Bounds]]) -> tuple[Bounds, Bounds]:
    """R and 1 - R of the network. The second is a sum, so that it keeps its digits near p = 1."""
    works, fails = ONE, ZERO
    for factor_works, factor_fails, *_ in bounds:
        works, fails = works * factor_works, fails + works * factor_fails
    fails &= UNKNOWN
    return works & (1 - fails), fails & (1 - works)
