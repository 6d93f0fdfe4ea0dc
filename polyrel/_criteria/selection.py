"""One diagram for every node's supply: the terminal is selected on the way down.

Just before a node's first edge stands its selector. Its low child makes that node the terminal,
unless one has been selected already. The diagram is true if the ground, which stands for all the
sources, reaches the selected node, or if none is selected. All nodes share the states in which
none is selected yet, and most of the others too.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from polyrel._criteria.criterion import Ends
from polyrel._criteria.cut_schedule import CutSchedule
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._criteria.rules import CUT, Rule, Step
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import compilable

GROUND = -1


class PieceSelector(NamedTuple):
    unselected: int  # two marks of no node, which keep the rule from finding success or failure
    marks: int  # of the node and of the ground


class CutSelector(NamedTuple):
    half: int
    lower_half: int
    holding: int  # the subsets in the lower half that hold the node


@compilable
def select_piece(state: int, step: PieceSelector) -> tuple[int, int]:
    """The states if the node is selected, and if it is not."""
    if state & step.unselected == 0:
        return state, state
    return (state ^ step.unselected) | step.marks, state


@compilable
def select_cut(state: int, step: CutSelector) -> tuple[int, int]:
    """Likewise. Until a node is selected, the empty cut is open in the lower half."""
    if state == CUT or state & 1 != 0:
        return state, state
    still_open = (state & step.holding) ^ step.holding
    return (state ^ (still_open << step.half)) | step.lower_half, state


def first_reached(ends: Sequence[Ends]) -> list[list[int]]:
    """For each edge, the nodes whose selectors stand before it."""
    seen = {GROUND}
    found = []
    for pair in ends:
        found.append([node for node in pair if node not in seen])
        seen.update(pair)
    return found


class SelectingPartitions(PartitionSchedule):
    """For edges, of which some have the `GROUND` at one end."""

    def __init__(self, ends: Sequence[Ends]) -> None:
        super().__init__(ends, frozenset(), staying=GROUND)
        self._unselected = 0b11 << self.state_bits
        self.root |= self._unselected
        self.state_bits += 2

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        for nodes, edge_step in zip(first_reached(self._ends), super().steps(), strict=True):
            for node in nodes:
                marks = self._marks([self._slots[node], self._slots[GROUND]])
                yield select_piece, PieceSelector(self._unselected, marks)
            yield edge_step


class SelectingCuts(CutSchedule):
    """For arcs, of which some leave the `GROUND`."""

    def __init__(self, arcs: Sequence[Ends], budget: Budget) -> None:
        super().__init__(arcs, [GROUND], frozenset(), budget)

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        step: Any
        for nodes, (rule, step) in zip(first_reached(self._arcs), super().steps(), strict=True):
            for node in nodes:
                holding = self._holding(node) & self._lower_half
                yield select_cut, CutSelector(self._half, self._lower_half, holding)
            yield rule, step._replace(harmless=0)  # a terminal may be selected at any time
