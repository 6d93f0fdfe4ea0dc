"""From the answers to the questions about supply to its figures, exact or enclosed.

A weighting has an amount for each node. Its outage is the sum of each amount times the probability
that its node is cut off.
"""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, ZERO, Bounds
from polyrel._enclosures.figures import Figure, tidied
from polyrel._evaluation.algebras import weighted_sum
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._runtime.alternatives import FOR_SUPPLY, offering
from polyrel._solving.chooser import Judge
from polyrel._solving.clock import Clock
from polyrel._solving.judges import all_to_the_largest
from polyrel._solving.questions.differences import Differences
from polyrel._solving.questions.interruptions import Interruptions
from polyrel._solving.questions.outages import Outages
from polyrel._solving.questions.question import Elements, Question
from polyrel._solving.questions.supply import SupplyWork
from polyrel._solving.routes import answer
from polyrel._solving.settings import Settings
from polyrel._sweeps.tightening import excess_among

Weighting = Sequence[mpq]
Blame = Callable[[Sequence[Any]], list[Any]]  # from differences to those of the true culprits

_SPARE_DIGITS = 10


class NodeFigures(NamedTuple):
    reliability: Sequence[Figure]  # of each node
    unreliability: Sequence[Figure]
    totals: Sequence[Figure]  # the outage by each of the weightings asked for


@dataclass
class SupplyFigures:
    """It speaks in node and component numbers. Each question has the whole `time_limit`."""

    problem: Problem
    probabilities: Probabilities
    settings: Settings
    digits: int | None = None
    time_limit: float | None = None
    idle_edges: Set[int] = frozenset()
    work: SupplyWork = field(init=False)

    def __post_init__(self) -> None:
        self.work = SupplyWork(self.idle_edges)

    def outages(self, weightings: Sequence[Weighting], clock: Clock | None = None) -> NodeFigures:
        question = self._question(Outages, weightings=weightings)
        judge, exactly = partial(_enclosed_outages, question), partial(_exact_outages, weightings)
        figures: NodeFigures = self._answer(question, judge, exactly, clock)
        return figures

    def importance(self, weights: Weighting, blame: Blame | None = None) -> Sequence[Figure]:
        """For each component, the outage with it down less that with it up."""

        def judge(differences: list[Bounds]) -> tuple[Sequence[Figure], float]:
            return all_to_the_largest((blame or list)(differences), self.digits or 0)

        def exactly(found: Elements) -> list[Figure]:
            values = list(map(found.algebra.value, found.elements))
            return list(map(tidied, blame(values))) if blame else values

        figures: Sequence[Figure] = self._answer(
            self._question(Differences, weights=weights), judge, exactly
        )
        return figures

    def node_interruptions(self, frequencies: Sequence[Value]) -> Sequence[Figure]:
        """How often each node is cut off, if components fail so often."""
        figures: Sequence[Figure] = self._answer(
            self._question(Interruptions, frequencies=frequencies),
            partial(all_to_the_largest, digits=self.digits or 0),
            lambda found: list(map(found.algebra.value, found.elements)),
        )
        return figures

    def interruptions(self, weights: Weighting, frequencies: Sequence[Value]) -> Figure:
        """The weight that is cut off in a unit of time, if components fail so often."""

        def judge(differences: list[Bounds]) -> tuple[Figure, float]:
            (total,), excess = all_to_the_largest(
                [_summed(frequencies, differences)], self.digits or 0
            )
            return total, excess

        return self._answer(
            self._question(Differences, weights=weights),
            judge,
            lambda found: weighted_sum(found.algebra, frequencies, found.elements),
        )

    def __getstate__(self) -> dict[str, Any]:
        """The work can be done again, and its classes may change. A client cannot travel."""
        return vars(self) | {"work": None, "settings": self.settings._replace(client=None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def _question(self, kind: Any, **own: Any) -> Any:
        return kind(
            self.problem, self.probabilities, self.settings, self.digits, work=self.work, **own
        )

    def _answer(
        self, question: Question, judge: Judge[Any], exactly: Any, clock: Clock | None = None
    ) -> Any:
        with offering(FOR_SUPPLY):
            return answer(question, judge, clock or Clock(self.time_limit), exactly)


def _exact_outages(weightings: Sequence[Weighting], found: Elements) -> NodeFigures:
    algebra, cut_off = found
    return NodeFigures(
        [algebra.value(1 - each) for each in cut_off],
        [algebra.value(each) for each in cut_off],
        [weighted_sum(algebra, weights, cut_off) for weights in weightings],
    )


def _enclosed_outages(question: Outages, cut_off: list[Bounds]) -> tuple[NodeFigures, float]:
    digits = question.digits or 0
    # Nodes that nothing can reach would otherwise cost all the others their digits.
    possible = [cut_off[node] for node in question.possible]
    totals = [_summed(weights, cut_off) for weights in question.weightings]
    # A reliability shows as many decimal places as the largest unreliability does.
    places = digits - max((each.high for each in possible), default=ONE.high).adjusted()
    one = Bounds.exactly(1, digits + _SPARE_DIGITS)
    figures = NodeFigures(
        [(one - each).enclosure(places) for each in cut_off],
        [each.enclosure(digits) for each in cut_off],
        [each.enclosure(digits) for each in totals],
    )
    return figures, max(excess_among(each, digits) for each in [possible, *zip(totals)])


def _summed(weights: Sequence[Value], bounds: Sequence[Bounds]) -> Bounds:
    return sum((each * w for w, each in zip(weights, bounds, strict=True) if w), ZERO)
