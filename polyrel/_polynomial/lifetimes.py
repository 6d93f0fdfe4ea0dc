"""What the counts say when edges fail one by one, each as likely as any other to be next."""

from collections.abc import Sequence
from itertools import pairwise

from gmpy2 import mpq, mpz

from polyrel._problem.values import Value, as_sympy


def survival(counts: Sequence[int]) -> list[mpq]:
    """For each i, the probability of working when i edges, chosen at random, work."""
    shares, sets = [], mpz(1)
    for size, count in enumerate(counts):
        shares.append(mpq(count, sets))
        sets = sets * (len(counts) - 1 - size) // (size + 1)
    return shares


def signature(counts: Sequence[int]) -> tuple[mpq, ...]:
    return tuple(before - after for before, after in pairwise(reversed(survival(counts))))


def mean_life(counts: Sequence[int]) -> mpq:
    """At rate 1, i edges are left for a time of 1/i on average."""
    return sum((share / left for left, share in enumerate(survival(counts)) if left), mpq(0))


def weibull_life(coefficients: Sequence["int | mpq"], shape: Value) -> Value:
    """At rate 1, for a polynomial in p with no constant.

    Its term p^k is the chance of one life whose rate is k^(1/shape).
    """
    import sympy

    power = 1 / as_sympy(shape)
    terms = (as_sympy(mpq(c)) / sympy.Integer(k) ** power for k, c in enumerate(coefficients) if c)
    return sympy.gamma(1 + power) * sympy.Add(*terms)


def is_increasing(counts: Sequence[int]) -> bool:
    """Whether no more edges can do harm, as holds for every network's reliability."""
    shares = survival(counts)
    return shares == sorted(shares) and shares[-1] <= 1
