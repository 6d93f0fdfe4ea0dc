"""The load that drops nothing, and keeps the levels."""

from collections.abc import Callable

import numpy as np

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import Level, Obdd, level_bytes
from polyrel._runtime.budget import Budget
from polyrel._sweeps.states import Rows
from polyrel._sweeps.sweep import Factor

_Forecaster = Callable[[int, int], int]  # from a component and the width below, the nodes to come


def whole_diagram(factor: Factor, value_bytes: int, budget: Budget, ahead: _Forecaster) -> Obdd:
    """The factor's diagram, refused as soon as `value_bytes` for each node would not fit."""
    load = _Levels(value_bytes, budget, ahead)
    factor.sweep(load, factor.worth_compiling(2**32), budget)
    *upper, last = load.levels
    return Obdd(tuple(factor.components), (*upper, (last != CUT).astype(np.int32)), root=1)


class _Levels:
    def __init__(self, value_bytes: int, budget: Budget, ahead: _Forecaster) -> None:
        self._value_bytes, self._budget, self._rows = value_bytes, budget, 0
        self._ahead, self._rows_ahead = ahead, 0
        self.levels: list[Level] = []

    def working_bytes(self) -> int:
        return (self._rows + self._rows_ahead) * self._value_bytes

    def carry(self, component: int, level: Level, children: int) -> Rows:
        self.levels.append(level)
        self._rows += len(level)
        self._rows_ahead = self._ahead(component, children)
        self._budget.held += level_bytes(level)
        return np.arange(children)
