"""From the answers to the questions about supply to its figures, exact or enclosed.

A weighting has an amount for each node. Its outage is the sum of each amount times the probability
that its node is cut off.
"""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any

from gmpy2 import mpq

from polyrel._enclosures.bounds import Bounds, weighted_bounds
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
from polyrel._solving.questions.outages import NodeFigures, Outages
from polyrel._solving.questions.question import Elements, Question
from polyrel._solving.questions.supply import SupplyQuestion, SupplyWork
from polyrel._solving.routes import answer
from polyrel._solving.settings import Settings

Weighting = Sequence[mpq]
Blame = Callable[[Sequence[Any]], list[Any]]  # from differences to those of the true culprits


@dataclass
class SupplyFigures:
    """Puts the questions about one supply, by node numbers. Each has the whole `time_limit`."""

    problem: Problem
    probabilities: Probabilities
    settings: Settings
    digits: int | None = None
    time_limit: float | None = None
    idle_edges: Set[int] = frozenset()
    work: SupplyWork = field(init=False)

    def __post_init__(self) -> None:
        self.work = SupplyWork(self.idle_edges)

    def ask(self, kind: type[SupplyQuestion], clock: Clock | None = None, **own: Any) -> Any:
        """The figures of a question of this kind, which has these fields of its `own`."""
        question = self._question(kind, **own)
        return self._answer(question, question.enclosed, question.exact_figures, clock)

    def with_digits(self, digits: int) -> "SupplyFigures":
        """The figures of the same supply to other digits. The two share their orders."""
        other = replace(self, digits=digits)
        other.work = self.work
        return other

    def outages(self, weightings: Sequence[Weighting], clock: Clock | None = None) -> NodeFigures:
        figures: NodeFigures = self.ask(Outages, clock, weightings=weightings)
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

    def interruptions(self, weights: Weighting, frequencies: Sequence[Value]) -> Figure:
        """The weight that is cut off in a unit of time, if components fail so often."""

        def judge(differences: list[Bounds]) -> tuple[Figure, float]:
            (total,), excess = all_to_the_largest(
                [weighted_bounds(frequencies, differences)], self.digits or 0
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
