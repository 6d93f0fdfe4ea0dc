"""One of several sources must serve alone: a state has a lane for each source's own."""

from collections.abc import Iterator, Sequence
from typing import Any

from polyrel._criteria.rules import CONNECTED, CUT, Rule, Schedule

_LENGTH_BITS = 32  # a lane starts with its length, since a rule's states may grow


class AnyOf:
    """Succeeds if one of some schedules over the same links does. It is never compiled."""

    def __init__(self, schedules: Sequence[Schedule]) -> None:
        self._schedules = schedules
        self.root = _packed([each.root for each in schedules])
        self.state_bits = sum(each.state_bits + _LENGTH_BITS for each in schedules)

    def steps(self) -> Iterator[tuple[Rule, Any]]:
        for steps in zip(*(each.steps() for each in self._schedules), strict=True):
            yield _children, steps


def _children(state: int, steps: Any) -> tuple[int, int]:
    if state in (CUT, CONNECTED):
        return state, state
    pairs = []
    for rule, step in steps:
        state, length = divmod(state, 1 << _LENGTH_BITS)
        state, own = state >> length, state & ((1 << length) - 1)
        pairs.append(rule(own, step))
    low, high = map(_packed, zip(*pairs, strict=True))
    return low, high


def _packed(lanes: Sequence[int]) -> int:
    """It is `CUT` if all the lanes are."""
    if CONNECTED in lanes:
        return CONNECTED
    state = 0
    for own in reversed(lanes):
        state = ((state << own.bit_length() | own) << _LENGTH_BITS) | own.bit_length()
    return state
