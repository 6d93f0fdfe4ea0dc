"""Unsigned integers of any fixed width, for kernels.

A bit-twiddling function written for Python's ints compiles unchanged for words of 64, 128 or
more bits. Mixing a word with an int gives a word, where numba's own uint64 would give a float.
In memory, words are the items of an array whose `dtype` carries their width.
"""

import operator
import sys
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)
from numpy.typing import NDArray

Words = NDArray[np.void]

_GOLDEN_RATIO = 0x9E3779B97F4A7C15
_ARITHMETIC = {
    "add": (operator.add, operator.iadd),
    "sub": (operator.sub, operator.isub),
    "mul": (operator.mul, operator.imul),
    "and_": (operator.and_, operator.iand),
    "or_": (operator.or_, operator.ior),
    "xor": (operator.xor, operator.ixor),
    "shl": (operator.lshift, operator.ilshift),
    "lshr": (operator.rshift, operator.irshift),
}
_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt}


@cache
def dtype(size: int) -> np.dtype[np.void]:
    """The dtype of words of `size` bytes, a multiple of eight."""
    return np.dtype([(f"part{index}", np.uint64) for index in range(size // 8)])


def pack(numbers: Iterable[int], size: int) -> Words:
    """An array of words of `size` bytes. A number that does not fit raises `OverflowError`."""
    raw = bytearray().join(number.to_bytes(size, sys.byteorder) for number in numbers)
    return np.frombuffer(raw, dtype(size))


def longest(array: Words) -> int:
    """The greatest bit length among some words."""
    parts = [np.bitwise_or.reduce(array[name]) for name in array.dtype.names or ()]
    return int.from_bytes(np.array(parts).tobytes(), sys.byteorder).bit_length()


def widened(array: Words, size: int) -> Words:
    """The same numbers, in words of `size` bytes."""
    parts, more = array.view(np.uint64).reshape(len(array), -1), (size - array.itemsize) // 8
    padding = (0, more) if sys.byteorder == "little" else (more, 0)
    return np.pad(parts, ((0, 0), padding)).view(dtype(size)).ravel()


class Word(types.Type):
    """numba's type for one word."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        super().__init__(name=f"word{bits}")

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer) else None


@register_model(Word)
class _WordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, word: Word) -> None:
        super().__init__(manager, word, ir.IntType(word.bits))


@lower_cast(types.Integer, Word)
def _widen(context: Any, builder: Any, source: Any, word: Word, value: Any) -> Any:
    return builder.zext(context.cast(builder, value, source, types.uint64), ir.IntType(word.bits))


def _word_among(*operands: Any) -> Word | None:
    if all(isinstance(operand, Word | types.Integer) for operand in operands):
        return next((operand for operand in operands if isinstance(operand, Word)), None)
    return None


def _define(operation: Callable[..., Any], instruction: str) -> None:
    """Teach numba one binary operator on words, as one LLVM instruction."""
    compares = instruction in _COMPARISONS

    def result_type(left: Any, right: Any) -> Any:
        word = _word_among(left, right)
        return types.boolean if word and compares else word

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word = _word_among(*signature.args)
        operands = [
            context.cast(builder, value, source, word)
            for value, source in zip(values, signature.args, strict=True)
        ]
        if compares:
            return builder.icmp_unsigned(instruction, *operands)
        return getattr(builder, instruction)(*operands)

    type_callable(operation)(lambda context: result_type)
    for operands in ((Word, Word), (Word, types.Integer), (types.Integer, Word)):
        lower_builtin(operation, *operands)(emit)


for _instruction, _operations in _ARITHMETIC.items():
    for _operation in _operations:
        _define(_operation, _instruction)
for _instruction, _comparison in _COMPARISONS.items():
    _define(_comparison, _instruction)


def _item_type(array: Any) -> Word:
    return Word(8 * array.dtype.size)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    pointer = cgutils.get_item_pointer(context, builder, array_type, view, [index])
    return builder.bitcast(pointer, ir.IntType(_item_type(array_type).bits).as_pointer())


@intrinsic
def load(typing_context: Any, array: Any, index: Any) -> Any:
    """In a kernel: ``array[index]`` as a word."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _item_type(array)(array, types.intp), emit


@intrinsic
def store(typing_context: Any, array: Any, index: Any, word: Any) -> Any:
    """In a kernel: ``array[index] = word``."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.void(array, types.intp, _item_type(array)), emit


@intrinsic
def load_fields(typing_context: Any, array: Any, named_tuple: Any) -> Any:
    """In a kernel: ``named_tuple(*array)``, every field a word."""
    record = named_tuple.instance_class
    result = types.NamedUniTuple(_item_type(array), len(record._fields), record)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        indices = [context.get_constant(types.intp, index) for index in range(len(result))]
        places = [_address(context, builder, array, values[0], index) for index in indices]
        return context.make_tuple(builder, result, [builder.load(at, align=8) for at in places])

    return result(array, named_tuple), emit


@intrinsic
def scramble(typing_context: Any, word: Any) -> Any:
    """In a kernel: a hash of a word, as an int64 of 48 well-mixed bits."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        machine_word = ir.IntType(64)
        mixed = machine_word(0)
        for offset in range(0, word.bits, 64):
            part = builder.trunc(builder.lshr(values[0], values[0].type(offset)), machine_word)
            mixed = builder.mul(builder.xor(mixed, part), machine_word(_GOLDEN_RATIO))
            mixed = builder.xor(mixed, builder.lshr(mixed, machine_word(32)))
        return builder.lshr(builder.mul(mixed, machine_word(_GOLDEN_RATIO)), machine_word(16))

    return types.int64(word), emit
