"""Choosing between lists and words, for arrays of `naturals`."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

from polyrel._sweeps.naturals import Naturals
from polyrel._sweeps.states import Rows

_Loop = TypeVar("_Loop", bound=Callable[..., Any])
_LONGEST_WORD = 512


class Arrays(Protocol):
    """One kind of array, for numbers of at most `bits` bits."""

    bits: int
    item_bytes: int

    def zeros(self, count: int) -> Naturals: ...

    def of(self, values: Sequence[int]) -> Naturals: ...

    def values(self, array: Naturals) -> list[int]: ...

    def take(self, array: Naturals, rows: Rows) -> Naturals: ...

    def runnable(self, loop: _Loop) -> _Loop:
        """A function of `loops`, fit for these arrays."""


def arrays_for(bits: int, compiled: bool) -> Arrays:
    """Arrays with room for at least so many bits. Either kind gives the same answers."""
    bits = -(-bits // 64) * 64
    if compiled and bits <= _LONGEST_WORD:
        from polyrel._sweeps.word_arrays import WordArrays

        return WordArrays(bits)
    return _Lists(bits)


class _Lists:
    def __init__(self, bits: int) -> None:
        self.bits, self.item_bytes = bits, 48 + bits // 7

    def zeros(self, count: int) -> Naturals:
        return [0] * count

    def of(self, values: Sequence[int]) -> Naturals:
        return list(values)

    values = of

    def take(self, array: Naturals, rows: Rows) -> Naturals:
        return [array[row] for row in rows.tolist()]

    def runnable(self, loop: _Loop) -> _Loop:
        return loop
