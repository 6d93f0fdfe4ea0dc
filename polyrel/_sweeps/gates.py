"""Nodes and groups that can fail, on top of any rule.

Such a cause is decided before the first edge that it disables. Until the last, a bit above the
rule's own state says that it is down, and those edges then count as failed whatever they do.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from polyrel._criteria.cuts import reaching_children
from polyrel._criteria.partitions import (
    all_terminal_children,
    k_terminal_children,
    sourced_children,
)
from polyrel._criteria.rules import CONNECTED, CUT, Rule, Schedule, Step
from polyrel._criteria.slots import assign_slots
from polyrel._runtime.compiler import compilable


class CauseStep(NamedTuple):
    down: int  # the cause's bit


class FailureSchedule:
    """The steps of `edges`, and one for each cause. `causes` has those of each step in turn."""

    def __init__(self, edges: Schedule, causes: Sequence[Sequence[int]]) -> None:
        self._edges, self._causes = edges, causes
        slots = assign_slots(causes)
        self._bits = {cause: 1 << (edges.state_bits + slot - 1) for cause, slot in slots.items()}
        self.root, self.success = edges.root, edges.success
        self.state_bits = edges.state_bits + max(slots.values())

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        last_level = {cause: level for level, own in enumerate(self._causes) for cause in own}
        in_use = 0
        step: Any
        for level, (rule, step) in enumerate(self._edges.steps()):
            if rule not in _GATED:  # it decides no edge, and leaves the bits above its own alone
                yield rule, step
                continue
            disabling = leaving = 0
            for cause in self._causes[level]:
                bit = self._bits[cause]
                if not in_use & bit:
                    in_use |= bit
                    yield cause_children, CauseStep(bit)
                disabling |= bit
                leaving |= bit if last_level[cause] == level else 0
            yield (
                _GATED[rule],
                step._replace(down=in_use, disabling=disabling, leaving_down=leaving),
            )
            in_use ^= leaving


@compilable
def cause_children(state: int, step: CauseStep) -> tuple[int, int]:
    """The states after the cause fails and after it works."""
    return _marked(state, step.down), state


@compilable
def gated_all_terminal_children(state: int, step: Any) -> tuple[int, int]:
    down = state & step.down
    return _gated(all_terminal_children(state ^ down, step), down, step)


@compilable
def gated_k_terminal_children(state: int, step: Any) -> tuple[int, int]:
    down = state & step.down
    return _gated(k_terminal_children(state ^ down, step), down, step)


@compilable
def gated_sourced_children(state: int, step: Any) -> tuple[int, int]:
    down = state & step.down
    return _gated(sourced_children(state ^ down, step), down, step)


@compilable
def gated_reaching_children(state: int, step: Any) -> tuple[int, int]:
    down = state & step.down
    return _gated(reaching_children(state ^ down, step), down, step)


@compilable
def _gated(children: tuple[int, int], down: int, step: Any) -> tuple[int, int]:
    low, high = children
    staying = down ^ (down & step.leaving_down)
    return _marked(low, staying), _marked(low if down & step.disabling != 0 else high, staying)


@compilable
def _marked(state: int, down: int) -> int:
    return state if state in (CUT, CONNECTED) else state | down


_GATED: dict[Rule, Rule] = {
    all_terminal_children: gated_all_terminal_children,
    k_terminal_children: gated_k_terminal_children,
    sourced_children: gated_sourced_children,
    reaching_children: gated_reaching_children,
}
