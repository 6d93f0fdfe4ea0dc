"""One diagram for every node's supply: the terminal is selected on the way down.

Just before a node's first edge stands its selector. Its low child makes that node the terminal,
unless one has been selected already. The diagram is true if the ground, which stands for all the
sources, reaches the selected node, or if none is selected. All nodes share the states in which
none is selected yet, and most of the others too.
"""

from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from polyrel._criteria.criterion import Ends
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._criteria.reach_schedule import ReachSchedule
from polyrel._criteria.rules import Rule, Step
from polyrel._runtime.compiler import compilable

GROUND = -1


class Selector(NamedTuple):
    unselected: int  # bits that keep the rule from finding success or failure
    marks: int  # those that make the node a terminal


@compilable
def select(state: int, step: Selector) -> tuple[int, int]:
    """The states if the node is selected, and if it is not."""
    if state & step.unselected == 0:
        return state, state
    return (state ^ step.unselected) | step.marks, state


def first_reached(ends: Sequence[Ends], wanted: Container[int]) -> list[list[int]]:
    """For each edge, the `wanted` nodes whose selectors stand before it."""
    seen = {GROUND}
    found = []
    for pair in ends:
        found.append([node for node in pair if node not in seen and node in wanted])
        seen.update(pair)
    return found


class SelectingPartitions(PartitionSchedule):
    """For edges, of which some have the `GROUND` at one end."""

    def __init__(self, ends: Sequence[Ends], wanted: Container[int]) -> None:
        super().__init__(ends, frozenset(), staying=GROUND)
        self._selected = first_reached(ends, wanted)
        self._unselected = 0b11 << self.state_bits  # two marks of no node
        self.root |= self._unselected
        self.state_bits += 2

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        for nodes, edge_step in zip(self._selected, super().steps(), strict=True):
            for node in nodes:
                marks = self._marks([self._slots[node], self._slots[GROUND]])
                yield select, Selector(self._unselected, marks)
            yield edge_step


class SelectingReaches(ReachSchedule):
    """For arcs, of which some leave the `GROUND`. It can reach every node."""

    def __init__(
        self, arcs: Sequence[Ends], wanted: Container[int], two_way: Container[int]
    ) -> None:
        super().__init__(arcs, [GROUND], frozenset(), two_way)
        self._selected, self._unselected = first_reached(arcs, wanted), self._flag << 1
        self.root |= self._unselected

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        step: Any
        for nodes, (rule, step) in zip(self._selected, super().steps(), strict=True):
            for node in nodes:
                yield select, Selector(self._unselected, self._lone_claim(node))
            unfed = step.sources_left | self._unselected
            yield rule, step._replace(terminals_left=self._unselected, sources_left=unfed)
