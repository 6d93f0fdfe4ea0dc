"""Eight doubles as one value, for kernels. Each operation rounds to nearest, lane by lane."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from polyrel._runtime.compiler import compilable

LANES = 8  # one cache line; more make the walks' values outgrow the cache sooner

Doubles = NDArray[np.float64]  # flat, with vector i at the items from LANES * i

_CACHE_LINE = 8  # doubles
_IR_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__(name="doubles")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        super().__init__(manager, vector, _IR_VECTOR)


_VECTOR = _Vector()


@compilable
def zero_vectors(count: int) -> Doubles:
    """Aligned, so that no register's worth lies across two cache lines."""
    spare = np.zeros(count * LANES + _CACHE_LINE)
    start = (_CACHE_LINE - np.int64(spare.ctypes.data) // 8 % _CACHE_LINE) % _CACHE_LINE
    return spare[start : start + count * LANES]


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _IR_VECTOR.as_pointer()), [values[1]])


@intrinsic
def load(typing_context: Any, vectors: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _VECTOR(vectors, types.intp), emit


@intrinsic
def store(typing_context: Any, vectors: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.void(vectors, types.intp, _VECTOR), emit


@intrinsic
def zeros(typing_context: Any) -> Any:
    return _VECTOR(), lambda *_: _IR_VECTOR(None)


@intrinsic
def times(typing_context: Any, left: Any, right: Any) -> Any:
    return _VECTOR(_VECTOR, _VECTOR), lambda _, builder, __, values: builder.fmul(*values)


@intrinsic
def plus(typing_context: Any, left: Any, right: Any) -> Any:
    return _VECTOR(_VECTOR, _VECTOR), lambda _, builder, __, values: builder.fadd(*values)
