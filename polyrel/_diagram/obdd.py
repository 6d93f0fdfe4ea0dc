"""The arrays behind every diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

# Row i holds the two children of node i, as row numbers in the next level.
Level = NDArray[np.int32]

LOW, HIGH = 0, 1  # the columns: the component fails, it works
FALSE = 0  # row 0 of every level, both of whose children are 0
_ARRAY_OVERHEAD = 250


@dataclass(frozen=True, eq=False)
class Obdd:
    """An ordered binary decision diagram in which no arc skips a level.

    Level k decides component ``order[k]``. Below the last level, row 0 is false and row 1 is true.
    A node whose children are equal only passes it by, and is no node of the reduced OBDD.
    """

    order: tuple[int, ...]
    levels: tuple[Level, ...]
    root: int  # row 1 of the first level, or FALSE

    @classmethod
    def false(cls, order: tuple[int, ...]) -> "Obdd":
        return cls(order, (passing_level(1),) * len(order), FALSE)

    @cached_property
    def rows(self) -> int:
        return sum(map(len, self.levels))

    @cached_property
    def nbytes(self) -> int:
        return sum(map(level_bytes, self.levels))

    def factors(self) -> Iterator["Obdd"]:
        """Diagrams over separate components whose conjunction this is, unless it is false.

        Where a level has one node, every path to true passes it, and the diagram splits.
        """
        cuts = [depth for depth, level in enumerate(self.levels) if len(level) == 2]
        for start, stop in pairwise([*cuts, len(self.levels)]):
            yield Obdd(self.order[start:stop], self.levels[start:stop], root=1)


def passing_level(rows: int) -> Level:
    """A level for a component that changes nothing."""
    return np.arange(rows, dtype=np.int32).repeat(2).reshape(rows, 2)


def level_bytes(level: Level) -> int:
    return level.nbytes + _ARRAY_OVERHEAD
