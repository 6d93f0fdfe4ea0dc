"""Eight doubles as one value, for kernels. Each operation rounds to nearest, lane by lane."""

from typing import Any

import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from polyrel._runtime.compiler import compilable
from polyrel._runtime.lanes import CACHE_LINE, DOUBLES, LANES

Doubles = NDArray[np.float64]  # flat, with vector i at the items from LANES * i


@compilable
def zero_vectors(count: int) -> Doubles:
    """Aligned, so that no vector lies across two cache lines."""
    spare = np.zeros(count * LANES + CACHE_LINE // 8)
    start = -np.int64(spare.ctypes.data) % CACHE_LINE // 8
    return spare[start : start + count * LANES]


@intrinsic
def zeros(typing_context: Any) -> Any:
    return DOUBLES(), lambda context, *_: context.get_constant_null(DOUBLES)


@intrinsic
def times(typing_context: Any, left: Any, right: Any) -> Any:
    return DOUBLES(DOUBLES, DOUBLES), lambda _, builder, __, values: builder.fmul(*values)


@intrinsic
def plus(typing_context: Any, left: Any, right: Any) -> Any:
    return DOUBLES(DOUBLES, DOUBLES), lambda _, builder, __, values: builder.fadd(*values)
