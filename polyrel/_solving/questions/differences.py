"""The question of differences."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from polyrel._enclosures.bounds import UNKNOWN, Bounds
from polyrel._solving.questions.supply import SupplyQuestion


@dataclass(frozen=True, eq=False, kw_only=True)
class Differences(SupplyQuestion):
    """For each component, the outage with it down less that with it up.

    The outage is the sum of each node's weight times the probability that it is cut off.
    """

    weights: Sequence[mpq]
    with_outage: bool = False  # whether bounds on the outage itself follow the others

    def known(self) -> list[Bounds]:
        count = self.problem.component_count + self.with_outage
        return [UNKNOWN * sum(self.weights, mpq(0))] * count
