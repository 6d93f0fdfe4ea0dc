"""Primes that fit a lane, and the integers and polynomials that have given residues."""

from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np
from flint import nmod_poly
from gmpy2 import invert, is_prime, mpz

_PRIMES_BELOW = 2**31  # so that the sum of two residues fits a lane


def lane_primes() -> Iterator[int]:
    """From the largest down."""
    return filter(is_prime, count(_PRIMES_BELOW - 1, -2))


def primes_beyond(bound: int | mpz, supply: Iterator[int]) -> list[int]:
    """The next primes of a supply, until their product passes `bound`."""
    primes, modulus = [], mpz(1)
    while modulus <= bound:
        primes.append(next(supply))
        modulus *= primes[-1]
    return primes


def from_residues(residues: Iterable[int], primes: Iterable[int]) -> mpz:
    """The least natural number with these residues, by the Chinese remainder theorem.

    >>> from_residues([2, 3, 2], [3, 5, 7])
    mpz(23)
    """
    number, modulus = mpz(0), mpz(1)
    for residue, prime in zip(residues, primes, strict=True):
        number += modulus * ((residue - number) % prime * invert(modulus % prime, prime) % prime)
        modulus *= prime
    return number


def interpolated(values: list[int], prime: int) -> Iterator[int]:
    """Every coefficient of the polynomial with these values at 0, 1, 2, ..., in Newton's form."""
    differences, leading = np.array(values, np.int64), []
    for order in range(1, len(values) + 1):
        leading.append(int(differences[0]))
        differences = np.diff(differences) % prime * pow(order, -1, prime) % prime
    polynomial = nmod_poly([], prime)
    for point in reversed(range(len(values))):
        polynomial = polynomial * nmod_poly([-point % prime, 1], prime) + leading[point]
    return (int(polynomial[power]) for power in range(len(values)))
