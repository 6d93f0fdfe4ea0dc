"""Arrays of natural numbers, as lists for the interpreter or as words for kernels.

A loop that touches them only through the functions here runs unchanged on either kind.
"""

from typing import Any, TypeAlias

Naturals: TypeAlias = Any  # a list of ints, or an array of words


def get(array: Naturals, index: Any) -> int:
    return int(array[index])


def put(array: Naturals, index: Any, value: int) -> None:
    array[index] = value


def times(left: int, right: int, bits: int) -> int:
    """The product, rounded down, of numbers in which the highest of so many bits stands for 1."""
    return left * right >> (bits - 1)


def length(value: int) -> int:
    return value.bit_length()
