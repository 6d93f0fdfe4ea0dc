"""The states of one level as machine words, advanced by kernels on every core."""

import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from polyrel._criteria.rules import Rule
from polyrel._diagram.obdd import Level
from polyrel._runtime import words
from polyrel._runtime.compiler import modules_behind
from polyrel._runtime.jit import kernel
from polyrel._runtime.numbering import number_distinct, numbering_bytes
from polyrel._runtime.threads import even_bounds, run_shares, share_count
from polyrel._runtime.words import Words, load, load_fields, store
from polyrel._sweeps.gates import Decision, Gate, gated, rules_own
from polyrel._sweeps.states import Rows

_LONGEST_FITTED = 512


class CompiledStates:
    """Gives the same levels as `InterpretedStates`, row for row."""

    def __init__(self, values: tuple[int, ...], state_bits: int, growth: int = 0) -> None:
        self._growth = growth
        self._word_bytes = _word_bytes(max(state_bits, max(values).bit_length()) + growth)
        self._states = words.pack(values, self._word_bytes)

    def __len__(self) -> int:
        return len(self._states)

    def working_bytes(self) -> int:
        # This level's children, and those of the level before, which hold the states.
        return 4 * len(self) * self._word_bytes + numbering_bytes(2 * len(self))

    def advance(self, decisions: Sequence[Decision]) -> Level:
        for decision in decisions:
            rule, step, gate = decision
            if self._growth:
                self._leave_room()
            states, is_perfect = self._states, decision.is_perfect
            children = states if is_perfect else np.empty(2 * len(states), states.dtype)
            bounds = even_bounds(len(states), share_count(len(states)))
            fields = words.pack((*step, *gate) if gate else step, self._word_bytes)
            expand = _expansion_kernel(rule, type(step), gate is not None, is_perfect)
            run_shares(expand, bounds, states, fields, children)
            self._states = children
        numbers, self._states = number_distinct(self._states)
        return numbers.reshape(-1, 2)

    def keep(self, rows: Rows) -> None:
        self._states = self._states.take(rows)

    def _leave_room(self) -> None:
        """Take longer words if a child might not fit."""
        size = _word_bytes(words.longest(self._states) + self._growth)
        if size > self._word_bytes:
            self._states, self._word_bytes = words.widened(self._states, size), size


def _word_bytes(bits: int) -> int:
    """Each size is compiled separately, so the long ones come in only two to a doubling."""
    unit = 64 if bits <= _LONGEST_FITTED else 1 << ((bits - 1).bit_length() - 2)
    return -(-bits // unit) * unit // 8


@cache
def _expansion_kernel(
    rule: Rule, step_type: Any, is_gated: bool, is_perfect: bool
) -> Callable[..., None]:
    gate_at = len(step_type._fields)

    def expand(start: int, stop: int, states: Words, fields: Words, children: Words) -> None:
        step = load_fields(fields, step_type)
        for row in range(start, stop):
            low, high = rule(load(states, row), step)
            store(children, 2 * row, low)
            store(children, 2 * row + 1, high)

    def expand_gated(start: int, stop: int, states: Words, fields: Words, children: Words) -> None:
        step, gate = load_fields(fields, step_type), load_fields(fields[gate_at:], Gate)
        for row in range(start, stop):
            state = load(states, row)
            low, high = gated(rule(rules_own(state, gate), step), state, gate)
            store(children, 2 * row, low)
            store(children, 2 * row + 1, high)

    def follow(start: int, stop: int, states: Words, fields: Words, children: Words) -> None:
        step, gate = load_fields(fields, step_type), load_fields(fields[gate_at:], Gate)
        for row in range(start, stop):
            state = load(states, row)
            store(children, row, gated(rule(rules_own(state, gate), step), state, gate)[0])

    chosen = follow if is_perfect else expand_gated if is_gated else expand
    chosen.__qualname__ = f"{chosen.__name__}_{rule.__name__}"
    return kernel(words, *modules_behind(rule, gated), sys.modules[step_type.__module__])(chosen)
