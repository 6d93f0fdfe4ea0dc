"""det(I - x T) and u adj(I - x T) v, from their values at roots of unity modulo primes.

Nothing is guessed. There are as many points as a coefficient can have terms, and the product of
the primes is more than twice as large as any of its integers can be.
"""

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat, nmod_poly
from gmpy2 import is_prime

from polyrel._families import minors
from polyrel._families.automaton import Automaton
from polyrel._families.ratios import RatioMatrix, Scale, Terms
from polyrel._polynomial.generators import Polynomial
from polyrel._runtime.primes import from_residues, primes_beyond
from polyrel._runtime.progress import report

_PRIME_BITS = 60
_SECONDS_PER_POINT = 3e-5
_SECONDS_PER_VALUE = 3e-6
_SECONDS_PER_ENTRY = 4e-9
_SECONDS_PER_ELIMINATION = 2.5e-9
_SECONDS_PER_LIMB_PRODUCT = 3e-9
_BYTES_PER_RESIDUE = 60
_WORKING_COPIES = 6


class Determinants:
    """The plan for one automaton, whose cost is known before it is carried out."""

    def __init__(self, automaton: Automaton) -> None:
        self._zero, self._size = automaton.zero, len(automaton.rows)
        ends = [{0: outcome[0]} for outcome in automaton.outcomes]
        self._matrices = (
            RatioMatrix.of([automaton.start], self._size, self._zero),
            RatioMatrix.of(automaton.rows, self._size, self._zero),
            RatioMatrix.of(ends, 1, self._zero),
        )
        self._height = minors.height_bound(*self._matrices)
        self._lowest, highest = minors.exponent_bounds(*self._matrices)
        self._widths = [int(width) + 1 for width in (highest - self._lowest).max(axis=0)]
        self._points = math.prod(self._widths)
        # Kronecker's substitution: each ratio is a power of one variable.
        self._strides = [math.prod(self._widths[a + 1 :]) for a in range(len(self._widths))]

    def cost(self) -> tuple[float, int]:
        """Seconds, roughly, and bytes."""
        size, primes = self._size, self._height.bit_length() // _PRIME_BITS + 1
        monomials = len({e for terms in self._matrices[1].entries.values() for e in terms})
        seconds = _SECONDS_PER_POINT + 2 * size * _SECONDS_PER_VALUE
        seconds += monomials * size**2 * _SECONDS_PER_ENTRY + size**3 * _SECONDS_PER_ELIMINATION
        if self._points > 1:
            seconds += 2 * size * primes * _SECONDS_PER_LIMB_PRODUCT
        values = self._points * 2 * size * (primes + _WORKING_COPIES)
        memory = (values + monomials * size**2) * _BYTES_PER_RESIDUE
        return min(self._points, 10**100) * primes * seconds, memory

    def coefficients(self) -> tuple[list[Polynomial], list[Polynomial]]:
        """Those of 1, x, x^2, ... in u adj(I - x T) v, and in det(I - x T)."""
        start, step, end = (matrix.scale for matrix in self._matrices)
        one = Scale(1, (0,) * len(self._widths))
        scales = [one.times(step, k) for k in range(self._size + 1)]
        scales += [scale.times(start).times(end) for scale in scales[:-1]]
        found: list[Polynomial] = []
        for scale, lowest, cyclic in zip(scales, self._lowest, self._integers(), strict=True):
            report("Expanding", len(found), len(scales))
            found.append(scale.from_ratios(self._terms(cyclic, lowest.tolist()), self._zero))
        return found[self._size + 1 :], found[: self._size + 1]

    def _integers(self) -> list[list[int]]:
        """Each coefficient as a polynomial in the one variable z, modulo z^points - 1."""
        if self._points == 1:  # FLINT finds its own primes
            matrices = (_evaluator(matrix, fmpz_mat) for matrix in self._matrices)
            return [[int(c)] for c in _values(*(at(lambda _: 1) for at in matrices))]
        candidates = count((1 << _PRIME_BITS) // self._points * self._points + 1, -self._points)
        primes = primes_beyond(2 * self._height, filter(is_prime, candidates))
        done, total = count(), len(primes) * self._points

        def residues(prime: int) -> Any:
            found = self._residues(prime, lambda: report("Deriving", next(done), total))
            return np.array(found, object)

        half = (modulus := math.prod(primes)) // 2
        numbers: Any = from_residues(map(residues, primes), primes)
        return [[int(c - modulus if c > half else c) for c in row] for row in numbers]

    def _residues(self, prime: int, progress: Callable[[], None]) -> list[list[int]]:
        powers = _roots_of_unity(self._points, prime)
        modular: Any = nmod_mat
        matrices = [
            _evaluator(matrix, lambda *arguments: modular(*arguments, prime), self._place)
            for matrix in self._matrices
        ]
        values = []
        for point in range(self._points):
            progress()
            at_point = (at(lambda e, i=point: powers[i * e % self._points]) for at in matrices)
            values.append(list(map(int, _values(*at_point))))
        return list(_interpolated(values, powers, prime))

    def _place(self, exponents: Any) -> int:
        return sum(map(int.__mul__, exponents, self._strides)) % self._points

    def _terms(self, cyclic: list[int], lowest: list[int]) -> Terms:
        """From its lowest exponents on, a coefficient's terms have a place each."""
        first = self._place(lowest)
        places = zip(np.ndindex(*self._widths), cyclic[first:] + cyclic[:first], strict=True)
        return {tuple(map(int.__add__, lowest, offsets)): c for offsets, c in places if c}


def _evaluator(
    matrix: RatioMatrix, kind: Callable[..., Any], place: Callable[[Any], int] = lambda _: 0
) -> Callable[[Callable[..., int]], Any]:
    """What gives the matrix at a point, from the value that each power of z has there."""
    parts = [(place(e), kind(*matrix.shape, dense)) for e, dense in matrix.by_monomial().items()]
    zero = kind(*matrix.shape)
    return lambda value: sum((part * value(power) for power, part in parts), zero)


def _values(start: Any, step: Any, end: Any) -> list[Any]:
    """det(I - x T) less det(I - x (T + v u)) is x u adj(I - x T) v."""
    plain: list[Any] = step.charpoly().coeffs()[::-1]
    if not any(start.entries()):
        return plain + [0] * (len(plain) - 1)
    updated = (step + end * start).charpoly().coeffs()[::-1]
    return plain + [a - b for a, b in zip(plain[1:], updated[1:], strict=True)]


def _roots_of_unity(order: int, prime: int) -> list[int]:
    """All powers of a primitive one."""
    divisors = [order // int(factor) for factor, _ in fmpz(order).factor()]
    roots = (pow(base, (prime - 1) // order, prime) for base in count(2))
    root = next(r for r in roots if all(pow(r, divisor, prime) != 1 for divisor in divisors))
    powers = [1]
    while len(powers) < order:
        powers.append(powers[-1] * root % prime)
    return powers


def _interpolated(values: list[list[int]], powers: list[int], prime: int) -> Iterator[list[int]]:
    """The inverse Fourier transform of each column, as one product (Bluestein).

    It rests on i j = C(i + j, 2) - C(i, 2) - C(j, 2).
    """
    order = len(powers)
    twists = [powers[math.comb(i, 2) % order] for i in range(order)]
    chirp = nmod_poly([powers[-math.comb(i, 2) % order] for i in range(2 * order - 1)], prime)
    chirp *= pow(order, -1, prime)
    for column in zip(*values, strict=True):
        twisted = [value * twist % prime for value, twist in zip(column, twists, strict=True)]
        product = nmod_poly(twisted[::-1], prime) * chirp
        yield [int(product[order - 1 + j]) * twist % prime for j, twist in enumerate(twists)]
