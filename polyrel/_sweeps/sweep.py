"""The one sweep from the root down. A load says what states carry, and which are worth keeping."""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import Level
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import report
from polyrel._sweeps.schedules import Scheduled
from polyrel._sweeps.states import InterpretedStates, Rows, States

_NARROWEST_COMPILED = 8  # below this, calling the kernels costs more than they save
_LONGEST_COMPILED_STATE = 4096  # bits
_SECONDS_PER_INTERPRETED_STATE = 8e-6
_PURPOSE = "the states that it must keep"


class Load(Protocol):
    """What each state of a level carries. At the start there are two: `CUT` and the root."""

    def working_bytes(self) -> int:
        """The most memory that `carry` can take."""

    def carry(self, component: int, level: Level, children: int) -> Rows:
        """Move down to the next level's states, and return those to keep, `CUT` first."""


class Factor:
    """An independent part of the network, with its steps worked out for any number of sweeps."""

    def __init__(self, scheduled: Scheduled, budget: Budget, widest: float = math.inf) -> None:
        self.components = scheduled.components
        self.widest = widest  # a guess at the most states of a level, if none is dropped
        self._root, self._state_bits = scheduled.schedule.root, scheduled.schedule.state_bits
        budget.require(len(self.components) * (500 + 2 * self._state_bits), "its steps")
        self._steps = list(scheduled.schedule.steps())
        self.widths = [1] * len(self._steps)  # the states of each level in the last whole sweep

    def worth_compiling(self, most_states: int) -> bool:
        """Whether kernels pay, if no level keeps more than so many states."""
        width = min(most_states, 2 ** (min(self._state_bits, 100) // 4))
        return (
            width >= _NARROWEST_COMPILED
            and self._state_bits <= _LONGEST_COMPILED_STATE
            and worth_compiling(width * len(self._steps) * _SECONDS_PER_INTERPRETED_STATE)
        )

    def sweep(self, load: Load, compiled: bool, budget: Budget) -> None:
        """Carry the load past the last level, where every state but `CUT` is a success."""
        states: States = InterpretedStates(self._root)
        if compiled:
            from polyrel._sweeps.compiled_states import CompiledStates

            states = CompiledStates((CUT, self._root), self._state_bits)
        work, widths = list(accumulate(self.widths)), []
        for component, (rule, step), done in zip(self.components, self._steps, work, strict=True):
            budget.require(states.working_bytes() + load.working_bytes(), _PURPOSE)
            level = states.advance(rule, step)
            kept = load.carry(component, level, len(states))
            if len(kept) < len(states):
                states.keep(kept)
            widths.append(len(kept))
            report("Sweeping", done, work[-1])
        self.widths = widths

    def succeeds(self, works: Callable[[int], bool]) -> bool:
        """Follow one path, given whether each component of the network works."""
        state = self._root
        for component, (rule, step) in zip(self.components, self._steps, strict=True):
            state = rule(state, step)[works(component)]
        return state != CUT


def renumbered(level: Level, kept: Rows, children: int) -> Level:
    """The level with its children numbered among those kept. The number after them is "dropped"."""
    numbers: NDArray[np.int32] = np.full(children, len(kept), np.int32)
    numbers[kept] = np.arange(len(kept), dtype=np.int32)
    return numbers.take(level)
