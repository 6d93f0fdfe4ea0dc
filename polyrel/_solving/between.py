"""What the routes by minors and by tiles share: putting a question to two minors."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._enclosures.bounds import ZERO, Bounds, log2
from polyrel._minors.minor import Minor
from polyrel._problem.probabilities import Probabilities

BITS_PER_DIGIT = math.log2(10)
FIRST_STATES = 4096  # of a sweep of a minor. With fewer, a level costs more than its states do

_DIGITS = 40
_MOST_FAILURES = 12  # at once. To cover more, a deletion would be too wide for any sweep


class Solved(NamedTuple):
    minor: Minor
    loss: Bounds  # its unreliability, or its outage
    measures: Sequence[Bounds]  # for each of its components, the loss with it down less with it up


def further_depth(lacking: float, rarity: float) -> float:
    """How much deeper minors must grow to narrow their gap by `lacking` bits.

    A *depth* d means that failures of probability about 2^-d are covered, and `rarity` is that of
    one typical failure. The gap falls a little more slowly than the depth rises.
    """
    return 1.2 * max(0, lacking) + max(1, rarity / 4)


def is_hopeless(depth: float, further: float, rarity: float) -> bool:
    """Whether to go `further` would take too many failures at once.

    While a lower bound is still 0, `further` is infinite, and only the depth itself counts.
    """
    return depth + (further if further < math.inf else 0) > _MOST_FAILURES * rarity


def widest(bounds: Sequence[Bounds]) -> float:
    """The base-2 logarithm of the largest width."""
    return log2(max(each.width for each in bounds))


def probabilities_of(minor: Minor) -> Probabilities:
    return Probabilities(minor.probabilities, (), False, len(minor.problem.groups))


def loss_between(deletion: Bounds, contraction: Bounds) -> Bounds:
    """The network loses no more than its deletion, and no less than its contraction."""
    assert contraction.low <= deletion.high, "the two minors contradict each other"
    return Bounds(contraction.low, deletion.high, max(deletion.digits, contraction.digits))


def gap_between(deletion: Solved, contraction: Solved) -> Bounds:
    """From 0 to the difference of their losses, which bounds the measure of any other component."""
    return replace(deletion.loss - contraction.loss, low=ZERO.low)


def measures_between(deletion: Solved, contraction: Solved) -> dict[int, Bounds]:
    """The measures of the components in either minor, under their numbers in the network.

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
