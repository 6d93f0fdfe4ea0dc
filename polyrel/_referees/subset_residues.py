"""The results of `subsets` from residues. A lane has a prime, and a failure for each kind."""

import math
from collections.abc import Sequence

from gmpy2 import comb, mpq, mpz

from polyrel._referees.twins import Twins
from polyrel._runtime.budget import Budget
from polyrel._runtime.primes import from_residues, interpolated, lane_primes, primes_beyond

_BITS_PER_PRIME = 30
_LANES_PER_VECTOR = 8
_MOST_LISTED = 32
_SECONDS_PER_VECTOR = 3e-4  # in Python; the others are for one vector too, on one core
_SECONDS_PER_PAIR = 2.5e-9
_SECONDS_PER_RANKED_STEP = 2e-9


def counts(twins: Twins, components: int, budget: Budget) -> list[int]:
    """If a success weighs 1 and a failure x, the states that work weigh a polynomial in x."""
    degree = components - twins.terminals  # each terminal needs an arc of its own
    primes = primes_beyond(comb(components, min(degree, components // 2)), lane_primes())
    points = range(1, degree + 1)
    lanes = [(prime, [mpq(x, 1 + x)]) for prime in primes for x in points]
    found = iter(_residues(twins, lanes, budget))
    polynomials = [  # where nothing fails, the network works
        interpolated([1, *(next(found) * pow(1 + x, components, p) % p for x in points)], p)
        for p in primes
    ]
    by_failures = [int(from_residues(each, primes)) for each in zip(*polynomials, strict=True)]
    return [0] * twins.terminals + by_failures[::-1]


def value(twins: Twins, failures: list[mpq], denominator: int | mpz, budget: Budget) -> mpq:
    """`denominator` is the product of those of all components."""
    divisors = [denominator, *(q.numerator for q in failures if q)]
    supply = (prime for prime in lane_primes() if all(each % prime for each in divisors))
    primes = primes_beyond(denominator, supply)
    found = _residues(twins, [(prime, failures) for prime in primes], budget)
    return mpq(from_residues((r * denominator for r in found), primes), denominator)


def seconds(twins: Twins, bits: int, points: int) -> float:
    """About how long it takes to find so many numbers of so many bits."""
    vectors = (bits // _BITS_PER_PRIME + 1) * points // _LANES_PER_VECTOR + 1
    return vectors * (_SECONDS_PER_VECTOR + min(_paired_seconds(twins), _ranked_seconds(twins)))


def _paired_seconds(twins: Twins) -> float:
    misses = 2 * twins.sets * len(twins.classes)
    return (twins.pairs + misses) * _SECONDS_PER_PAIR


def _ranked_seconds(twins: Twins) -> float:
    """Convolution knows nothing of one-way arcs, and gains nothing from twins."""
    if twins.directed or twins.nodes > _MOST_LISTED:
        return math.inf
    return float(2**twins.nodes * twins.nodes**2) * _SECONDS_PER_RANKED_STEP


def _residues(
    twins: Twins, lanes: Sequence[tuple[int, Sequence[mpq]]], budget: Budget
) -> list[int]:
    from polyrel._referees.subset_vectors import reliabilities

    return reliabilities(twins, lanes, _ranked_seconds(twins) < _paired_seconds(twins), budget)
