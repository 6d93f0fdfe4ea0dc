"""The question of interruptions."""

from collections.abc import Sequence
from dataclasses import dataclass

from polyrel._enclosures.bounds import UNKNOWN, ZERO, Bounds
from polyrel._ordering.supply_order import supplied_nodes
from polyrel._problem.values import Value
from polyrel._solving.questions.supply import SupplyQuestion


@dataclass(frozen=True, eq=False, kw_only=True)
class Interruptions(SupplyQuestion):
    """For each node, how often it is cut off, if the components fail with these `frequencies`.

    That is the sum of each frequency times the component's Birnbaum measure for that node.
    """

    frequencies: Sequence[Value]

    def known(self) -> list[Bounds]:
        """A node whose fate is the same whatever comes and goes is never interrupted."""
        p, moves = self.probabilities.values, self.frequencies
        sure = supplied_nodes(self.problem, lambda c: p[c] == 1 and not moves[c])
        unsure = supplied_nodes(self.problem, lambda c: p[c] > 0 or bool(moves[c])) - sure
        most = sum((UNKNOWN * each for each in moves if each), ZERO)
        return [most if node in unsure else ZERO for node in range(len(self.problem.nodes))]
