"""The states of one level, and how the interpreter turns them into the next."""

import sys
from collections.abc import Callable
from typing import Protocol

import numpy as np

from polyrel._builders.partitions import CUT, Step
from polyrel._diagram.obdd import Level

Rule = Callable[[int, Step], tuple[int, int]]


class States(Protocol):
    """The distinct states of a level, `CUT` first."""

    def __len__(self) -> int: ...

    def working_bytes(self) -> int:
        """The most memory that `advance` can take."""

    def advance(self, step: Step) -> Level:
        """Decide one edge: become the next level's states, and return the arcs to them."""


class InterpretedStates:
    """States as Python's ints: any width, and nothing to compile."""

    SECONDS_PER_STATE = 3e-6
    _BYTES_PER_ENTRY = 150

    def __init__(self, rule: Rule, root: int) -> None:
        self._rule = rule
        self._state_bytes = sys.getsizeof(root)
        self.values = [CUT, root]

    def __len__(self) -> int:
        return len(self.values)

    def working_bytes(self) -> int:
        return 3 * len(self) * (self._state_bytes + self._BYTES_PER_ENTRY)

    def advance(self, step: Step) -> Level:
        numbers: dict[int, int] = {}
        children = [
            numbers.setdefault(child, len(numbers))
            for state in self.values
            for child in self._rule(state, step)
        ]
        self.values = list(numbers)
        return np.array(children, np.int32).reshape(-1, 2)
