"""Buzacott's recurrence over sets of nodes.

Let R(S) be the probability that the root reaches all of S by the arcs within it. Within S the root
reaches just one subset T, so the sum over T of R(T) times "every arc from T to the rest of S
fails" is 1, which gives R(S). The reliability is a sum over the sets that the root may reach in the
whole network. Nodes that fail enter only that last sum.

Here the recurrence runs in any ring. `subset_residues` runs it compiled, modulo primes.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import cache
from itertools import product
from math import comb, prod
from typing import NamedTuple, TypeVar

from flint import fmpz_poly
from gmpy2 import mpq

from polyrel._problem.probabilities import denominator_bits
from polyrel._problem.problem import Problem
from polyrel._referees import subset_residues
from polyrel._referees.answers import Number
from polyrel._referees.twins import SOURCE, TERMINAL, Bundle, Twins, find_twins
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling
from polyrel._runtime.progress import report

_Value = TypeVar("_Value", bound=Hashable)

_SECONDS_PER_PAIR = 2e-6
_SECONDS_PER_BIT = 2e-10
_BYTES_PER_NUMBER = 100
_BYTES_PER_TERM = 40


class _Cost(NamedTuple):
    interpreted: float
    compiled: float

    @classmethod
    def of(cls, twins: Twins, bits: int, points: int) -> "_Cost":
        """For a result of so many numbers of so many bits."""
        interpreted = twins.pairs * (_SECONDS_PER_PAIR + bits * points * _SECONDS_PER_BIT)
        return cls(interpreted, subset_residues.seconds(twins, bits, points))

    def favours_kernels(self) -> bool:
        return worth_compiling(self.interpreted - self.compiled)


def counts(problem: Problem, budget: Budget) -> list[int]:
    """For i from 0 to the number of components, how many sets of i make the network work."""
    components = problem.component_count
    if (twins := find_twins(problem, [0] * components)) is None:
        return [0] * (components + 1)
    if _Cost.of(twins, components, components - twins.terminals).favours_kernels():
        return subset_residues.counts(twins, components, budget)
    budget.require(twins.sets * components * components // 8, "its polynomial")
    in_q = fmpz_poly(_reliability(twins, [fmpz_poly([0, 1])], budget, lambda _: 0))
    # If a failure weighs 1 and a success x, q is 1 / (1 + x), and all states weigh (1 + x)^m.
    by_size = fmpz_poly([in_q[components - power] for power in range(components + 1)])
    by_size = by_size(fmpz_poly([1, 1]))
    return [int(by_size[size]) for size in range(components + 1)]


def value(problem: Problem, probabilities: Sequence[mpq], budget: Budget) -> mpq:
    twins, distinct = _twins_at(problem, probabilities)
    if twins is None:
        return mpq(0)
    failures, bits = [1 - p for p in distinct], denominator_bits(probabilities)
    if _Cost.of(twins, bits, 1).favours_kernels():
        denominator = prod(p.denominator for p in probabilities)
        return subset_residues.value(twins, failures, denominator, budget)
    return mpq(_reliability(twins, failures, budget, lambda _: bits // 4))


def formula(
    problem: Problem, values: Sequence[_Value], convert: Callable[[_Value], Number], budget: Budget
) -> Number:
    """The reliability in the ring of polynomials into which `convert` takes the probabilities."""
    twins, distinct = _twins_at(problem, values)
    if twins is None:
        return 0
    failures = [1 - convert(p) for p in distinct]
    return _reliability(
        twins, failures, budget, lambda r: 0 if isinstance(r, int) else len(r) * _BYTES_PER_TERM
    )


def estimated_seconds(problem: Problem, probabilities: Sequence[mpq] | None) -> float:
    """About how long `value` takes, or without probabilities, `counts`."""
    components = problem.component_count
    twins, _ = _twins_at(problem, probabilities or [0] * components)
    if twins is None:
        return 0
    if probabilities:
        return min(_Cost.of(twins, denominator_bits(probabilities), 1))
    return min(_Cost.of(twins, components, components - twins.terminals))


def _twins_at(problem: Problem, values: Sequence[_Value]) -> tuple[Twins | None, list[_Value]]:
    """The classes, and the probability of each kind."""
    kinds: dict[_Value, int] = {}
    return find_twins(problem, [kinds.setdefault(p, len(kinds)) for p in values]), list(kinds)


def _reliability(
    twins: Twins, failures: list[Number], budget: Budget, nbytes: Callable[[Number], int]
) -> Number:
    """`failures` has the probability that a component of each kind fails."""

    @cache
    def all_fail(bundle: Bundle, times: int = 1) -> Number:
        return prod([*failures, 0][kind] for kind in bundle) ** times

    budget.require(twins.sets * _BYTES_PER_NUMBER, "its sets of nodes")
    reach, total = [1] * twins.sets, 0
    digits = product(*(range(each.size + 1) for each in reversed(twins.classes)))
    for number, backwards in enumerate(digits):
        report("Summing over subsets", number, twins.sets)
        budget.require(twins.sets * nbytes(reach[number]), "its sets of nodes")
        taken = backwards[::-1]
        misses = [  # the probability that no arc leads from the set to one node outside it
            all_fail(each.from_root) * prod(map(all_fail, each.arcs, taken))
            if count < each.size
            else 0
            for each, count in zip(twins.classes, taken, strict=True)
        ]
        _take_from_supersets(twins, reach, number, taken, misses)
        if _is_enough(twins, taken):
            term = reach[number]
            for each, count, miss in zip(twins.classes, taken, misses, strict=True):
                down = all_fail(each.own)
                outside = (down + (1 - down) * miss) ** (each.size - count)
                term = term * comb(each.size, count) * (1 - down) ** count * outside
            total = total + term
    return total * (1 - all_fail(twins.root))


def _take_from_supersets(
    twins: Twins, reach: list[Number], number: int, taken: Sequence[int], misses: list[Number]
) -> None:
    """In each larger set, the root may reach just this one, or another that is like it."""
    terms, stride = [(number, reach[number])], 1
    for each, count, miss in zip(twins.classes, taken, misses, strict=True):
        without, power = terms.copy(), 1
        for more in range(1, each.size - count + 1):
            power = power * miss
            factor = power * comb(count + more, more)
            terms += [(index + more * stride, term * factor) for index, term in without]
        stride *= each.size + 1
    for index, term in terms[1:]:
        reach[index] = reach[index] - term


def _is_enough(twins: Twins, taken: Sequence[int]) -> bool:
    pairs = list(zip(twins.classes, taken, strict=True))
    sources = [count for each, count in pairs if each.role == SOURCE]
    terminals = sum(count for each, count in pairs if each.role == TERMINAL)
    return terminals == twins.terminals and (any(sources) or not sources)
