"""Arithmetic for the rules whose states are matrices within one integer."""

from polyrel._runtime.compiler import compilable

_LIMB_BITS = 63
_LIMB = (1 << _LIMB_BITS) - 1


@compilable
def in_rows(ones: int, row: int) -> int:
    """Their product: `row` at each of the `ones`. A limb at a time is far less code to compile."""
    product = ones * (row & _LIMB)
    while row > _LIMB:
        ones, row = ones << _LIMB_BITS, row >> _LIMB_BITS
        product |= ones * (row & _LIMB)
    return product
