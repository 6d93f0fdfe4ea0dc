"""Holding one answer to the truth."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import zip_longest
from numbers import Real
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._checking.accuracy import Accuracy, binomial_p_value
from polyrel._checking.answers import EngineError, Verdict, by_figure, number, numbers, pair
from polyrel._checking.case import Case
from polyrel._checking.estimates import Estimate
from polyrel._checking.truth import DOUBLE_DIGITS, USUAL_SECONDS, Truth
from polyrel._errors import InputError, quoted
from polyrel._polynomial.display import write_figure, write_number
from polyrel._problem.values import whole_number
from polyrel._solving.clock import check_time_limit
from polyrel._solving.methods import ANSWER_KINDS

FALSE_ALARMS = 0.001  # the probability that a sound Monte Carlo engine fails a whole suite

_UNDECIDED = "a longer time limit or a wider tolerance may settle it"
_PAIRS = {"bounds": "two bounds", "estimate": "an estimate and its standard error"}
_BY_QUESTION = {
    "supply": ("reliability", "unreliability", "bounds", "estimate"),
    "birnbaum": ("reliability", "bounds"),
}
_BY_GRAVITY = ("wrong", "undecided", "right", "uninformative")
_ADVISED_DIGITS = 6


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


class Judged(NamedTuple):
    """An outcome, with what the report needs besides."""

    outcome: Outcome
    is_blind: bool = False  # the answer "it never fails" would be right too, though it does fail
    estimate: Estimate | None = None


@dataclass(frozen=True)
class Judge:
    """The arguments are those of `check_engine`, and the number of cases."""

    answers: str = "reliability"
    tolerance: float = 1e-12
    digits: float | None = None
    samples: int | None = None
    time_limit: float = USUAL_SECONDS
    cases: int = 1
    most_digits: float | None = None  # of the truth; with these, only a wrong answer need be told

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

    @property
    def advice(self) -> dict[str, object]:
        """The arguments with which a rare failure would be told from none."""
        if self.answers == "bounds":
            return {"tolerance": 0}
        if self.samples:
            return {"answers": "estimate"}
        return {"answers": "unreliability", "digits": _ADVISED_DIGITS}

    def check(self, question: str) -> None:
        allowed = _BY_QUESTION.get(question, ANSWER_KINDS)
        if self.answers not in allowed or (self.samples and question == "birnbaum"):
            given = f"answers={self.answers!r}" if self.answers not in allowed else "samples"
            raise InputError(f"the question {question} cannot go with {given}")

    def run(self, case: Case, ask: Callable[[Case], object]) -> Judged:
        try:
            return self.judged(case, ask(case))
        except EngineError as error:
            return Judged(Outcome(case, error.verdict, error.detail))

    def judged(self, case: Case, answer: object) -> Judged:
        """Where the truth is only enclosed, it is narrowed until it settles the verdict."""
        if self.answers in ("coefficients", "counts"):
            return Judged(self._polynomial(case, answer))
        given = list(map(self._read, by_figure(case, answer, self.answers in _PAIRS)))
        judge = replace(self, cases=self.cases * len(given))
        truths = [Truth(mpq(0), mpq(1))] * len(given)  # an edge's measure too lies between these
        ruling = Ruling("undecided", f"nothing was proved of the truth; {_UNDECIDED}")
        for narrower in case._truths(self.time_limit, self.most_digits):
            truths = [
                Truth(*map(old.nearest, new)) for old, new in zip(truths, narrower, strict=True)
            ]
            ruling = _gravest(case, list(map(judge._ruling, given, truths)))
            if ruling.verdict != "undecided":
                break
        outcome = Outcome(case, *ruling)
        if self.answers == "estimate":
            # Of several figures, one alone is independent of other cases.
            last = max(range(len(given)), key=lambda at: -truths[at].low)
            estimate = Estimate.of(given[last][0], given[last][1], 1 - sum(truths[last]) / 2)
            return Judged(outcome, estimate=None if ruling.verdict == "undecided" else estimate)
        return Judged(outcome, ruling.verdict == "right" and judge._is_blind(case, truths))

    def _read(self, answer: object) -> Any:
        if self.answers not in _PAIRS:
            return number(answer)
        first, second = pair(answer, _PAIRS[self.answers])
        if self.answers == "estimate" and second < 0:
            raise EngineError("not a number", f"it gave the standard error {_shown(second)}")
        return Truth(first, second) if self.answers == "bounds" else (first, second)

    def _is_blind(self, case: Case, truths: list[Truth]) -> bool:
        sure = mpq(case.question != "birnbaum")  # what each figure is if the network never fails
        never = {"bounds": Truth(sure, sure), "unreliability": 1 - sure}.get(self.answers, sure)
        is_passed = all(self._ruling(never, truth).verdict != "wrong" for truth in truths)
        return is_passed and any(truth != (sure, sure) for truth in truths)

    def number(self, answer: object, reliability: mpq) -> Ruling:
        return self._ruling(number(answer), Truth(reliability, reliability))

    def _ruling(self, given: Any, truth: Truth) -> Ruling:
        """It is right if it would be wherever the truth lies, and wrong if it would be nowhere."""
        if isinstance(given, Truth):
            return self._bounds(given, truth)
        if self.answers == "estimate":
            return _estimated(given[0], given[1], truth.complement)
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
        listed = numbers([answer] if isinstance(answer, str) else answer)  # a row of one cell
        pairs = zip_longest(listed, getattr(case.polynomial, self.answers), fillvalue=0)
        for index, (given, exact) in enumerate(pairs):
            if given != exact:
                found = f"{self.answers}[{index}] is {write_number(given)}"
                return Outcome(case, "wrong", f"{found}, and the truth is {write_number(exact)}")
        return Outcome(case, "right")


def _estimated(mean: mpq, error: mpq, truth: Truth) -> Ruling:
    """The bounds must agree on the verdict, and lie well within the error."""
    facts = f"it gave {write_figure(mean, 4)} with an error of {write_figure(error, 2)}"
    facts += f", and the truth is {truth}"
    verdict, why = Estimate.of(mean, error, truth.nearest(mean)).verdict()
    at_ends = {Estimate.of(mean, error, end).verdict()[0] for end in truth}
    is_rough = verdict == "right" and truth.high - truth.low > max(error / 4, mean / 10**10)
    if verdict != "wrong" and (is_rough or "wrong" in at_ends):
        return Ruling("undecided", f"{facts}; a longer time limit may settle it")
    return Ruling(verdict, f"{facts}: {why}")


def _gravest(case: Case, rulings: list[Ruling]) -> Ruling:
    """That of the worst figure, under its name, with the largest errors of all."""
    if case.question == "reliability":
        return rulings[0]
    named = zip(case._figures(), rulings, strict=True)
    key, (verdict, detail, _) = min(named, key=lambda each: _BY_GRAVITY.index(each[1].verdict))
    accuracy = Accuracy.worst(each.accuracy for each in rulings if each.verdict == verdict)
    return Ruling(
        verdict, f"for {'node' if case.question == 'supply' else 'edge'} {key}, {detail}", accuracy
    )


def _shown(value: mpq) -> str:
    return write_figure(value, DOUBLE_DIGITS)
