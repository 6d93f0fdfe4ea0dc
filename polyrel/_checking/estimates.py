"""Tests of estimates of 1 - R that come with their standard errors: each alone, and all together.

An estimator of a rare event is skewed. A run that misses the few samples which matter is too low,
and so is its error. So an estimate is accused of being low only if it claims to be precise, each
deviation is the smaller of that on the plain and on the logarithmic scale, and no single case
counts for much in a joint test. These are statistics in floats, and no proofs.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._checking.answers import Verdict

# Relative errors, as the engine states them. Plain sampling needs 16 and 100 hits for them.
_INFORMATIVE, _PRECISE = 0.25, 0.1
_ROUNDING = 1e-9  # the least relative error that an estimate is held to
_SURPRISE = 1e-6  # "never" is wrong for what is as sure as this to happen, and likewise "always"
_MOST_ALONE, _MOST_COUNTED, _MOST_TOGETHER = 6, 3, 5  # standard errors
_SKEW = 2  # the mean deviation that skew can explain, over the relative error
_SPARE_VARIANCE, _SPREAD_OF_SQUARES = 1.5, 1.4
_DECADES_PER_BAND, _LAST_BAND = 3, 5


class Estimate(NamedTuple):
    mean: float
    error: float
    truth: float

    @classmethod
    def of(cls, mean: mpq, error: mpq, truth: mpq) -> "Estimate":
        return cls(*(float(max(-1, min(each, 10**100))) for each in (mean, error, truth)))

    @property
    def relative_error(self) -> float:
        """As stated; of R where that is the smaller. It is infinite for "never" and "always"."""
        size = min(self.mean, abs(1 - self.mean))
        return self.error / size if size > 0 else math.inf

    @property
    def is_exact(self) -> bool:
        return self.error <= _ROUNDING * self.truth >= abs(self.mean - self.truth)

    @property
    def is_informative(self) -> bool:
        return self.is_exact or self.relative_error <= _INFORMATIVE

    @property
    def deviation(self) -> float:
        """From the truth, in standard errors."""
        mean, truth, error = self.mean, self.truth, max(self.error, _ROUNDING * abs(self.mean))
        if not error:
            return -1.0  # "never" says no more than that it is low
        sides = ((mean, truth), (1 - mean, 1 - truth))
        gaps = [abs(x * math.log(x / y)) for x, y in sides if 0 < x < y]
        return math.copysign(min([abs(mean - truth), *gaps]) / error, mean - truth)

    @property
    def band(self) -> int:
        """0 for a truth from 1e-3 up, 1 for one from 1e-6, and so on."""
        return min(int(-math.log10(self.truth)) // _DECADES_PER_BAND, _LAST_BAND)

    def verdict(self) -> tuple[Verdict, str]:
        mean, truth = self.mean, self.truth
        if self.is_exact:
            return "right", "it is exact"
        if mean in (0, 1) and not self.error:
            is_absurd = abs(mean - truth) > 1 - _SURPRISE
            return "wrong" if is_absurd else "uninformative", "it saw only one outcome"
        why = f"off by {abs(self.deviation):.1f} standard errors"
        if abs(self.deviation) <= _MOST_ALONE:
            return "right" if self.is_informative else "uninformative", why
        overstates = min(mean, 1 - mean) > min(truth, 1 - truth) and self.is_informative
        return "wrong" if overstates or self.relative_error <= _PRECISE else "uninformative", why


def joint_faults(estimates: Sequence[Estimate]) -> Iterator[str]:
    """Bias, and errors that are too small, in all the cases or else in one band of rarity."""
    usable = [each for each in estimates if 0 < each.truth <= 1 / 2 and not each.is_exact]
    bands = [(band, own) for band, own in _by_band(usable) if any(e.is_informative for e in own)]
    groups = [("in all", [each for _, own in bands for each in own])]
    groups += [(f"where 1 - R is {_range(band, band)}", own) for band, own in bands]
    for test in (_bias, _understated):
        faults = ((where, test(own)) for where, own in groups)
        overall, *local = (fault and f"{where}, {fault}" for where, fault in faults)
        is_local = any(local) and not (overall and all(local))
        yield from filter(None, local if is_local else [overall])


def silent_ranges(estimates: Sequence[Estimate]) -> list[str]:
    """The ranges of 1 - R in which there were cases, but no estimate told anything."""
    bands = _by_band([each for each in estimates if 0 < each.truth < 1])
    ranges = []
    for is_heard, run in groupby(bands, lambda band: any(each.is_informative for each in band[1])):
        if not is_heard:
            numbers = [band for band, _ in run]
            ranges.append(_range(numbers[0], numbers[-1]))
    return ranges


def spread(estimates: Sequence[Estimate]) -> float | None:
    """The root mean square of the deviations, which is near 1 if the errors are honest."""
    squares = [each.deviation**2 for each in estimates if _shows_spread(each)]
    return math.sqrt(sum(squares) / len(squares)) if squares else None


def _bias(estimates: Sequence[Estimate]) -> str | None:
    """The precise estimates are more often the high ones, so only a test for low ones may pick."""
    informative = [each for each in estimates if each.is_informative]
    scores = {
        "high": [_counted(each) for each in estimates],
        "low": [-_counted(each) - _SKEW * each.relative_error for each in informative],
    }
    for way, own in scores.items():
        if sum(own) > _MOST_TOGETHER * math.sqrt(len(own)):
            ratios = sorted(each.mean / each.truth for each in informative)
            median = ratios[len(ratios) // 2]
            return f"the estimates are too {way}: the median is {median:.3g} times the truth"
    return None


def _understated(estimates: Sequence[Estimate]) -> str | None:
    if not (squares := [_counted(each) ** 2 for each in estimates if _shows_spread(each)]):
        return None
    most = _SPARE_VARIANCE + _MOST_TOGETHER * _SPREAD_OF_SQUARES / math.sqrt(len(squares))
    if sum(squares) <= most * len(squares):
        return None
    return f"the estimates stray {spread(estimates):.2g} times as far as their errors say"


def _shows_spread(each: Estimate) -> bool:
    """Being precise beside the truth too keeps out those that are picked for being high."""
    return each.is_informative and not each.is_exact and each.error <= _INFORMATIVE * each.truth


def _counted(each: Estimate) -> float:
    return max(-_MOST_COUNTED, min(each.deviation, _MOST_COUNTED))


def _by_band(estimates: Sequence[Estimate]) -> list[tuple[int, list[Estimate]]]:
    ordered = sorted(estimates, key=lambda each: each.band)
    return [(band, list(own)) for band, own in groupby(ordered, lambda each: each.band)]


def _range(first: int, last: int) -> str:
    top, bottom = (f"1e-{_DECADES_PER_BAND * band}" for band in (first, last + 1))
    if last == _LAST_BAND:
        return f"below {top}" if first else "of any size"
    return f"between {bottom} and {top}" if first else f"above {bottom}"
