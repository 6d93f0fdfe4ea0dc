"""The longest member of a family that still meets a target."""

import math
from collections.abc import Callable

from flint import fmpq, fmpq_mat

from polyrel._errors import InputError, TooLargeError
from polyrel._families.automaton import Automaton
from polyrel._runtime.progress import report

_MOST_CELLS_BEFORE_FALLING = 300
_MOST_CELLS = 10**15


def before_falling(automaton: Automaton, target: fmpq) -> tuple[int | None, int]:
    """A k from which u T^k v never rises, after the last k so far at which it reaches the target.

    A ring gains from its first few cells. But T is nowhere negative, so once one more cell is no
    gain from any state, none ever is again.
    """
    start, step, end = automaton.matrices(fmpq_mat)
    last = None
    for cells in range(_MOST_CELLS_BEFORE_FALLING):
        report("Searching")
        if (start * end)[0, 0] >= target:
            last = cells
        before, end = end, step * end
        if all(loss >= 0 for loss in (before - end).entries()):
            return last, cells
    raise InputError(
        "the largest n is not certain: the reliability cannot be proved to fall as n grows"
    )


def last_to_meet(low: int, meets: Callable[[int], bool]) -> int:
    high = math.inf
    while high - low > 1:
        if low > _MOST_CELLS:
            raise TooLargeError(f"the largest n is beyond {_MOST_CELLS:,}")
        middle = 2 * low + 1 if high == math.inf else (low + int(high)) // 2
        low, high = (middle, high) if meets(middle) else (low, middle)
    return low
