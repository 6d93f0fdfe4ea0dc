"""Holding one answer to the truth."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from numbers import Real
from typing import Any, Literal, NamedTuple

from gmpy2 import mpq

from polyrel._api.methods import ANSWER_KINDS
from polyrel._checking.accuracy import Accuracy, binomial_p_value
from polyrel._checking.case import Case
from polyrel._errors import InputError, quoted
from polyrel._polynomial.display import write_decimal, write_number
from polyrel._problem.values import exact_value, whole_number

Verdict = Literal["right", "wrong", "not a number", "crashed", "timed out", "missing"]

FALSE_ALARMS = 0.001  # the chance that a sound Monte Carlo engine fails a whole suite

_DOUBLE_DIGITS = 17


class Outcome(NamedTuple):
    """What became of one case. `accuracy` is None unless the answer was one number."""

    case: Case
    verdict: Verdict
    detail: str = ""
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
    cases: int = 1

    def __post_init__(self) -> None:
        if self.answers not in ANSWER_KINDS:
            raise InputError(
                f"answers is one of {', '.join(ANSWER_KINDS)}, not {quoted(self.answers)}"
            )
        for name, value in (("tolerance", self.tolerance), ("digits", self.digits or 0)):
            if not (isinstance(value, Real) and 0 <= value < math.inf):
                raise InputError(f"{name} must be a number, 0 or more, not {quoted(value)}")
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
        try:
            if self.answers == "bounds":
                return self._bounds(case, answer)
            if self.answers in ("coefficients", "counts"):
                return self._polynomial(case, answer)
            right, detail, accuracy = self.number(answer, case.reliability)
        except EngineError as error:
            return Outcome(case, error.verdict, error.detail)
        return Outcome(case, "right" if right else "wrong", detail, accuracy)

    def number(self, answer: object, reliability: mpq) -> tuple[bool, str, Accuracy]:
        """Whether it is right, why, and how accurate."""
        given, turned = _number(answer), self.answers == "unreliability"
        claimed, exact = (1 - given, 1 - reliability) if turned else (given, reliability)
        accuracy = Accuracy.of(claimed, reliability, given_as_unreliability=turned)
        digits = accuracy.unreliability_digits if turned else accuracy.digits
        if self.samples:
            successes = round(given * self.samples)
            possible = 0 <= successes <= self.samples
            p_value = binomial_p_value(int(successes), self.samples, exact) if possible else 0
            right, why = p_value >= FALSE_ALARMS / self.cases, f"p-value {p_value:.2g}"
        else:
            right = abs(given - exact) <= mpq(self.tolerance) and digits >= (self.digits or 0)
            why = f"off by {accuracy.absolute_error:.2g}, {digits:.1f} correct digits"
        return right, f"it gave {_shown(given)}, and the truth is {_shown(exact)}: {why}", accuracy

    def _bounds(self, case: Case, answer: object) -> Outcome:
        if len(bounds := _numbers(answer)) != 2:
            raise EngineError("not a number", f"it gave {quoted(answer)}, not two bounds")
        (low, high), slack = bounds, mpq(self.tolerance)
        right = low - slack <= case.reliability <= high + slack
        detail = (
            f"it gave [{_shown(low)}, {_shown(high)}], and the truth is {_shown(case.reliability)}"
        )
        return Outcome(case, "right" if right else "wrong", detail)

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
            if isinstance(found, mpq) and set(answer) & set(".eE") and digits <= _DOUBLE_DIGITS:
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


def _shown(value: mpq) -> str:
    return write_decimal(value, _DOUBLE_DIGITS)
