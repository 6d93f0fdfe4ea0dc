"""Working out each arc's `Step` for the rule on cuts."""

from collections.abc import Iterator, Sequence

from polyrel._criteria.criterion import Ends
from polyrel._criteria.cuts import Step, reaching_children
from polyrel._criteria.rules import Rule
from polyrel._criteria.slots import assign_slots
from polyrel._runtime.budget import Budget

_MASKS_BESIDES_SLOTS = 28  # those of two steps, and temporaries


class CutSchedule:
    """The root state, the rule and the steps for arcs by which a source can reach the terminals.

    A source is in no cut of its own lane, so a lone source needs no slot.
    """

    def __init__(
        self,
        arcs: Sequence[Ends],
        sources: Sequence[int],
        terminals: frozenset[int],
        budget: Budget,
    ) -> None:
        lone = set(sources) if len(sources) == 1 else set()
        self._arcs, self._terminals = arcs, terminals - lone
        self._slots = assign_slots([[node for node in arc if node not in lone] for arc in arcs])
        width = max(self._slots.values())
        self._half = 1 << width
        self.state_bits = 2 * self._half * len(sources)
        budget.require((width + _MASKS_BESIDES_SLOTS) * self.state_bits // 7, "its diagram")

        self._all = (1 << self.state_bits) - 1
        self._lanes_at = {source: 2 * self._half * lane for lane, source in enumerate(sources)}
        self._lane_ones = sum(1 << at for at in self._lanes_at.values())
        self._lower_half = (self._lane_ones << self._half) - self._lane_ones
        self.root = self._all ^ self._lower_half
        self._holding_slot = {slot: self._subsets_holding(slot) for slot in range(1, width + 1)}
        self._last_out = {tail: level for level, (tail, _) in enumerate(arcs)}
        self._last_in = {head: level for level, (_, head) in enumerate(arcs)}

    def steps(self) -> Iterator[tuple[Rule, tuple[int, ...]]]:
        to_come = set(self._terminals)
        for level, (tail, head) in enumerate(self._arcs):
            with_new_terminal = 0
            for node in to_come & {tail, head}:
                with_new_terminal |= self._holding(node)
                to_come.remove(node)
            step = Step(
                self._half,
                self._lane_ones,
                self._lane_ones << (2 * self._half - 1),
                self._lower_half,
                self._all ^ with_new_terminal,
                0 if to_come else self._lower_half,
                self._holding(head) & ~self._holding(tail),
                *self._blurring(tail, level),
                *self._blurring(head, level),
            )
            yield reaching_children, step

    def _blurring(self, node: int, level: int) -> tuple[int, int, int]:
        holding, own_lane = self._holding(node), self._lane(node)
        return (
            (1 << self._slots.get(node, 0)) >> 1,
            self._all if self._last_in.get(node, -1) > level else holding | own_lane,
            self._all if self._last_out.get(node, -1) > level else self._all ^ holding,
        )

    def _holding(self, node: int) -> int:
        if node not in self._slots:
            return 0
        return self._holding_slot[self._slots[node]] & ~self._lane(node)

    def _lane(self, node: int) -> int:
        """All bits of the node's own lane, if it is a source."""
        if node not in self._lanes_at:
            return 0
        return ((1 << 2 * self._half) - 1) << self._lanes_at[node]

    def _subsets_holding(self, slot: int) -> int:
        stride = 1 << (slot - 1)
        pattern, length = ((1 << stride) - 1) << stride, 2 * stride
        while length < self.state_bits:
            pattern |= pattern << length
            length *= 2
        return pattern & self._all
