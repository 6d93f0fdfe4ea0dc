"""Bounds from the diagram in which the terminal is selected on the way down."""

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeVar

from gmpy2 import mpq

from polyrel._enclosures.bounds import Bounds
from polyrel._runtime.budget import Budget
from polyrel._sweeps.pruned_diagram import PrunedDiagram, steering_for
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning

_Answer = TypeVar("_Answer")


class SupplyGoal(Generic[_Answer]):
    """For the one factor of some `SupplyLevels`, in which nodes are selected by these `shares`.

    `conclude` gets the Birnbaum measure of each of the `wanted` levels. It makes the answer, and
    says by how many bits that is too wide.
    """

    def __init__(
        self,
        levels: SupplyLevels,
        probabilities: Sequence[mpq],
        shares: Mapping[int, mpq],
        conclude: Callable[[list[Bounds]], tuple[_Answer, float]],
        digits: int,
        budget: Budget,
    ) -> None:
        self._probabilities = levels.probabilities(probabilities, shares)
        self._wanted = list((levels.components if shares else levels.selectors).values())
        even = dict.fromkeys(levels.selectors, mpq(1, 2 * len(levels.selectors)))
        halved = {node: share / 2 for node, share in shares.items()}
        self._steering = levels.probabilities(steering_for(probabilities), halved or even)
        self._conclude, self.digits, self._budget = conclude, digits, budget

    def bound_count(self, factor: Factor) -> int:
        return 1 + len(self._wanted)

    def sweep(self, factor: Factor, pruning: Pruning) -> Swept:
        diagram = PrunedDiagram(factor, self._steering, pruning, self._budget)
        works, _, *birnbaum = diagram.bounds(self._probabilities)
        return Swept([works, *(birnbaum[level] for level in self._wanted)], diagram.crowded)

    def judge(self, bounds: Sequence[list[Bounds]]) -> tuple[_Answer, float]:
        return self._conclude(bounds[0][1:])
