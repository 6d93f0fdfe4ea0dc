"""The work on one tile. It needs nothing but the tile's surroundings, so any worker can do it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from polyrel._enclosures.bounds import Bounds
from polyrel._errors import TooLargeError
from polyrel._minors.growth import Growth
from polyrel._solving.between import BITS_PER_DIGIT
from polyrel._solving.by_pruning import by_pruning
from polyrel._solving.chooser import choose
from polyrel._solving.questions.question import Question
from polyrel._solving.questions.supply import SupplyQuestion, TileBounds

_SPARE_BITS = 1  # for solving a minor, beyond the depth
_BITS_OF_NO_DIGITS = 4  # a first sweep goes far deeper than its digits, which are only a hint


class TileTask(NamedTuple):
    question: SupplyQuestion  # about the surroundings, whose terminals are the tile
    beyond: int  # the node that stands for the rest of the network, or -1
    depth: float  # the gap between its two minors should be about 2^-depth


def solve_tile(task: TileTask) -> tuple[TileBounds, bool]:
    """The tile's bounds, and whether a greater depth is out of reach."""
    tile = _Tile(task)
    digits = max(1, round((task.depth - _BITS_OF_NO_DIGITS) / BITS_PER_DIGIT))
    return replace(task.question, digits=digits).between(tile), tile.is_spent


class _Tile:
    """A `Tile` whose minors are grown to the task's depth, or as near to it as they can be."""

    def __init__(self, task: TileTask) -> None:
        question, self._depth = task.question, task.depth
        growth = Growth(question.problem, question.steering, task.beyond)
        while growth.depth < task.depth and growth.can_reach(growth.depth + growth.rarity / 2):
            growth.deepen(task.depth)
        self.minors = growth.minors(question.probabilities.values)
        self.size, self.rarity = len(question.problem.terminals), growth.rarity
        self.is_spent = growth.depth < task.depth

    def solved(
        self, question: Question, width: Callable[[list[Bounds]], float], scale: float
    ) -> list[Bounds]:
        allowed = scale - self._depth - _SPARE_BITS
        try:
            return choose([by_pruning], question, lambda bounds: (bounds, width(bounds) - allowed))
        except TooLargeError as refusal:
            self.is_spent = True
            best: list[Bounds] = refusal.bounds
            return best
