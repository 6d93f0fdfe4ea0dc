"""A family once every probability is a rational number."""

import math
from functools import cached_property

from flint import fmpq, fmpq_poly
from gmpy2 import mpq, mpz

from polyrel._enclosures.enclosure import Certified, bits_for, enclose
from polyrel._enclosures.precision import working_precision
from polyrel._families import largest_n, power_series
from polyrel._families.automaton import Automaton
from polyrel._families.power_series import Series
from polyrel._polynomial import roots
from polyrel._polynomial.bases import require_room, to_flint
from polyrel._polynomial.generators import Polynomial
from polyrel._polynomial.roots import Interval
from polyrel._runtime.budget import Budget

_DIGITS_TO_COMPARE = 30


class Numbers:
    """Its methods count the cells between the two ends, not n."""

    def __init__(
        self, outcomes: Automaton, successes: Automaton, symbolic: Series, point: list[mpq]
    ) -> None:
        arguments = [fmpq(0), *map(to_flint, point)]

        def value(polynomial: Polynomial) -> fmpq:
            return fmpq(polynomial(*arguments))

        self._outcomes, self._successes = outcomes.map(value), successes.map(value)
        self._top, self._bottom = (fmpq_poly(list(map(value, part))) for part in symbolic)

    def exact(self, cells: int, budget: Budget) -> mpq:
        """With x scaled so that all is in integers, and no gcd is taken before the end."""
        scale = self._successes.denominator()
        require_room(len(self._bottom), cells * scale.bit_length(), budget)
        top, bottom = (part(fmpq_poly([0, scale])) for part in (self._top, self._bottom))
        assert bottom.denom() == 1
        above, below = ([mpz(int(c)) for c in part.numer().coeffs()] for part in (top, bottom))
        return mpq(power_series.term(above, below, cells), int(top.denom()) * mpz(scale) ** cells)

    def certified(self, cells: int, digits: int) -> Certified:
        balls = self._outcomes.balls(cells, self._bits(cells, digits))
        return Certified(*(enclose(ball, digits) for ball in balls))

    def dominant_eigenvalue(self, digits: int) -> Interval:
        """No term is negative, so by Pringsheim's theorem it is the largest real root."""
        characteristic = self._lowest_terms[1].numer().coeffs()[::-1]
        return roots.largest_up_to_one(list(map(int, characteristic)), digits)

    def most_cells(self, target: mpq, budget: Budget) -> int | float | None:
        wanted = to_flint(target)
        top, bottom = self._lowest_terms
        limit = 0 if bottom(1) else -top(1) / bottom.derivative()(1)  # the mean, in the long run
        if not target or limit > wanted:
            return math.inf

        def meets(cells: int) -> bool:
            bits = self._bits(cells, _DIGITS_TO_COMPARE)
            success, failure = self._outcomes.balls(cells, bits)
            with working_precision(bits):
                if success >= wanted or failure <= 1 - wanted:
                    return True
                if success < wanted or failure > 1 - wanted:
                    return False
            return bool(self.exact(cells, budget) >= target)

        last, falling_from = largest_n.before_falling(self._successes, wanted)
        if limit == wanted:
            return math.inf
        return largest_n.last_to_meet(last, meets) if last == falling_from else last

    @cached_property
    def _lowest_terms(self) -> tuple[fmpq_poly, fmpq_poly]:
        common = self._top.gcd(self._bottom)
        return self._top // common, self._bottom // common

    def _bits(self, cells: int, digits: int) -> int:
        return bits_for(digits, (cells + 2) * (len(self._outcomes.rows) + 1))
