"""Growing two minors towards each other, by samples of ever rarer events."""

import math
import statistics
from collections.abc import Sequence
from itertools import count

from gmpy2 import mpq

from polyrel._minors.mending import Choice, Mending
from polyrel._minors.minor import Minor, Minors
from polyrel._minors.neighbours import Neighbours
from polyrel._minors.samples import SAMPLE_BITS, Samples
from polyrel._problem.problem import Problem

_MOST_FAILING = 0.4  # for a typical component. Beyond this, even a lattice falls apart
_MOST_CUT_OFF = 0.5


class Growth:
    """Two minors that agree, by and large, on all events that are more likely than 2^-`depth`.

    Samples are drawn with each probability of failure raised to a power below 1, which brings
    rare events within reach and keeps them in order. Once that would cut the terminals off more
    often than not, there are more samples instead.

    The `steering` probabilities are those that are sampled. The node `beyond` stands for a part of
    the network that is not at hand: no path may lead through it.
    """

    def __init__(self, problem: Problem, steering: Sequence[mpq], beyond: int = -1) -> None:
        self._problem, self._steering = problem, steering
        neighbours = Neighbours.of(problem, without=beyond)
        self._around = (neighbours if beyond < 0 else Neighbours.of(problem)).around
        self._choice = Choice(neighbours, problem.terminals)
        self._seeds = count()
        self.rarity = typical_rarity(steering)
        self._least_power = min(1, -math.log2(_MOST_FAILING) / self.rarity)
        self.depth = 0.0

    def minors(self, probabilities: Sequence[mpq]) -> tuple[Minor, Minor]:
        """The deletion and the contraction."""
        minors = Minors(self._problem, probabilities, self._around)
        choice, terminals = self._choice, self._problem.terminals
        return minors.deletion(choice.kept, terminals), minors.contraction(
            choice.classes, terminals
        )

    def deepen(self) -> None:
        """By half a typical failure."""
        self.depth = self.depth + self.rarity / 2 if self.depth else self.rarity
        power = max(SAMPLE_BITS / self.depth, self._least_power)
        problem, steering, pooled = self._problem, self._steering, self._problem.pooled_sources
        for _ in range(round(2 ** (power * self.depth - SAMPLE_BITS))):
            samples = Samples(problem, lambda c: float(1 - steering[c]) ** power, next(self._seeds))
            cut_off = min(
                Mending(self._choice, samples, sources).run()
                for sources in ([pooled] if pooled else [{each} for each in problem.sources])
            )
        if power <= 1 and cut_off > _MOST_CUT_OFF:
            self._least_power = power


def typical_rarity(probabilities: Sequence[mpq]) -> float:
    """The median of -log2 q, among the components that may or may not fail."""
    some = probabilities[:: 1 + len(probabilities) // 1000]
    return statistics.median(
        [-math.log2(max(float(1 - p), 1e-300)) for p in some if 0 < p < 1] or [1]
    )
