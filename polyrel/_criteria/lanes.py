"""One of several sources must serve alone: a state has a lane for each source's own."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from polyrel._criteria.rules import CONNECTED, CUT, Rule, Schedule

_FIRST_LANE_AT = 1  # so that no state is written as `CONNECTED`


class AnyOf:
    """Succeeds if one of some schedules over the same links does. It is never compiled."""

    def __init__(self, schedules: Sequence[Schedule]) -> None:
        self._schedules = schedules
        *self._starts, self.state_bits = accumulate(
            (each.state_bits for each in schedules), initial=_FIRST_LANE_AT
        )
        self._masks = [(1 << each.state_bits) - 1 for each in schedules]
        self.root = sum(each.root << at for each, at in zip(schedules, self._starts, strict=True))

    def steps(self) -> Iterator[tuple[Rule, Any]]:
        for steps in zip(*(each.steps() for each in self._schedules), strict=True):
            yield _children, tuple(zip(steps, self._starts, self._masks, strict=True))


def _children(state: int, lanes: Any) -> tuple[int, int]:
    if state in (CUT, CONNECTED):
        return state, state
    pairs = [(rule(state >> at & mask, step), at) for (rule, step), at, mask in lanes]
    low, high = (
        CONNECTED
        if any(pair[side] == CONNECTED for pair, _ in pairs)
        else sum(pair[side] << at for pair, at in pairs)
        for side in range(2)
    )
    return low, high
