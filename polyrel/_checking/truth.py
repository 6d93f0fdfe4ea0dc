"""What is proved of a case's figures: their exact values, or two bounds on each."""

import math
import time
from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._api.enclosures import certified_importance, certified_reliability
from polyrel._api.supply import supply
from polyrel._enclosures.enclosure import Certified, Enclosure
from polyrel._errors import TooLargeError
from polyrel._ordering.cost import estimate
from polyrel._ordering.plan import make_plan
from polyrel._ordering.search import Aim
from polyrel._polynomial.display import write_figure

Question: TypeAlias = Literal["reliability", "supply", "birnbaum"]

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
    problem = Arguments.given(**question).problem
    parts = make_plan(problem, "auto", Aim(pruned=True)).parts or ()
    return sum(estimate(part, problem).nodes for part in parts) <= _MOST_EXACT_NODES


def enclosures(
    question: Question, arguments: Mapping[str, Any], time_limit: float, most_digits: float
) -> Iterator[list[Truth]]:
    """Ever more digits, until time or memory ends. The best that was proved by then comes last."""
    deadline = time.monotonic() + (time_limit or math.inf)
    for digits in _DIGITS:
        if found := proved(question, arguments, digits, time_limit):
            yield found.truths
        if not (found and found.is_whole) or digits >= most_digits:
            return
        if time_limit and (time_limit := deadline - time.monotonic()) <= 0:
            return


class Proved(NamedTuple):
    enclosures: list[Certified] | list[Enclosure]  # for each figure
    is_whole: bool  # whether they have all the digits that were wanted

    @property
    def truths(self) -> list[Truth]:
        return [
            Truth.of(each) if isinstance(each, Certified) else Truth(*each._as_rationals())
            for each in self.enclosures
        ]


def proved(
    question: Question, arguments: Mapping[str, Any], digits: int, time_limit: float
) -> Proved | None:
    asked = {**arguments, "digits": digits, "time_limit": time_limit}
    found: Any
    try:
        if question == "supply":
            del asked["terminals"]
        find: Any = {"reliability": certified_reliability, "supply": supply}
        found, is_whole = find.get(question, certified_importance)(**asked), True
    except TooLargeError as error:
        found, is_whole = error.bounds, False
    if not found:
        return None
    if question == "supply":
        both = zip(found.reliability.values(), found.unreliability.values(), strict=True)
        return Proved([Certified(*each) for each in both], is_whole)
    return Proved(
        [found] if question == "reliability" else [found[e] for e in asked["p"]], is_whole
    )
