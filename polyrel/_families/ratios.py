"""Matrices of probabilities, as integer polynomials in the ratios t = p / (1 - p).

In these a weight counts the ways through a cell by their working edges. Its coefficients are then
far smaller than in powers of p, and its factors p and 1 - p show as powers of t that are absent.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_poly

from polyrel._families.automaton import Row
from polyrel._polynomial.generators import Polynomial

Terms = dict[tuple[int, ...], int]  # by the exponents of all the ring's variables but the first


class Scale(NamedTuple):
    """What clears a weight's fractions: an integer, and a power of each 1 + t."""

    denominator: int
    degrees: tuple[int, ...]

    def times(self, other: "Scale", power: int = 1) -> "Scale":
        degrees = (own + power * d for own, d in zip(self.degrees, other.degrees, strict=True))
        return Scale(self.denominator * other.denominator**power, tuple(degrees))

    def to_ratios(self, weight: Polynomial) -> Terms:
        terms = {tuple(map(int, e[1:])): int((c * self.denominator).p) for e, c in weight.terms()}
        return self._substituted(terms, 1)

    def from_ratios(self, terms: Terms, zero: Polynomial) -> Polynomial:
        found = {(0, *exponents): c for exponents, c in self._substituted(terms, -1).items()}
        return zero.context().from_dict(found) / self.denominator

    def _substituted(self, terms: Terms, sign: int) -> Terms:
        """(1 + s y)^d f(y / (1 + s y)) in each variable y: a Taylor shift of f's reversal."""
        for axis, degree in enumerate(self.degrees):
            lines: dict[tuple[int, ...], list[int]] = defaultdict(([0] * (degree + 1)).copy)
            for exponents, c in terms.items():
                lines[exponents[:axis] + exponents[axis + 1 :]][degree - exponents[axis]] = c
            terms = {
                (*others[:axis], degree - power, *others[axis:]): int(c)
                for others, line in lines.items()
                for power, c in enumerate(fmpz_poly(line)(fmpz_poly([sign, 1])).coeffs())
                if c
            }
        return terms


class RatioMatrix(NamedTuple):
    """A sparse matrix, times its `scale`."""

    shape: tuple[int, int]
    entries: dict[tuple[int, int], Terms]
    scale: Scale

    @classmethod
    def of(cls, rows: Sequence[Row], columns: int, zero: Polynomial) -> "RatioMatrix":
        weights = {(i, j): w for i, row in enumerate(rows) for j, w in row.items() if w != 0}
        degrees = zip(*(w.degrees()[1:] for w in (zero + 1, *weights.values())), strict=True)
        denominator = math.lcm(*(int(c.q) for w in weights.values() for c in w.coeffs()))
        scale = Scale(denominator, tuple(int(max(each)) for each in degrees))
        entries = {place: scale.to_ratios(weight) for place, weight in weights.items()}
        return cls((len(rows), columns), entries, scale)

    def by_monomial(self) -> dict[tuple[int, ...], list[int]]:
        """The dense matrix of the coefficients of each monomial, row after row."""
        height, width = self.shape
        found: dict[tuple[int, ...], list[int]] = defaultdict(([0] * (height * width)).copy)
        for (i, j), terms in self.entries.items():
            for exponents, c in terms.items():
                found[exponents][i * width + j] = c
        return found

    def squared_lengths(self) -> list[int]:
        """For each row, at least the square of its length wherever every ratio has modulus 1."""
        found = [0] * self.shape[0]
        for (i, _), terms in self.entries.items():
            found[i] += sum(map(abs, terms.values())) ** 2
        return found
