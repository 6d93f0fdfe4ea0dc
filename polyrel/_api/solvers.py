"""One way to ask any method, whether or not it builds a diagram."""

from polyrel._api.automatic import Automatic
from polyrel._api.compiled import Compiled, Settings
from polyrel._api.methods import REFEREES
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.generators import Generators
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._polynomial.quotients import Quotient
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._referees import answers, enumeration, factoring, subsets
from polyrel._runtime.budget import Budget


class Referee:
    """Answers as `Compiled` does, but starts afresh for each question."""

    def __init__(self, problem: Problem, method: str, memory_limit: int | str | None) -> None:
        self._problem = problem
        self._total_weight = (factoring if method == "factoring" else enumeration).total_weight
        self._budget = Budget(memory_limit)

    def polynomial(self) -> ReliabilityPolynomial:
        with self._budget.guard():
            counts = answers.counts(self._total_weight, self._problem, self._budget)
        return ReliabilityPolynomial(counts)

    def value(self, probabilities: Probabilities) -> Value:
        values = probabilities.values
        if probabilities.uniform:
            return self.polynomial()(values[0])
        with self._budget.guard():
            if not probabilities.symbolic:
                return answers.value(self._total_weight, self._problem, values, self._budget)
            generators = Generators(values)
            quotients = [Quotient.of(generators.polynomial(value)) for value in values]
            weights = [answers.Weights(p, 1 - p) for p in quotients]
            zero = Quotient.of(generators.polynomial(0))
            total = zero + self._total_weight(self._problem, weights, self._budget)
        return ExpandedForm(total.top / total.bottom, generators).as_expr()


class Subsets:
    """The referee that works with probabilities, and so has no use for weights."""

    def __init__(self, problem: Problem, memory_limit: int | str | None) -> None:
        self._problem = problem
        self._budget = Budget(memory_limit, advice="the method 'auto'")

    def polynomial(self) -> ReliabilityPolynomial:
        with self._budget.guard():
            return ReliabilityPolynomial(subsets.counts(self._problem, self._budget))

    def value(self, probabilities: Probabilities) -> Value:
        values = probabilities.values
        if probabilities.uniform:
            return self.polynomial()(values[0])
        with self._budget.guard():
            if not probabilities.symbolic:
                return subsets.value(self._problem, values, self._budget)
            generators = Generators(values)
            total = subsets.formula(self._problem, values, generators.polynomial, self._budget)
        return ExpandedForm(generators.polynomial(0) + total, generators).as_expr()


Solver = Automatic | Compiled | Referee | Subsets


def solver(problem: Problem, settings: Settings, value_bytes: int) -> Solver:
    if settings.method == "auto":
        return Automatic(problem, settings, value_bytes)
    if settings.method == "subsets":
        return Subsets(problem, settings.memory_limit)
    if settings.method in REFEREES:
        return Referee(problem, settings.method, settings.memory_limit)
    return Compiled(problem, settings, value_bytes)
