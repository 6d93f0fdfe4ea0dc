"""Growing two minors towards each other, by samples of ever rarer events."""

import math
from collections.abc import Sequence
from itertools import count

from gmpy2 import mpq

from polyrel._minors.mending import Choice, Feed, Mending
from polyrel._minors.minor import Minor, Minors
from polyrel._minors.neighbours import Neighbours
from polyrel._minors.samples import SAMPLE_BITS, Samples
from polyrel._problem.probabilities import typical_rarity
from polyrel._problem.problem import Problem

# A typical component's chance of failing in a sample may always rise to the first, and never passes
# the second: beyond that, even a lattice falls apart.
_ALWAYS_FAILING, _MOST_FAILING = 0.15, 0.4
_MOST_FAILING_OF_ANY = 7 / 8  # the importance of a dead link asks what happens if it works
_MOST_CUT_OFF = 0.5
_MOST_BATCHES = 2000
_SECONDS_PER_BATCH, _SECONDS_PER_NEW_NODE = 4e-5, 1.5e-6  # for each node of the deletion


class Growth:
    """Two minors that agree, by and large, on all events that are more likely than 2^-`depth`.

    Samples are drawn with each probability of failure raised to a power below 1, which brings
    rare events within reach and keeps them in order. Once that would cut the terminals off more
    often than not, there are more batches of samples instead.

    The `steering` probabilities are those that are sampled. The node `beyond` stands for a part of
    the network that is not at hand: no path may lead through it.
    """

    def __init__(self, problem: Problem, steering: Sequence[mpq], beyond: int = -1) -> None:
        self._problem, self._steering = problem, steering
        neighbours = Neighbours.of(problem, without=beyond)
        self._around = (neighbours if beyond < 0 else Neighbours.of(problem)).around
        self._choice = Choice(neighbours, problem.terminals)
        pools = [problem.pooled_sources] if problem.pooled_sources else zip(problem.sources)
        self._feeds = [Feed(frozenset(sources), []) for sources in pools]
        self._seeds = count()
        self.rarity = sampled_rarity(steering)
        self._least_power = min(1, self._power_for(_MOST_FAILING))
        self.depth = self.seconds = 0.0  # the seconds so far, as estimated from counts

    @property
    def share(self) -> float:
        """Of the network's nodes, those that the deletion keeps."""
        return len(self._choice.kept) / len(self._problem.nodes)

    def minors(self, probabilities: Sequence[mpq]) -> tuple[Minor, Minor]:
        """The deletion and the contraction."""
        minors = Minors(self._problem, probabilities, self._around)
        choice, terminals = self._choice, self._problem.terminals
        return minors.deletion(choice.kept, terminals), minors.contraction(
            choice.classes, terminals
        )

    def can_reach(self, depth: float) -> bool:
        """Whether the samples for such a depth are few enough, as far as can be told by now."""
        return self._least_power * depth - SAMPLE_BITS <= math.log2(_MOST_BATCHES)

    def deepen(self, goal: float) -> None:
        """One step towards a depth, of at most half a typical failure."""
        self.depth = min(goal, max(self.depth + self.rarity / 2, self.rarity))
        power = max(SAMPLE_BITS / self.depth, self._least_power)
        steering, kept = self._steering, self._choice.kept

        def failing(component: int) -> float:
            return min(math.pow(1 - steering[component], power), _MOST_FAILING_OF_ANY)

        def mend(feed: Feed) -> float:
            before = len(kept)
            samples = Samples(self._problem, failing, next(self._seeds))
            cut_off = Mending(self._choice, samples, feed).run()
            gained = len(kept) - before
            self.seconds += len(kept) * (_SECONDS_PER_BATCH + _SECONDS_PER_NEW_NODE * gained)
            return cut_off

        batches = range(round(2 ** (power * self.depth - SAMPLE_BITS)))
        shares = [min(map(mend, self._feeds)) for _ in batches]
        if power <= min(1, self._power_for(_ALWAYS_FAILING)) and shares[-1] > _MOST_CUT_OFF:
            self._least_power = power

    def _power_for(self, failing: float) -> float:
        return -math.log2(failing) / self.rarity


def sampled_rarity(probabilities: Sequence[mpq]) -> float:
    """The depth of a typical failure, which is never taken to be likelier than not."""
    rarity = typical_rarity(probabilities)
    return max(1, rarity) if rarity < math.inf else 1
