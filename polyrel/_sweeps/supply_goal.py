"""Bounds from the diagram in which the terminal is selected on the way down. It is one factor."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._runtime.budget import Budget
from polyrel._sweeps.pruned_diagram import PrunedDiagram, steering_for
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Swept
from polyrel._sweeps.weights import Pruning


class SelectingGoal(ABC):
    """The Birnbaum measures of the `wanted` levels, if nodes are selected by these `shares`.

    `wanted` has a level for each of some nodes or components, and `_measures` keeps those keys.
    """

    walks = 3

    def __init__(
        self,
        levels: SupplyLevels,
        probabilities: Sequence[mpq],
        shares: Mapping[int, mpq],
        wanted: Mapping[int, int],
    ) -> None:
        self._probabilities, self._wanted = levels.probabilities(probabilities, shares), wanted
        even = {node: mpq(1, 2 * len(levels.selectors)) for node in levels.selectors}
        halved = {node: share / 2 for node, share in shares.items()}
        self._steering = levels.probabilities(steering_for(probabilities), halved or even)

    def known(self, factor: Factor) -> list[Bounds]:
        return [UNKNOWN] * (1 + len(self._wanted))

    def sweep(self, factor: Factor, pruning: Pruning, budget: Budget) -> Swept:
        diagram = PrunedDiagram(factor, self._steering, pruning, budget)
        works, _, *birnbaum = diagram.bounds(self._probabilities)
        return Swept(
            [works, *(birnbaum[level] for level in self._wanted.values())], diagram.crowded
        )

    @abstractmethod
    def combined(self, bounds: Sequence[list[Bounds]]) -> list[Bounds]: ...

    def _measures(self, bounds: Sequence[list[Bounds]]) -> dict[int, Bounds]:
        return dict(zip(self._wanted, bounds[0][1:], strict=True)) if bounds else {}
