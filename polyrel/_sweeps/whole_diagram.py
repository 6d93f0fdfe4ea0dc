"""The load that drops nothing, and keeps the levels."""

from collections.abc import Callable

import numpy as np

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import Level, level_bytes
from polyrel._ordering.forecast import Headway
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report
from polyrel._sweeps.sweep import Factor, Load

# From a level's component and the width below it: the bytes that are still to be taken.
Foresight = Callable[[int, int], int]


def all_levels(factor: Factor, budget: Budget, headway: Headway, ahead: Foresight) -> list[Level]:
    """The levels of the factor's diagram, refused as soon as what lies `ahead` would not fit."""
    load = Levels(budget, headway, ahead)
    factor.sweep(load, budget)
    *upper, last = load.levels
    return [*upper, (last != CUT).astype(np.int32)]


class Levels(Load):
    purpose = "its diagram"

    def __init__(self, budget: Budget, headway: Headway, ahead: Foresight) -> None:
        self._budget, self._headway, self._ahead = budget, headway, ahead
        self.levels: list[Level] = []

    def carry(self, component: int, level: Level, children: int) -> None:
        if coming := self._ahead(component, children):
            self._budget.require(coming, self.purpose)
        self.levels.append(level)
        self._budget.held += level_bytes(level)

    def report(self, done: float, total: float) -> None:
        report("Building", *self._headway.after_level(len(self.levels[-1])))
