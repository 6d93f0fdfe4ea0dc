"""A sampler's figures of merit, on one network whose links fail ever more seldom."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from polyrel._checking.case import Case
from polyrel._checking.estimates import Estimate

_NETWORKS_NAME = re.compile(r"^(?:case \d+ \()?(.*), [^,]*$")  # a case's, less its probability
_FEWEST_POINTS = 3
_ROUGHEST = 0.5  # an estimated relative error cannot pass 1, so near that it shows no growth
_STEEPEST_BOUNDED = 0.2  # plain sampling has a slope of half the smallest cut, so 0.5 or more


class Merit(NamedTuple):
    """For each q, from the largest: what the engine states, and what that costs.

    Attributes
    ----------
    relative_error
        The standard error over the estimate; infinite if the estimate is 0.
    work_normalised_variance
        Its square, times the seconds that the answer took. None for answers from a file.
    bounded
        Whether the relative error stayed level while q fell; None with fewer than three values
        of q, or if it is too large to tell. That is what was seen, and no proof.
    """

    q: tuple[float, ...]
    unreliability: tuple[float, ...]
    relative_error: tuple[float, ...]
    work_normalised_variance: tuple[float, ...] | None
    bounded: bool | None

    def __str__(self) -> str:
        errors, work = self.relative_error, self.work_normalised_variance
        text = f"{errors[0]:.2g} at q = {self.q[0]:.0e}, {errors[-1]:.2g} at {self.q[-1]:.0e}"
        text += {True: ": it stays bounded", False: ": it grows", None: ""}[self.bounded]
        if work and math.isfinite(work[-1]):
            text += f". Its square times the time ends at {work[-1]:.2g} s"
        return text


def merits(runs: Iterable[tuple[Case, Estimate, float | None]]) -> dict[str, Merit]:
    """For the networks that were put at several values of q, from estimates and their seconds."""
    ladders: dict[Case, dict[float, tuple[Estimate, float | None]]] = defaultdict(dict)
    names = {}
    for case, estimate, seconds in runs:
        (p, *others) = {p for _, _, p in case.links}
        if not others and 0 < estimate.truth < 1:
            links = tuple((u, v, 1.0) for u, v, _ in case.links)
            network = replace(case, name="", links=links, node_p=None, groups=None)
            ladders[network][1 - p] = estimate, seconds
            names[network] = _NETWORKS_NAME.sub(r"\1", case.name)
    fewest = _FEWEST_POINTS if any(len(own) >= _FEWEST_POINTS for own in ladders.values()) else 2
    return {names[case]: _merit(own) for case, own in ladders.items() if len(own) >= fewest}


def _merit(by_q: dict[float, tuple[Estimate, float | None]]) -> Merit:
    q = tuple(sorted(by_q, reverse=True))
    estimates, seconds = zip(*(by_q[each] for each in q), strict=True)
    errors = tuple(each.error / each.mean if each.mean > 0 else math.inf for each in estimates)
    work = (
        None if None in seconds else tuple(e**2 * t for e, t in zip(errors, seconds, strict=True))
    )
    bounded = None
    if len(q) >= _FEWEST_POINTS and q[-1]:
        middle = (len(q) - 1) // 2
        most = max(errors[: middle + 1]) * (q[middle] / q[-1]) ** _STEEPEST_BOUNDED
        is_level = errors[-1] <= most and math.isfinite(errors[-1])
        bounded = None if is_level and errors[-1] > _ROUGHEST else is_level
    return Merit(q, tuple(each.truth for each in estimates), errors, work, bounded)
