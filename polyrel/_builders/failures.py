"""Nodes that can fail, on top of any rule.

A node is decided before its first edge. Until its last, a bit above the rule's own state says that
it is down, and its edges then count as failed whatever they do.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from polyrel._builders.cuts import reaching_children
from polyrel._builders.partitions import k_terminal_children, sourced_children
from polyrel._builders.slots import assign_slots
from polyrel._builders.states import CONNECTED, CUT, Rule, Schedule, Step
from polyrel._problem.problem import Ends
from polyrel._runtime.compiler import compilable


class NodeStep(NamedTuple):
    down: int  # the node's bit


class FailureSchedule:
    """The steps of `edges`, and one for each of the `failing` nodes, none of them a terminal."""

    def __init__(self, edges: Schedule, ends: Sequence[Ends], failing: set[int]) -> None:
        self._edges = edges
        self._touched = [[node for node in pair if node in failing] for pair in ends]
        slots = assign_slots(self._touched)
        self._bits = {node: 1 << (edges.state_bits + slot - 1) for node, slot in slots.items()}
        self.root, self.success = edges.root, edges.success
        self.state_bits = edges.state_bits + max(slots.values())

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        last_level = {node: level for level, nodes in enumerate(self._touched) for node in nodes}
        in_use = 0
        step: Any
        for level, (rule, step) in enumerate(self._edges.steps()):
            ends = leaving = 0
            for node in self._touched[level]:
                bit = self._bits[node]
                if not in_use & bit:
                    in_use |= bit
                    yield node_children, NodeStep(bit)
                ends |= bit
                leaving |= bit if last_level[node] == level else 0
            yield _GATED[rule], step._replace(down=in_use, ends_down=ends, leaving_down=leaving)
            in_use ^= leaving


@compilable
def node_children(state: int, step: NodeStep) -> tuple[int, int]:
    """The states after the node fails and after it works."""
    return _marked(state, step.down), state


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
    return _marked(low, staying), _marked(low if down & step.ends_down != 0 else high, staying)


@compilable
def _marked(state: int, down: int) -> int:
    return state if state in (CUT, CONNECTED) else state | down


_GATED: dict[Rule, Rule] = {
    k_terminal_children: gated_k_terminal_children,
    sourced_children: gated_sourced_children,
    reaching_children: gated_reaching_children,
}
