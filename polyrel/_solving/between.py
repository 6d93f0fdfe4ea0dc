"""What the routes by minors and by tiles share: putting a question to two minors."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._enclosures.bounds import ZERO, Bounds
from polyrel._minors.minor import Minor
from polyrel._problem.probabilities import Probabilities
from polyrel._solving.questions.question import Question

BITS_PER_DIGIT = math.log2(10)
FIRST_STATES = 4096  # of a sweep of a minor. With fewer, a level costs more than its states do

_DIGITS = 40
_MOST_FAILURES = 12  # at once. To cover more, a deletion would be too wide for any sweep
_MOST_PRUNED_LINKS, _MOST_PRUNED_FAILURES = 6000, 6
_HEAD_START_SECONDS = 25  # as pruning bids them, which is several times what it takes


class Solved(NamedTuple):
    minor: Minor
    loss: Bounds  # its unreliability, or its outage
    measures: Sequence[Bounds]  # for each of its components, the loss with it down less with it up


def takes_minors(question: Question) -> bool:
    """An order that the user gave is followed exactly, and a minor cannot do that."""
    order = question.settings.order
    is_free = isinstance(order, str) and order == "auto"
    return question.digits is not None and is_free and question.problem.allows(Shortcut.MINORS)


def head_start(question: Question) -> float:
    """The seconds for which pruning has the question to itself, where it is known to do well."""
    is_small = question.link_count <= _MOST_PRUNED_LINKS
    return _HEAD_START_SECONDS * (is_small and question.failures_at_once <= _MOST_PRUNED_FAILURES)


def further_depth(lacking: float, rarity: float) -> float:
    """To narrow a gap by so many bits. It falls a little more slowly than the depth rises."""
    return 1.2 * max(0, lacking) + max(1, rarity / 4)


def is_hopeless(depth: float, further: float, rarity: float) -> bool:
    """While a lower bound is still 0, there is no telling how much further it is."""
    return depth + (further if further < math.inf else 0) > _MOST_FAILURES * rarity


def probabilities_of(minor: Minor) -> Probabilities:
    return Probabilities(minor.probabilities, (), False, len(minor.problem.groups))


def loss_between(deletion: Bounds, contraction: Bounds) -> Bounds:
    """The network loses no more than its deletion, and no less than its contraction."""
    assert contraction.low <= deletion.high, "the two minors contradict each other"
    return Bounds(contraction.low, deletion.high, max(deletion.digits, contraction.digits))


def gap_between(deletion: Solved, contraction: Solved) -> Bounds:
    """It holds the measure of every component that is in neither minor."""
    return replace(deletion.loss - contraction.loss, low=ZERO.low)


def measures_between(deletion: Solved, contraction: Solved) -> dict[int, Bounds]:
    """Those of the components that are in either minor, under their numbers in the network.

    With a component down, a loss L whose measure is B becomes L + p B, and with it up L - q B.
    Each of these lies between the minors' own, and the network's measure is their difference.
    """
    gap, found = gap_between(deletion, contraction), {}
    fewer, more = (
        dict(zip(each.minor.components, each.measures, strict=True))
        for each in (deletion, contraction)
    )
    for minor in deletion.minor, contraction.minor:
        for component, probability in zip(minor.components, minor.probabilities, strict=True):
            if component not in found:
                p, q = _chances(probability, max(gap.digits, _DIGITS))
                own, other = fewer.get(component, ZERO), more.get(component, ZERO)
                least, most = other * p + own * q - gap, own * p + other * q + gap
                found[component] = replace(most, low=least.low)
    return found


@lru_cache(maxsize=64)
def _chances(p: mpq, digits: int) -> tuple[Bounds, Bounds]:
    return Bounds.exactly(p, digits), Bounds.exactly(1 - p, digits)
