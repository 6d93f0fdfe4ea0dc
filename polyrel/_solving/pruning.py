"""What the answers at any width share: a budget, a time limit and the tightening."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from numbers import Real
from typing import Any, TypeVar

from gmpy2 import mpq

from polyrel._enclosures.bounds import ZERO, Bounds
from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._problem.problem import Problem
from polyrel._runtime import progress
from polyrel._runtime.budget import Budget
from polyrel._solving.built import Settings, planned
from polyrel._sweeps.birnbaum_goal import BirnbaumGoal, Gradient
from polyrel._sweeps.factors import factors_of
from polyrel._sweeps.tightening import out_of_time, tightened

_Answer = TypeVar("_Answer")

_GUARD_DIGITS = 10


@contextmanager
def sweep_budget(
    problem: Problem, frontier: int, settings: Settings, advice: str = "fewer digits"
) -> Iterator[Budget]:
    """A guarded budget, whose refusal speaks of the largest frontier."""
    subject = f"the network, whose largest frontier is {frontier} nodes wide,"
    if problem.directed:
        subject = f"the network, whose arcs make each state hold 2^{frontier} bits,"
        advice = f"{advice}, a narrower part of the network"
    budget = Budget(settings.memory_limit, 0, subject, advice)
    with budget.guard():
        yield budget


def check_time_limit(time_limit: float | None) -> None:
    given = isinstance(time_limit, Real) and not isinstance(time_limit, bool)
    if time_limit is not None and not (given and 0 < time_limit <= math.inf):
        raise InputError(
            f"time_limit must be a positive number of seconds, not {quoted(time_limit)}"
        )


@contextmanager
def within(time_limit: float | None, digits: int) -> Iterator[None]:
    """Refuse the work inside the block once its time is up."""
    check_time_limit(time_limit)
    try:
        with nullcontext() if time_limit is None else progress.time_limit(time_limit):
            yield
    except progress.OutOfTimeError:
        if time_limit is None:  # the limit is a caller's
            raise
        raise out_of_time(digits) from None


@contextmanager
def bounds_as(convert: Callable[[Any], object]) -> Iterator[None]:
    """Give the bounds that a refusal carries the form of the answer."""
    try:
        yield
    except TooLargeError as error:
        error.bounds = None if error.bounds is None else convert(error.bounds)
        raise


def from_gradient(
    problem: Problem,
    probabilities: Sequence[mpq],
    settings: Settings,
    conclude: Callable[[Gradient], tuple[_Answer, float]],
    digits: int,
    time_limit: float | None = None,
) -> _Answer:
    """Tighten bounds on R and on every Birnbaum measure until `conclude` is content.

    It makes the answer from them, and says by how many bits that is too wide.
    """
    with within(time_limit, digits):
        plan = planned(problem, settings, pruned=True)
        if plan.parts is None:
            one = Bounds.exactly(1, digits + _GUARD_DIGITS)
            return conclude(Gradient(ZERO, one, [ZERO] * len(probabilities)))[0]
        with sweep_budget(problem, plan.largest_frontier, settings) as budget:
            factors = factors_of(problem, plan, budget)
            goal = BirnbaumGoal(factors, probabilities, conclude, digits, budget)
            return tightened(goal, factors, budget, timed=time_limit is not None)
