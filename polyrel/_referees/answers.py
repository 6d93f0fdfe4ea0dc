"""Values and counts from a referee, which only adds up the weights of the working states."""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpq, mpz

from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget

Number: TypeAlias = Any  # exact, and closed under the four operations


class Sides(NamedTuple):
    """A component's factor in the weight of a state."""

    works: Number
    fails: Number


TotalWeight = Callable[[Problem, Sequence[Sides], Budget], Number]

_NUMBERS_ALIVE = 16


def value(
    total_weight: TotalWeight, problem: Problem, probabilities: Sequence[mpq], budget: Budget
) -> mpq:
    weights = [Sides(mpq(p.numerator), mpq(p.denominator - p.numerator)) for p in probabilities]
    return mpq(total_weight(problem, weights, budget)) / prod(p.denominator for p in probabilities)


def counts(total_weight: TotalWeight, problem: Problem, budget: Budget) -> list[int]:
    """If a failure weighs more than any count, the total's digits are the counts."""
    components = problem.variable_count
    bits = components + 1
    budget.require(_NUMBERS_ALIVE * components * bits // 8, "its polynomial")
    weights = [Sides(mpq(1), mpq(mpz(1) << bits))] * problem.component_count
    for edge in problem.perfect:
        weights[edge] = Sides(mpq(1), mpq(0))
    total = mpq(total_weight(problem, weights, budget))
    assert total.denominator == 1
    by_failures = [int(digit) for digit in gmpy2.unpack(total.numerator, bits)]
    return [0] * (components + 1 - len(by_failures)) + by_failures[::-1]
