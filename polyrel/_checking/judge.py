"""Holding one answer to the truth."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from numbers import Real
from typing import Any, Literal, NamedTuple

from gmpy2 import mpq

from polyrel._checking.accuracy import Accuracy, binomial_p_value
from polyrel._checking.case import Case
from polyrel._checking.truth import DOUBLE_DIGITS, USUAL_SECONDS, Truth
from polyrel._errors import InputError, quoted
from polyrel._polynomial.display import write_figure, write_number
from polyrel._problem.values import exact_value, whole_number
from polyrel._solving.clock import check_time_limit
from polyrel._solving.methods import ANSWER_KINDS

Verdict = Literal["right", "wrong", "undecided", "not a number", "crashed", "timed out", "missing"]

FALSE_ALARMS = 0.001  # the probability that a sound Monte Carlo engine fails a whole suite

_UNDECIDED = "a longer time limit or a wider tolerance may settle it"


class Outcome(NamedTuple):
    """What became of one case. `accuracy` is None unless the answer was one number."""

    case: Case
    verdict: Verdict
    detail: str = ""
    accuracy: Accuracy | None = None


class Ruling(NamedTuple):
    """An outcome, but for its case."""

    verdict: Verdict
    detail: str
    accuracy: Accuracy | None = None


class EngineError(Exception):
    """A program gave no answer."""

    def __init__(self, verdict: Verdict, detail: str) -> None:
        super().__init__(verdict, detail)
        self.verdict, self.detail = verdict, detail


@dataclass(frozen=True)
class Judge:
    """The arguments are those of `check_engine`, and the number of cases."""

    answers: str = "reliability"
    tolerance: float = 1e-12
    digits: float | None = None
    samples: int | None = None
    time_limit: float = USUAL_SECONDS
    cases: int = 1

    def __post_init__(self) -> None:
        if self.answers not in ANSWER_KINDS:
            raise InputError(
                f"answers is one of {', '.join(ANSWER_KINDS)}, not {quoted(self.answers)}"
            )
        for name, value in (("tolerance", self.tolerance), ("digits", self.digits or 0)):
            if not (isinstance(value, Real) and 0 <= value < math.inf):
                raise InputError(f"{name} must be a number, 0 or more, not {quoted(value)}")
        check_time_limit(self.time_limit)
        if self.samples is not None:
            whole_number(self.samples, "samples", most=10**12)
        if (self.samples or self.digits) and self.answers not in ("reliability", "unreliability"):
            raise InputError(f"samples and digits are for one number, not for {self.answers}")

    def run(self, case: Case, ask: Callable[[Case], object]) -> Outcome:
        try:
            answer = ask(case)
        except EngineError as error:
            return Outcome(case, error.verdict, error.detail)
        return self.outcome(case, answer)

    def outcome(self, case: Case, answer: object) -> Outcome:
        """Where the truth is only enclosed, it is narrowed until it settles the verdict."""
        try:
            if self.answers in ("coefficients", "counts"):
                return self._polynomial(case, answer)
            given = _two_bounds(answer) if self.answers == "bounds" else _number(answer)
        except EngineError as error:
            return Outcome(case, error.verdict, error.detail)
        truth = Truth(mpq(0), mpq(1))
        ruling = Ruling("undecided", f"nothing was proved of the truth; {_UNDECIDED}")
        for narrower in case._truths(self.time_limit):
            truth = Truth(*map(truth.nearest, narrower))
            if (ruling := self._ruling(given, truth)).verdict != "undecided":
                break
        return Outcome(case, *ruling)

    def number(self, answer: object, reliability: mpq) -> Ruling:
        return self._ruling(_number(answer), Truth(reliability, reliability))

    def _ruling(self, given: mpq | Truth, truth: Truth) -> Ruling:
        """It is right if it would be wherever the truth lies, and wrong if it would be nowhere."""
        if isinstance(given, Truth):
            return self._bounds(given, truth)
        if self.answers == "unreliability":
            truth = truth.complement
        facts = f"it gave {_shown(given)}, and the truth is {truth}"
        trials = {x: self._trial(given, x) for x in {truth.nearest(given), *truth}}
        passed, why, accuracy = trials[truth.nearest(given)]
        if not passed:
            return Ruling("wrong", f"{facts}: {why}", accuracy)
        if not all(trial[0] for trial in trials.values()):
            return Ruling("undecided", f"{facts}; {_UNDECIDED}")
        _, why, accuracy = trials[max(truth, key=lambda end: abs(end - given))]
        return Ruling("right", f"{facts}: {why}", accuracy)

    def _trial(self, given: mpq, exact: mpq) -> tuple[bool, str, Accuracy]:
        """Whether a number would be right for this truth, why, and how accurate."""
        turned = self.answers == "unreliability"
        claimed, reliability = (1 - given, 1 - exact) if turned else (given, exact)
        accuracy = Accuracy.of(claimed, reliability, given_as_unreliability=turned)
        digits = accuracy.unreliability_digits if turned else accuracy.digits
        if self.samples:
            successes = round(given * self.samples)
            possible = 0 <= successes <= self.samples
            p_value = binomial_p_value(int(successes), self.samples, exact) if possible else 0
            return p_value >= FALSE_ALARMS / self.cases, f"p-value {p_value:.2g}", accuracy
        right = abs(given - exact) <= mpq(self.tolerance) and digits >= (self.digits or 0)
        return right, f"off by {accuracy.absolute_error:.2g}, {digits:.1f} correct digits", accuracy

    def _bounds(self, given: Truth, truth: Truth) -> Ruling:
        low, high = given.low - mpq(self.tolerance), given.high + mpq(self.tolerance)
        facts = f"it gave [{_shown(given.low)}, {_shown(given.high)}], and the truth is {truth}"
        if low <= truth.low and truth.high <= high:
            return Ruling("right", facts)
        if max(low, truth.low) > min(high, truth.high):
            return Ruling("wrong", facts)
        return Ruling("undecided", f"{facts}; {_UNDECIDED}")

    def _polynomial(self, case: Case, answer: object) -> Outcome:
        listed = _numbers([answer] if isinstance(answer, str) else answer)  # a row of one cell
        pairs = zip_longest(listed, getattr(case.polynomial, self.answers), fillvalue=0)
        for index, (given, exact) in enumerate(pairs):
            if given != exact:
                found = f"{self.answers}[{index}] is {write_number(given)}"
                return Outcome(case, "wrong", f"{found}, and the truth is {write_number(exact)}")
        return Outcome(case, "right")


def _number(answer: Any) -> mpq:
    """A binary float is taken as it is, and so is the double that a short decimal stands for."""
    try:
        if isinstance(answer, str):
            found = exact_value(answer)
            digits = sum(map(str.isdigit, answer.lower().partition("e")[0].lstrip(" +-0.")))
            if isinstance(found, mpq) and set(answer) & set(".eE") and digits <= DOUBLE_DIGITS:
                found = mpq(float(found)) or found
        elif hasattr(answer, "as_integer_ratio"):
            found = mpq(*map(int, answer.as_integer_ratio()))
        else:
            found = _number(answer.item()) if hasattr(answer, "item") else exact_value(answer)
    except (ValueError, OverflowError):
        found = None
    if not isinstance(found, mpq):
        raise EngineError("not a number", f"it gave {quoted(answer)}")
    return found


def _numbers(answer: object) -> list[mpq]:
    if isinstance(answer, str | Mapping) or not isinstance(answer, Iterable):
        raise EngineError("not a number", f"it gave {quoted(answer)}, not a list of numbers")
    return list(map(_number, answer))


def _two_bounds(answer: object) -> Truth:
    if len(bounds := _numbers(answer)) != 2:
        raise EngineError("not a number", f"it gave {quoted(answer)}, not two bounds")
    return Truth(*bounds)


def _shown(value: mpq) -> str:
    return write_figure(value, DOUBLE_DIGITS)
