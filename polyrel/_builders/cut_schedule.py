"""Working out each arc's `Step` for the rule on cuts."""

from collections.abc import Iterator, Sequence

from polyrel._builders.cuts import Step, reaching_children
from polyrel._builders.slots import assign_slots
from polyrel._builders.states import Rule
from polyrel._problem.problem import Ends
from polyrel._runtime.budget import Budget

_MASKS_BESIDES_SLOTS = 24  # those of two steps, and temporaries


class CutSchedule:
    """The root state, the rule and the steps for arcs by which `source` can reach the terminals.

    The source is in no cut, so it needs no slot.
    """

    def __init__(
        self, arcs: Sequence[Ends], source: int, terminals: frozenset[int], budget: Budget
    ) -> None:
        self._arcs, self._terminals = arcs, terminals - {source}
        self._slots = assign_slots([[node for node in arc if node != source] for arc in arcs])
        width = max(self._slots.values())
        self.state_bits = 2 << width
        budget.require((width + _MASKS_BESIDES_SLOTS) * self.state_bits // 7, "its diagram")

        self._half = 1 << width
        self._all = (1 << self.state_bits) - 1
        self._lower_half = self._all >> self._half
        self.root = self._all ^ self._lower_half
        self._holding_slot = {slot: self._subsets_holding(slot) for slot in range(1, width + 1)}
        self._last_out = {tail: level for level, (tail, _) in enumerate(arcs)}
        self._last_in = {head: level for level, (_, head) in enumerate(arcs)}

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        to_come = set(self._terminals)
        for level, (tail, head) in enumerate(self._arcs):
            with_new_terminal = 0
            for node in to_come & {tail, head}:
                with_new_terminal |= self._holding(node)
                to_come.remove(node)
            step = Step(
                self._half,
                self._lower_half,
                self._all ^ with_new_terminal,
                0 if to_come else self._lower_half,
                self._holding(head) & ~self._holding(tail),
                *self._blurring(tail, level),
                *self._blurring(head, level),
            )
            yield reaching_children, step

    def _blurring(self, node: int, level: int) -> tuple[int, int, int]:
        holding = self._holding(node)
        return (
            (1 << self._slots.get(node, 0)) >> 1,
            self._all if self._last_in.get(node, -1) > level else holding,
            self._all if self._last_out.get(node, -1) > level else self._all ^ holding,
        )

    def _holding(self, node: int) -> int:
        return self._holding_slot[self._slots[node]] if node in self._slots else 0

    def _subsets_holding(self, slot: int) -> int:
        stride = 1 << (slot - 1)
        pattern, length = ((1 << stride) - 1) << stride, 2 * stride
        while length < self.state_bits:
            pattern |= pattern << length
            length *= 2
        return pattern
