"""The route of the named methods that build no diagram."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._errors import NotApplicableError
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.quotients import Quotient
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._referees import answers, enumeration, factoring, subsets
from polyrel._runtime.budget import Budget
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.question import Offer, Question
from polyrel._solving.settings import Settings


class Referee(ABC):
    """Answers as `BuiltDiagram` does, but starts afresh for each question."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._method = problem, settings.method
        self._budget = Budget(settings.memory_limit)

    def polynomial(self) -> ReliabilityPolynomial:
        with self._budget.guard():
            counts = self._counts()
        return ReliabilityPolynomial(counts, monotone=self._problem.monotone)

    def value(self, probabilities: Probabilities) -> Value:
        values = probabilities.values
        if probabilities.uniform:
            return self.polynomial()(probabilities.common)
        with self._budget.guard():
            if not probabilities.symbolic:
                return self._rational(values)
            generators = Generators(values)
            formula = self._formula(values, generators)
        return ExpandedForm(formula, generators).as_expr()

    @abstractmethod
    def _counts(self) -> list[int]: ...

    @abstractmethod
    def _rational(self, values: Sequence[mpq]) -> mpq: ...

    @abstractmethod
    def _formula(self, values: Sequence[Value], generators: Generators) -> Polynomial: ...


class _Weighing(Referee):
    """Factoring and enumeration, which add up the weights of the working states."""

    @property
    def _total_weight(self) -> answers.TotalWeight:
        return factoring.total_weight if self._method == "factoring" else enumeration.total_weight

    def _counts(self) -> list[int]:
        return answers.counts(self._total_weight, self._problem, self._budget)

    def _rational(self, values: Sequence[mpq]) -> mpq:
        return answers.value(self._total_weight, self._problem, values, self._budget)

    def _formula(self, values: Sequence[Value], generators: Generators) -> Polynomial:
        quotients = [Quotient.of(generators.polynomial(value)) for value in values]
        weights = [answers.Sides(p, 1 - p) for p in quotients]
        zero = Quotient.of(generators.polynomial(0))
        total = zero + self._total_weight(self._problem, weights, self._budget)
        return total.top / total.bottom


class _Subsets(Referee):
    def _counts(self) -> list[int]:
        if self._problem.perfect:
            raise NotApplicableError(self._method, "it counts only if every link can fail")
        return subsets.counts(self._problem, self._budget)

    def _rational(self, values: Sequence[mpq]) -> mpq:
        return subsets.value(self._problem, values, self._budget)

    def _formula(self, values: Sequence[Value], generators: Generators) -> Polynomial:
        total = subsets.formula(self._problem, values, generators.polynomial, self._budget)
        return generators.polynomial(0) + total


def by_referee(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if question.digits is not None or Offer.RELIABILITY not in question.offers:
        raise NotApplicableError(question.settings.method, "it builds no diagram")
    yield 0
    named = referee(question.problem, question.settings)
    is_value = question.values is not None
    proof.settle(named.value(question.probabilities) if is_value else named.polynomial())


def referee(problem: Problem, settings: Settings) -> Referee:
    if settings.method == "subsets":
        problem.require(Shortcut.SUBSETS, settings.method)
        return _Subsets(problem, settings)
    if settings.method == "factoring":
        problem.require(Shortcut.FACTORING, settings.method)
    return _Weighing(problem, settings)
