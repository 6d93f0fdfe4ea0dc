"""The states of one level, and how the interpreter turns them into the next."""

import sys
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from polyrel._criteria.rules import CUT
from polyrel._diagram.obdd import Level
from polyrel._sweeps.gates import Decision

Rows = NDArray[np.intp]  # some of the states of a level, in order


class States(Protocol):
    """The distinct states of a level, `CUT` first."""

    def __len__(self) -> int: ...

    def working_bytes(self) -> int:
        """The most memory that `advance` can take."""

    def advance(self, decisions: Sequence[Decision]) -> Level:
        """Become the next level's states, and return the arcs to them.

        All but one of the decisions are of perfect links, so they give each state one child.
        """

    def keep(self, rows: Rows) -> None:
        """Drop all the other states."""


class InterpretedStates:
    """States as Python's ints: any width, and nothing to compile."""

    SECONDS_PER_STATE = 3e-6
    _BYTES_PER_ENTRY = 150
    _WIDEST_REMEMBERED = 128
    _MOST_REMEMBERED = 512

    def __init__(self, root: int) -> None:
        self.values: tuple[int, ...] = (CUT, root)
        self._known: dict[object, tuple[Level, tuple[int, ...]]] = {}

    def __len__(self) -> int:
        return len(self.values)

    def working_bytes(self) -> int:
        return 3 * len(self) * (sys.getsizeof(self.values[-1]) + self._BYTES_PER_ENTRY)

    def advance(self, decisions: Sequence[Decision]) -> Level:
        # A long, thin network goes through the same few levels again and again.
        key = *decisions, self.values
        found = self._known.get(key) or self._following(decisions)
        if len(self) <= self._WIDEST_REMEMBERED and len(self._known) < self._MOST_REMEMBERED:
            self._known[key] = found
        level, self.values = found
        return level

    def keep(self, rows: Rows) -> None:
        self.values = tuple(map(self.values.__getitem__, rows.tolist()))

    def _following(self, decisions: Sequence[Decision]) -> tuple[Level, tuple[int, ...]]:
        states: Sequence[int] = self.values
        for decision in decisions:
            rule, step, gate = decision
            if decision.is_perfect:
                children = {state: decision.children(state)[0] for state in set(states)}
                states = [children[state] for state in states]
            elif gate:
                states = [child for state in states for child in decision.children(state)]
            else:
                states = [child for state in states for child in rule(state, step)]
        numbers: dict[int, int] = {}
        level = [numbers.setdefault(state, len(numbers)) for state in states]
        return np.array(level, np.int32).reshape(-1, 2), tuple(numbers)
