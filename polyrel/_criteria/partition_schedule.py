"""Working out each edge's `Step` for the rules on partitions."""

from bisect import insort
from collections.abc import Collection, Iterator, Sequence

from polyrel._criteria.criterion import Ends
from polyrel._criteria.partitions import (
    Step,
    all_terminal_children,
    k_terminal_children,
    sourced_children,
)
from polyrel._criteria.rules import Rule
from polyrel._criteria.slots import assign_slots


class PartitionSchedule:
    """The root state, the rule and the steps for joining the terminals of a connected part.

    If there are `sources`, none of them a terminal, the terminals must be joined to one of these
    too. If not, there are two or more terminals. A node that is `staying` is in the frontier from
    start to end, and so leads its piece.
    """

    def __init__(
        self,
        ends: Sequence[Ends],
        terminals: frozenset[int],
        sources: Collection[int] = (),
        staying: int | None = None,
    ) -> None:
        self._ends, self._terminals, self._sources = ends, terminals, frozenset(sources)
        # Two moments per edge, so that no two nodes leave together.
        self._leaves_at = {
            node: 2 * level + side
            for level, pair in enumerate(ends)
            for side, node in enumerate(pair)
        }
        self._spanning = len(terminals) == len(self._leaves_at)
        self._staying = [] if staying is None else [staying]
        self._leaves_at |= dict.fromkeys(self._staying, 2 * len(ends))
        self._slots = assign_slots([self._staying, *ends, self._staying])
        slots = range(1, max(self._slots.values()) + 1)
        self._field_bits = len(slots).bit_length()
        self._field_ones = sum(self._in_field(1, slot) for slot in slots)
        self._marks_at = (len(slots) + 1) * self._field_bits - 1
        self._second_row = len(slots) if sources else 0
        self._source_marks = self._marks(slots) << self._second_row if sources else 0

        marking = sourced_children if sources else k_terminal_children
        self._rule = all_terminal_children if self._spanning else marking
        self.root = sum(self._in_field(slot, slot) for slot in slots)
        mark_bits = 0 if self._spanning else len(slots) + self._second_row
        self.state_bits = self._marks_at + 1 + mark_bits

    def steps(self) -> Iterator[tuple[Rule, tuple[int, ...]]]:
        frontier = list(self._staying)  # the node that leaves first comes first
        terminals_to_come = len(self._terminals)
        for level, (u, v) in enumerate(self._ends):
            entering = [node for node in (u, v) if node not in frontier]
            for node in entering:
                insort(frontier, node, key=self._leaves_at.__getitem__)
            new_terminals = [self._slots[node] for node in entering if node in self._terminals]
            new_sources = [self._slots[node] for node in entering if node in self._sources]
            terminals_to_come -= len(new_terminals)
            leaving = [self._slots[node] for node in (u, v) if self._leaves_at[node] // 2 == level]
            if self._spanning and level == len(self._ends) - 1:
                leaving.pop()  # the last node stays: any state that still has it is a success
            ranked = enumerate(self._slots[node] for node in frontier)
            step = Step(
                field_bits=self._field_bits,
                field_ones=self._field_ones,
                marks_at=self._marks_at,
                u=self._slots[u],
                v=self._slots[v],
                ranks=sum(self._in_field(rank, slot) for rank, slot in ranked),
                leaving_fields=sum(self._in_field(2**self._field_bits - 1, s) for s in leaving),
                vacated=sum(self._in_field(slot, slot) for slot in leaving),
                leaving_marks=self._marks(leaving),
                entering_marks=self._marks(new_terminals)
                | self._marks(new_sources) << self._second_row,
                terminals_to_come=min(1, terminals_to_come),
                second_row=self._second_row,
                source_marks=self._source_marks,
            )
            yield self._rule, step
            del frontier[: len(leaving)]

    def _in_field(self, value: int, slot: int) -> int:
        return value << (slot * self._field_bits)

    def _marks(self, slots: Sequence[int]) -> int:
        return 0 if self._spanning else sum(1 << (self._marks_at + slot) for slot in slots)
