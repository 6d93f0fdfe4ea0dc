"""Proved lower bounds on the loss of many choices at once.

A *branch* is the choices that hold some candidates that are built, and any of some that are free.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from gmpy2 import mpq

from polyrel._design.choices import Choice
from polyrel._evaluation.double_walks import Floats
from polyrel._evaluation.rounding import slack

_CELLS, _CELLS_PER_CANDIDATE = 1024, 16


class Floor(NamedTuple):
    """No choice of a branch loses less than `least`, nor than `base` less the `gains` of the free
    candidates that it holds.
    """

    base: mpq
    gains: Floats  # of every candidate, in shares of `Model.scale`
    least: mpq
    own: mpq  # a lower bound for the choice that adds nothing
    final: bool = False  # whether it is proved that to add more cannot lower the loss
    # If what is built cannot work yet, the gains say little. These then steer: about what it would
    # lose to leave out each candidate, were all the others built.
    needs: Floats | None = None
    hint: Any = None  # for the model's own use, in the branches below


class Model(Protocol):
    """Something far quicker to ask than the loss itself, and never above it."""

    scale: mpq  # the loss if nothing works

    def floor(self, built: Choice, free: Choice, room: int, hint: Any) -> Floor:
        """The branch's floor. It may be sharpest for the choices that add at most `room`."""

    def single_gains(self, built: Choice) -> Floats:
        """About what each candidate would gain if it alone were added. This only steers."""


class Knapsack:
    """For any room up to `most`, a proved bound on the sum of the gains that fit in it.

    Where costs have many digits they are rounded down, which only lets more fit.
    """

    def __init__(self, free: Choice, gains: Floats, costs: Sequence[int], most: int) -> None:
        self._most = min(most, sum(costs[each] for each in free))
        self._cell = self._most // (_CELLS + _CELLS_PER_CANDIDATE * len(free)) + 1
        best = np.zeros(self._most // self._cell + 1)
        for each in free:
            if (size := costs[each] // self._cell) < len(best):
                np.maximum(best[size:], best[: len(best) - size] + gains[each], out=best[size:])
        self._best: list[float] = (best * (1 + slack(len(free)))).tolist()

    def gain(self, room: int) -> float:
        return self._best[min(room, self._most) // self._cell]


def least_loss(floor: Floor, scale: mpq, free: Choice, costs: Sequence[int], room: int) -> mpq:
    """A lower bound for the choices that add some of the `free` candidates, for at most `room`."""
    gain = Knapsack(free, floor.gains, costs, room).gain(room)
    return max(floor.least, floor.base - scale * mpq(gain))
