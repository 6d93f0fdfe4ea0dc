"""The compiled side of `naturals`."""

import sys
from collections.abc import Callable, Sequence
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from polyrel._runtime import words
from polyrel._runtime.jit import kernel
from polyrel._runtime.words import Words
from polyrel._sweeps import naturals
from polyrel._sweeps.states import Rows

_Loop = TypeVar("_Loop", bound=Callable[..., Any])


class WordArrays:
    def __init__(self, bits: int) -> None:
        self.bits, self.item_bytes = bits, bits // 8

    def zeros(self, count: int) -> Words:
        return np.zeros(count, words.dtype(self.item_bytes))

    def of(self, values: Sequence[int]) -> Words:
        return words.pack(values, self.item_bytes)

    def values(self, array: Words) -> list[int]:
        raw, size = array.tobytes(), self.item_bytes
        starts = range(0, len(raw), size)
        return [int.from_bytes(raw[at : at + size], sys.byteorder) for at in starts]

    def take(self, array: Words, rows: Rows) -> Words:
        return array.take(rows)

    def runnable(self, loop: _Loop) -> _Loop:
        return cast(_Loop, _compiled(loop))


@cache
def _compiled(loop: FunctionType) -> Callable[..., Any]:
    copy = FunctionType(loop.__code__, loop.__globals__)  # `kernel` renames what it is given
    return kernel(words, sys.modules[__name__])(copy)


@intrinsic
def _times(typing_context: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        double = ir.IntType(2 * left.bits)
        product = builder.mul(*(builder.zext(value, double) for value in values))
        return builder.trunc(builder.lshr(product, double(left.bits - 1)), values[0].type)

    return left(left, left), emit


@intrinsic
def _length(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        zeros = builder.ctlz(values[0], ir.IntType(1)(0))
        return builder.trunc(builder.sub(zeros.type(word.bits), zeros), ir.IntType(32))

    return types.int32(word), emit


def _compile_as(plain: Callable[..., Any], compiled: Callable[..., Any]) -> None:
    overload(plain, inline="always", strict=False)(lambda *_: compiled)


_compile_as(naturals.get, lambda array, index: words.load(array, index))
_compile_as(naturals.put, lambda array, index, value: words.store(array, index, value))
_compile_as(naturals.times, lambda left, right, bits: _times(left, right))
_compile_as(naturals.length, lambda value: _length(value))
