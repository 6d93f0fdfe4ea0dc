"""The one sweep from the root down. A load says what states carry, and which are worth keeping."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import Level
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import report
from polyrel._sweeps.gates import Decision, Scheduled
from polyrel._sweeps.states import InterpretedStates, Rows, States

_SECONDS_PER_COMPILED_LEVEL = 7e-5  # what calling the kernels costs, however few the states
_LONGEST_USUAL_STATE, _LONGEST_COMPILED_STATE = 1024, 4096  # bits
_SECONDS_FOR_A_LONG_STATE = 1.0  # its kernels are slow to compile, and seldom in the cache
_BYTES_PER_DECISION = 500


class Load(ABC):
    """What each state of a level carries. At the start there are two: `CUT` and the root."""

    purpose = "the states that it must keep"  # of the memory, as a refusal puts it
    seconds_per_state = 0.0  # that kernels would save in `carry`

    @abstractmethod
    def carry(self, component: int, level: Level, children: int) -> Rows | None:
        """Move down to the next level's states. Return those to keep, `CUT` first, unless all."""

    def working_bytes(self) -> int:
        """The most memory that `carry` can take."""
        return 0

    def use_kernels(self) -> None:
        """The sweep has grown wide enough for them. No result may change."""
        return

    def report(self, done: float, total: float) -> None:
        """Say how far the sweep has come. The arguments go by the widths of the sweep before."""
        report("Sweeping", done, total)


class Factor:
    """An independent part of the network. If it is `reswept`, its decisions are kept."""

    def __init__(
        self, scheduled: Scheduled, budget: Budget, reswept: bool = False, widest: float = math.inf
    ) -> None:
        self._scheduled, self.components = scheduled, scheduled.components
        self.widest = widest  # a guess at the most states of a level, if none is dropped
        self.widths = [1] * len(self.components)  # the states of each level in the last whole sweep
        self._known: list[list[Decision]] = []
        self._coming = scheduled.levels() if reswept else None
        if reswept:
            each = _BYTES_PER_DECISION + 2 * scheduled.state_bits
            budget.require(len(self.components) * each, "its steps")

    def sweep(self, load: Load, budget: Budget) -> None:
        """Carry the load past the last level, where every state but `CUT` is a success."""
        states: States = InterpretedStates(self._scheduled.root)
        work, widths = list(accumulate(self.widths)), list[int]()
        for component, decisions, done in zip(self.components, self._levels(), work, strict=True):
            if isinstance(states, InterpretedStates) and self._worth_compiling(
                load, len(states), len(work) - len(widths)
            ):
                from polyrel._sweeps.compiled_states import CompiledStates

                states = CompiledStates(
                    states.values, self._scheduled.state_bits, self._scheduled.growth
                )
                load.use_kernels()
            budget.require(states.working_bytes() + load.working_bytes(), load.purpose)
            level = states.advance(decisions)
            kept = load.carry(component, level, len(states))
            if kept is not None and len(kept) < len(states):
                states.keep(kept)
            widths.append(len(states))
            load.report(done, work[-1])
        self.widths = widths

    def succeeds(self, works: Callable[[int], bool]) -> bool:
        """Follow one path, given whether each component of the network works."""
        state = self._scheduled.root
        for component, decisions in zip(self.components, self._levels(), strict=True):
            for decision in decisions:
                state = decision.children(state)[works(component)]
        return state != CUT

    def _levels(self) -> Iterator[list[Decision]]:
        if self._coming is None:
            yield from self._scheduled.levels()
            return
        yield from self._known
        for decisions in self._coming:
            self._known.append(decisions)
            yield decisions

    def _worth_compiling(self, load: Load, width: int, levels_left: int) -> bool:
        """Whether kernels pay, if the levels to come are as wide as this one."""
        per_level = width * (InterpretedStates.SECONDS_PER_STATE + load.seconds_per_state)
        if per_level < _SECONDS_PER_COMPILED_LEVEL:
            return False
        seconds, bits = per_level * levels_left, self._scheduled.state_bits
        is_long = seconds > _SECONDS_FOR_A_LONG_STATE
        return (
            bits <= (_LONGEST_COMPILED_STATE if is_long else _LONGEST_USUAL_STATE)
            and self._scheduled.compilable
            and worth_compiling(seconds)
        )


def renumbered(level: Level, kept: Rows, children: int) -> Level:
    """The level with its children numbered among those kept. The number after them is "dropped"."""
    numbers: NDArray[np.int32] = np.full(children, len(kept), np.int32)
    numbers[kept] = np.arange(len(kept), dtype=np.int32)
    return numbers.take(level)
