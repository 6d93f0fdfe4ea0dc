"""The question of outages."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._ordering.two_way import Alike
from polyrel._solving.questions.supply import SupplyQuestion

_SPARE_DIGITS = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class Outages(SupplyQuestion):
    """For each node, the probability that it is cut off."""

    weightings: Sequence[Sequence[mpq]] = ()  # by which those will be summed

    @property
    def alike(self) -> Alike:
        return self.probabilities.values

    @cached_property
    def possible(self) -> set[int]:
        """The nodes that are ever supplied."""
        p = self.probabilities.values
        return supplied_nodes(self.problem, lambda component: p[component] > 0)

    def known(self) -> list[Bounds]:
        """No sweep could show that a probability is exactly 0 or 1."""
        p = self.probabilities.values
        sure = supplied_nodes(self.problem, lambda component: p[component] == 1)
        never = Bounds(ONE.low, ONE.high, (self.digits or 0) + _SPARE_DIGITS)
        return [
            ZERO if node in sure else UNKNOWN if node in self.possible else never
            for node in range(len(self.problem.nodes))
        ]
