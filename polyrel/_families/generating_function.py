"""The generating function of an automaton, in lowest terms.

The sum of u T^k v x^k is u adj(I - x T) v over det(I - x T). In lowest terms, its denominator is
the minimal recurrence.
"""

from collections.abc import Iterator

import networkx as nx

from polyrel._errors import TooLargeError
from polyrel._families.automaton import Automaton
from polyrel._families.determinants import Determinants
from polyrel._families.power_series import Series, coefficients, from_coefficients
from polyrel._polynomial.generators import Polynomial
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_LONGEST_SECONDS = 300
_SECONDS_PER_TERM_PRODUCT = 4e-8
_SECONDS_PER_PRODUCT = 2e-6
_BYTES_PER_TERM = 100
_PURPOSE = "its recurrence"


def generating_function(automaton: Automaton, budget: Budget) -> Series:
    """The ring's first variable serves as x, and stands in no weight."""
    zero = automaton.zero
    if not automaton.rows:
        return Series([], [zero + 1])
    regions = _regions(automaton)
    if 2 * max(map(len, regions)) > len(automaton.rows) or not automaton.is_symbolic():
        parts = _determinants(automaton, budget)
    else:
        parts = _Annihilator(automaton, budget).quotient(regions)
    top, bottom = (from_coefficients(part, zero) for part in parts)
    common = top.gcd(bottom)
    common /= coefficients(common)[0]
    if common == 1:
        return Series(*map(_trimmed, parts))
    return Series(coefficients(top / common), coefficients(bottom / common))


def _regions(automaton: Automaton) -> list[list[int]]:
    """The strongly connected sets of states, each before any that leads to it."""
    moves: nx.DiGraph[int] = nx.DiGraph()
    moves.add_nodes_from(range(len(automaton.rows)))
    moves.add_edges_from((i, j) for i, row in enumerate(automaton.rows) for j in row)
    condensed = nx.condensation(moves)
    order = nx.topological_sort(condensed.reverse())
    return [sorted(condensed.nodes[region]["members"]) for region in order]


def _determinants(automaton: Automaton, budget: Budget) -> tuple[list[Polynomial], ...]:
    plan = Determinants(automaton)
    seconds, memory = plan.cost()
    _require_time(seconds, automaton)
    budget.require(memory, _PURPOSE)
    return plan.coefficients()


class _Annihilator:
    """Finds a polynomial Q with Q(T) v = 0, for the many small regions that a ring has.

    By Cayley and Hamilton, a region's characteristic polynomial clears it, once all that it leads
    to is clear. Most regions are cleared on the way by the factors of others, so Q stays short.
    """

    def __init__(self, automaton: Automaton, budget: Budget) -> None:
        self._automaton, self._budget, self._zero = automaton, budget, automaton.zero
        self._seconds = 0.0

    def quotient(self, regions: list[list[int]]) -> tuple[list[Polynomial], ...]:
        """The generating function. Its denominator is Q backwards."""
        vector = end = [outcome[0] for outcome in self._automaton.outcomes]
        product = self._zero + 1
        for region in regions:
            factors = self._factors(region)
            while any(vector[state] != 0 for state in region):
                factor = next(factors)
                *_, vector = self._horner(coefficients(factor)[::-1], vector)
                product *= factor
        bottom = coefficients(product)[::-1]
        start = self._automaton.start
        top = [
            sum((weight * vector[state] for state, weight in start.items()), self._zero)
            for vector in self._horner(bottom[:-1], end)
        ]
        return top, bottom

    def _factors(self, region: list[int]) -> Iterator[Polynomial]:
        """Those of the region's characteristic polynomial: monic, and as often as each divides."""
        _, reversal = _determinants(self._automaton.within(region), self._budget)
        for factor, times in from_coefficients(reversal[::-1], self._zero).factor()[1]:
            yield from [factor / coefficients(factor)[-1]] * times

    def _horner(
        self, descending: list[Polynomial], vector: list[Polynomial]
    ) -> Iterator[list[Polynomial]]:
        """The steps of Horner's rule towards a polynomial of T, applied to a vector."""
        found = [self._zero] * len(vector)
        for done, coefficient in enumerate(descending):
            report("Deriving")
            self._admit(found, len(coefficient) * sum(map(len, vector)), len(descending) - done)
            found = [
                sum((weight * found[other] for other, weight in row.items()), coefficient * own)
                for row, own in zip(self._automaton.rows, vector, strict=True)
            ]
            yield found

    def _admit(self, found: list[Polynomial], more_products: int, steps_left: int) -> None:
        lengths, rows = list(map(len, found)), self._automaton.rows
        products = more_products + sum(len(w) * lengths[j] for row in rows for j, w in row.items())
        seconds = products * _SECONDS_PER_TERM_PRODUCT + sum(map(len, rows)) * _SECONDS_PER_PRODUCT
        _require_time(self._seconds + seconds * steps_left, self._automaton)
        self._seconds += seconds
        self._budget.require((4 * sum(lengths) + products // 16) * _BYTES_PER_TERM, _PURPOSE)


def _require_time(seconds: float, automaton: Automaton) -> None:
    if seconds > _LONGEST_SECONDS:
        raise TooLargeError(
            f"the cell is too wide: its recurrence, from {len(automaton.rows)} states, looks set "
            f"to take more than {_LONGEST_SECONDS // 60} minutes. "
            "Try fewer ports, or numbers for symbols."
        )


def _trimmed(parts: list[Polynomial]) -> list[Polynomial]:
    return parts[: max((k + 1 for k, part in enumerate(parts) if part != 0), default=0)]
