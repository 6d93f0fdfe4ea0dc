"""Arithmetic on raw counts, where R = sum of counts[i] p^i q^(m-i) and q = 1 - p."""

from collections.abc import Sequence

from flint import fmpq, fmpz_poly
from gmpy2 import mpq

from polyrel._runtime.budget import Budget

_WORKING_COPIES = 12  # FLINT pads and transforms its operands


def in_powers_of_p(counts: Sequence[int]) -> tuple[int, ...]:
    """The coefficients of 1, p, p^2, ..., up to the last that is not zero.

    With F(x) = sum of counts[m-j] x^j, R = p^m F(1/p - 1): a Taylor shift, read backwards.
    """
    by_failures = fmpz_poly(list(reversed(counts)))
    require_room(len(by_failures), by_failures.height_bits() + len(by_failures), Budget())
    shifted = [int(term) for term in by_failures(fmpz_poly([-1, 1])).coeffs()]
    coefficients = backwards(shifted, len(counts))
    while len(coefficients) > 1 and not coefficients[-1]:
        coefficients.pop()
    return tuple(coefficients)


def in_powers_of_q(counts: Sequence[int]) -> tuple[int, ...]:
    """The coefficients of 1, q, q^2, ..., up to the last that is not zero."""
    return in_powers_of_p(counts[::-1])


def counts_of(coefficients: Sequence[int], edges: int, budget: Budget) -> list[int]:
    """The counts of a polynomial in p: the shift of `in_powers_of_p`, undone."""
    require_room(edges + 1, 2 * edges, budget)
    by_failures = fmpz_poly(backwards(coefficients, edges + 1))(fmpz_poly([1, 1]))
    return backwards([int(count) for count in by_failures.coeffs()], edges + 1)


def backwards(coefficients: Sequence[int], length: int) -> list[int]:
    """So many coefficients, the highest first, with the zeros that were left off."""
    return [0] * (length - len(coefficients)) + list(reversed(coefficients))


def complement(counts: Sequence[int]) -> list[int]:
    """The counts of 1 - R: all the other sets of each size."""
    edges = len(counts) - 1
    require_room(len(counts), edges, Budget())
    others, binomial = [], 1
    for size, count in enumerate(counts):
        others.append(binomial - count)
        binomial = binomial * (edges - size) // (size + 1)
    return others


def value_at(counts: Sequence[int], p: mpq) -> mpq:
    """R at a rational p, as p^m F(q/p)."""
    if not p:
        return mpq(counts[0])
    edges = len(counts) - 1
    require_room(1, edges * p.denominator.bit_length(), Budget())
    return p**edges * from_flint(fmpq(fmpz_poly(list(reversed(counts)))(to_flint(1 / p - 1))))


def to_flint(number: "mpq | int") -> fmpq:
    return fmpq(int(number.numerator), int(number.denominator))


def from_flint(number: fmpq) -> mpq:
    return mpq(int(number.p), int(number.q))


def require_room(coefficients: int, bits: int, budget: Budget) -> None:
    """Check before FLINT makes a polynomial this large: it aborts when memory runs out."""
    budget.require(_WORKING_COPIES * coefficients * bits // 8, "its polynomial")
