"""One way to ask any method, whether or not it builds a diagram."""

from gmpy2 import mpq

from polyrel._api.diagram import Diagram
from polyrel._api.methods import REFEREES
from polyrel._builders.forecast import ValueBytes
from polyrel._ordering.plan import Order
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._referees import answers, enumeration, factoring
from polyrel._runtime.budget import Budget


class Referee:
    """Answers as a `Diagram` does, but starts afresh for each question."""

    def __init__(self, problem: Problem, method: str, memory_limit: int | str | None) -> None:
        self._problem = problem
        self._total_weight = (factoring if method == "factoring" else enumeration).total_weight
        self._budget = Budget(memory_limit)

    def polynomial(self) -> ReliabilityPolynomial:
        with self._budget.guard():
            counts = answers.counts(self._total_weight, self._problem, self._budget)
        return ReliabilityPolynomial(counts)

    def _value(self, probabilities: "list[mpq] | Value") -> Value:
        if not isinstance(probabilities, list):
            return self.polynomial()(probabilities)
        with self._budget.guard():
            return answers.value(self._total_weight, self._problem, probabilities, self._budget)


def solver(
    problem: Problem,
    method: str,
    order: Order,
    memory_limit: int | str | None,
    value_bytes: ValueBytes,
) -> Diagram | Referee:
    if method in REFEREES:
        return Referee(problem, method, memory_limit)
    return Diagram(problem, method, order, memory_limit, value_bytes)
