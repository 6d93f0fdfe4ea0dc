"""What is proved of a case's reliability: its exact value, or two bounds on it."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._api.enclosures import certified_reliability
from polyrel._enclosures.enclosure import Certified
from polyrel._errors import TooLargeError
from polyrel._ordering.cost import estimate
from polyrel._ordering.plan import make_plan
from polyrel._ordering.search import Aim
from polyrel._polynomial.display import write_figure

DOUBLE_DIGITS = 17
USUAL_SECONDS = 60.0  # for the bounds on one case

_DIGITS = (4, 9, 13, 18, 25)
# An exact value has 53 bits for each edge, at every node of the diagram.
_EDGES_ALWAYS_EXACT = 45
_MOST_EXACT_EDGES = 500
_MOST_EXACT_NODES = 1e6


class Truth(NamedTuple):
    """Bounds on a probability, which are equal if it is known exactly."""

    low: mpq
    high: mpq

    @classmethod
    def of(cls, proved: Certified) -> "Truth":
        """Near 1, the bounds on 1 - R say far more than those on R."""
        works, fails = (cls(*each._as_rationals()) for each in proved)
        return cls(max(works.low, 1 - fails.high), min(works.high, 1 - fails.low))

    @property
    def complement(self) -> "Truth":
        return Truth(1 - self.high, 1 - self.low)

    def nearest(self, value: mpq) -> mpq:
        return min(max(value, self.low), self.high)

    def __str__(self) -> str:
        low, high = (write_figure(end, DOUBLE_DIGITS) for end in self)
        return low if low == high else f"between {low} and {high}"


def is_exact_value_in_reach(question: Mapping[str, Any]) -> bool:
    """Whether `polyrel.reliability` answers these arguments within seconds."""
    edges = len(question["p"])
    if not _EDGES_ALWAYS_EXACT < edges <= _MOST_EXACT_EDGES:
        return edges <= _EDGES_ALWAYS_EXACT
    problem = Arguments.of(question).problem
    parts = make_plan(problem, "auto", Aim(pruned=True)).parts or ()
    return sum(estimate(part, problem).nodes for part in parts) <= _MOST_EXACT_NODES


def enclosures(
    question: Mapping[str, Any], time_limit: float | None, digits: Sequence[int] = _DIGITS
) -> Iterator[Certified]:
    """Ever more digits, until time or memory ends. The best that was proved by then comes last."""
    deadline = time.monotonic() + (time_limit or math.inf)
    for wanted in digits:
        try:
            yield certified_reliability(**question, digits=wanted, time_limit=time_limit)
        except TooLargeError as error:
            if error.bounds:
                yield error.bounds
            return
        if (time_limit := deadline - time.monotonic()) <= 0:
            return
