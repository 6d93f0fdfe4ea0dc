"""The route that takes the parts of a plan apart, so that each gets the route that suits it.

Given that the essential components work, the parts are independent.
"""

import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from typing import Any

from flint import fmpz_poly
from gmpy2 import mpq

from polyrel._enclosures.bounds import Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS
from polyrel._errors import TooLargeError
from polyrel._evaluation.traversal import product
from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import estimate
from polyrel._polynomial import bases
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._solving import bids
from polyrel._solving.by_diagram import by_diagram, takes_apart
from polyrel._solving.by_streaming import by_streaming
from polyrel._solving.by_subsets import by_subsets, is_sparse, subsets_seconds
from polyrel._solving.chooser import Proof, Route, choose
from polyrel._solving.questions.parts import Parts
from polyrel._solving.questions.question import NO_PROBABILITIES, Question
from polyrel._solving.settings import plan_budget
from polyrel._sweeps.schedules import essential_components
from polyrel._sweeps.streamed import worth_streaming

PART_ROUTES: tuple[Route, ...] = (by_diagram, by_subsets, by_streaming)

_MOST_EXACT_SECONDS = 10  # a dense network has too many heavy states for a sweep to drop
_MOST_QUICK_COMPONENTS = 10_000  # the exact value of more is long


def by_parts(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if not takes_apart(question):
        return
    yield question.planning_seconds
    if not question.plan.parts:
        return
    essential = essential_components(question.problem, question.plan.parts)
    if question.digits is not None:
        if (seconds := _seconds_if_dense(question, essential)) < _MOST_EXACT_SECONDS:
            yield bids.for_one_shot(question.planning_seconds, seconds, early_bounds=proof.timed)
            exact, digits = _value(question, essential), question.digits + GUARD_DIGITS
            proof.add([Bounds.exactly(each, digits) for each in (exact, 1 - exact)], final=True)
    elif question.values is not None and not question.probabilities.uniform:
        proof.settle(_value(question, essential))
    else:
        polynomial, is_uniform = _polynomial(question, essential), question.probabilities.uniform
        proof.settle(polynomial(question.probabilities.common) if is_uniform else polynomial)


def _value(question: Question, essential: Set[int]) -> mpq:
    values = question.probabilities.values
    factors = _answers(_all_parts(question, essential))
    return product([*factors, *(values[component] for component in essential)], mpq(1))


def _polynomial(question: Question, essential: Set[int]) -> ReliabilityPolynomial:
    counts = _answers(replace(_all_parts(question, essential), probabilities=NO_PROBABILITIES))
    components, monotone = question.problem.variable_count, question.problem.monotone
    idle = components - len(essential) - sum(len(each) - 1 for each in counts)
    if len(counts) == 1 and not (idle or essential):
        return ReliabilityPolynomial(counts[0], monotone=monotone)
    with plan_budget(question.plan, "frontier", question.settings.memory_limit) as budget:
        lengths = (sum(map(bool, each)) for each in counts)
        bases.require_room(idle + sum(lengths), components, budget)
    # By failures, of which few are survived: an essential component adds none.
    by_failures = product((fmpz_poly(each[::-1]) for each in counts), fmpz_poly([1, 1]) ** idle)
    return ReliabilityPolynomial(
        bases.backwards(list(map(int, by_failures.coeffs())), components + 1), monotone=monotone
    )


def _all_parts(question: Question, essential: Set[int]) -> Parts:
    settings, parts = question.settings._replace(order=question.plan), question.plan.parts or []
    return Parts(
        question.problem, question.probabilities, settings, parts=parts, essential=essential
    )


def _answers(whole: Parts) -> list[Any]:
    """An answer for each part that another route may suit, and one for all the rest together."""
    alone: list[Part] = []
    rest: list[Part] = []
    for part in whole.parts:
        is_wide = whole.values is not None and worth_streaming(whole.problem, part)
        (alone if is_wide or not is_sparse(whole.problem, part) else rest).append(part)
    found = _each_alone(whole, alone)
    if len(rest) > 1:
        try:
            return [*found, choose(PART_ROUTES, replace(whole, parts=rest))]
        except TooLargeError:
            if whole.values is None:  # only a value can be streamed instead
                raise
    return found + _each_alone(whole, rest)


def _each_alone(whole: Parts, parts: Sequence[Part]) -> list[Any]:
    return [choose(PART_ROUTES, replace(whole, parts=[part])) for part in parts]


def _seconds_if_dense(question: Question, essential: Set[int]) -> float:
    """The seconds of the exact value, if `by_subsets` would take some part; else infinity."""
    whole, problem = _all_parts(question, essential), question.problem
    if problem.component_count > _MOST_QUICK_COMPONENTS:
        return math.inf
    seconds, rest = 0.0, []
    for part in whole.parts:
        if not is_sparse(problem, part):
            alone = replace(whole, parts=[part])
            if (own := subsets_seconds(alone)) < alone.diagram_seconds:
                seconds += own
                continue
        rest.append(part)
    if len(rest) == len(whole.parts):
        return math.inf
    return seconds + sum(estimate(part, problem).seconds for part in rest)
