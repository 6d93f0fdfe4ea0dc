"""Residues in lanes, each held times 2^32, so that any two multiply without a division.

A `field` is two vectors: the primes, and their inverses modulo 2^32.
"""

from typing import Any

from polyrel._runtime import lanes
from polyrel._runtime.compiler import compilable
from polyrel._runtime.lanes import Vectors, load, multiply, multiply_high


@compilable
def field_of(moduli: Vectors) -> Any:
    return load(moduli, 0), load(moduli, 1)


@compilable
def plus(left: Any, right: Any, field: Any) -> Any:
    return lanes.add_modulo(left, right, field[0])


@compilable
def minus(left: Any, right: Any, field: Any) -> Any:
    """A difference that wraps round is the larger, so this adds a prime or none."""
    difference = lanes.subtract(left, right)
    return lanes.smaller(difference, lanes.add(difference, field[0]))


@compilable
def times(left: Any, right: Any, field: Any) -> Any:
    """Taking off the right multiple of the prime clears the product's lower half."""
    multiple = multiply(left, multiply(right, field[1]))
    return minus(multiply_high(left, right), multiply_high(multiple, field[0]), field)
