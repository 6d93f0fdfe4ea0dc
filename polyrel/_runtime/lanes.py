"""Eight unsigned 32-bit integers as one value, for kernels.

The rows of a level are a few dozen numbers long, which is too short for the compiler's own
vectorising to pay. These operations become single instructions where the processor has them. As
on any unsigned integer, sums and products wrap round. `load` and `store` serve doubles too.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from polyrel._runtime.compiler import compilable

LANES = 8
VECTOR_BYTES = 4 * LANES

Vectors = NDArray[np.uint32]  # flat, with vector i at the items from LANES * i

CACHE_LINE = 64
_INTEGER = ir.IntType(32)
_IR_VECTOR = ir.VectorType(_INTEGER, LANES)
_PAIRS = ir.VectorType(ir.IntType(64), LANES // 2)


def empty_vectors(count: int) -> Vectors:
    """Aligned, so that no vector lies across two cache lines."""
    spare = np.empty(count * LANES + CACHE_LINE // 4, np.uint32)
    start = -spare.ctypes.data % CACHE_LINE // 4
    return spare[start : start + count * LANES]


class _Vector(types.Type):
    def __init__(self, lane: Any) -> None:
        self.lane = lane
        super().__init__(name=f"vector of {lane}")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        lane = manager.lookup(vector.lane).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, LANES))


_VECTOR, DOUBLES = _Vector(types.uint32), _Vector(types.float64)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    vector = context.get_value_type(_Vector(signature.args[0].dtype))
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [values[1]])


@intrinsic
def load(typing_context: Any, vectors: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return _Vector(vectors.dtype)(vectors, types.intp), emit


@intrinsic
def store(typing_context: Any, vectors: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=4)

    return types.void(vectors, types.intp, _Vector(vectors.dtype)), emit


@intrinsic
def store_past_caches(typing_context: Any, vectors: Any, index: Any, vector: Any) -> Any:
    """This saves reading the old line first. The vectors must be aligned, as by `empty_vectors`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values)
        instruction = builder.store(values[2], address, align=VECTOR_BYTES)
        instruction.set_metadata("nontemporal", builder.module.add_metadata([_INTEGER(1)]))

    return types.void(vectors, types.intp, _VECTOR), emit


@intrinsic
def finish_storing(typing_context: Any) -> Any:
    """Make the vectors that this thread has stored past the caches visible to the others."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.fence("seq_cst")

    return types.void(), emit


@intrinsic
def prefetch(typing_context: Any, vectors: Any, index: Any) -> Any:
    """Ask for a vector that is soon to be read. Any index is harmless."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[_INTEGER] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        to_read, to_keep, as_data = map(_INTEGER, (0, 3, 1))
        builder.call(function, [address, to_read, to_keep, as_data])

    return types.void(vectors, types.intp), emit


@intrinsic
def filled(typing_context: Any, number: Any) -> Any:
    """The number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(_IR_VECTOR(None), values[0], _INTEGER(0))
        return builder.shuffle_vector(first, first, _IR_VECTOR(None))

    return _VECTOR(types.uint32), emit


def _operation(instructions: Callable[[Any, Any, Any], Any]) -> Any:
    def of_two_vectors(typing_context: Any, left: Any, right: Any) -> Any:
        return _VECTOR(_VECTOR, _VECTOR), lambda _, builder, __, values: instructions(
            builder, *values
        )

    return intrinsic(of_two_vectors)


def _upper_half_of_product(builder: Any, left: Any, right: Any) -> Any:
    """The odd lanes and the even apart: widening all eight would move them across the register."""
    half, lower = _PAIRS([32] * _PAIRS.count), _PAIRS([2**32 - 1] * _PAIRS.count)
    left, right = builder.bitcast(left, _PAIRS), builder.bitcast(right, _PAIRS)
    even = builder.mul(builder.and_(left, lower), builder.and_(right, lower))
    odd = builder.mul(builder.lshr(left, half), builder.lshr(right, half))
    both = builder.or_(builder.lshr(even, half), builder.and_(odd, builder.not_(lower)))
    return builder.bitcast(both, _IR_VECTOR)


add = _operation(ir.IRBuilder.add)
subtract = _operation(ir.IRBuilder.sub)
multiply = _operation(ir.IRBuilder.mul)
multiply_high = _operation(_upper_half_of_product)
masked = _operation(ir.IRBuilder.and_)
shifted_right = _operation(ir.IRBuilder.lshr)
larger = _operation(lambda builder, a, b: builder.select(builder.icmp_unsigned(">", a, b), a, b))
smaller = _operation(lambda builder, a, b: builder.select(builder.icmp_unsigned("<", a, b), a, b))
# The second vector moved up a lane, with the last lane of the first coming in.
moved_up = _operation(
    lambda builder, a, b: builder.shuffle_vector(
        a, b, _IR_VECTOR([*range(LANES - 1, 2 * LANES - 1)])
    )
)


@compilable
def add_modulo(left: Any, right: Any, primes: Any) -> Any:
    """For residues modulo primes below 2^31, which may differ from lane to lane."""
    return _reduced(add(left, right), primes)


@compilable
def times_modulo(vector: Any, factors: Any, quotients: Any, primes: Any) -> Any:
    """With the factors' `shoup_quotients`, the product is below twice the prime."""
    excess = multiply(multiply_high(vector, quotients), primes)
    return _reduced(subtract(multiply(vector, factors), excess), primes)


def shoup_quotients(factors: Vectors, primes: Vectors | int) -> Vectors:
    return ((factors.astype(np.int64) << 32) // primes).astype(np.uint32)


@compilable
def _reduced(vector: Any, primes: Any) -> Any:
    """A difference that wraps round is the larger, so this takes off a prime or none."""
    return smaller(vector, subtract(vector, primes))
