"""One way to ask any method, whether or not it builds a diagram."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from gmpy2 import mpq

from polyrel._criteria.criterion import Shortcut
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.generators import Generators, Polynomial
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.quotients import Quotient
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._referees import answers, enumeration, factoring, subsets
from polyrel._runtime.budget import Budget
from polyrel._solving.automatic import Automatic
from polyrel._solving.built import BuiltDiagram, Settings
from polyrel._solving.methods import REFEREES


class Referee(ABC):
    """Answers as `BuiltDiagram` does, but starts afresh for each question."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem, self._method = problem, settings.method
        self._budget = Budget(settings.memory_limit)

    def polynomial(self) -> ReliabilityPolynomial:
        with self._budget.guard():
            counts = self._counts()
        return ReliabilityPolynomial(counts)

    def value(self, probabilities: Probabilities) -> Value:
        values = probabilities.values
        if probabilities.uniform:
            return self.polynomial()(values[0])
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
        weights = [answers.Weights(p, 1 - p) for p in quotients]
        zero = Quotient.of(generators.polynomial(0))
        total = zero + self._total_weight(self._problem, weights, self._budget)
        return total.top / total.bottom


class _Subsets(Referee):
    def _counts(self) -> list[int]:
        return subsets.counts(self._problem, self._budget)

    def _rational(self, values: Sequence[mpq]) -> mpq:
        return subsets.value(self._problem, values, self._budget)

    def _formula(self, values: Sequence[Value], generators: Generators) -> Polynomial:
        total = subsets.formula(self._problem, values, generators.polynomial, self._budget)
        return generators.polynomial(0) + total


Solver = Automatic | BuiltDiagram | Referee


def solver(problem: Problem, settings: Settings, value_bytes: int) -> Solver:
    if settings.method == "auto":
        return Automatic(problem, settings, value_bytes)
    if settings.method in ("subsets", "factoring"):
        problem.require(Shortcut[settings.method.upper()], settings.method)
    if settings.method in REFEREES:
        return (_Subsets if settings.method == "subsets" else _Weighing)(problem, settings)
    return BuiltDiagram(problem, settings, value_bytes)
