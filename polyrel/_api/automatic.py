"""The method ``"auto"`` where no diagram is asked for: each part in the way that suits it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from gmpy2 import mpq

from polyrel._api.compiled import Compiled, Settings, plan_budget, planned
from polyrel._builders.schedules import essential_components
from polyrel._errors import TooLargeError
from polyrel._evaluation.traversal import product
from polyrel._ordering.blocks import Part
from polyrel._ordering.plan import Plan
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._sweeps.streamed import Stream, worth_streaming


class Automatic:
    """Answers as `Compiled` does. The parts that need no diagram are factors of the answer."""

    def __init__(self, problem: Problem, settings: Settings, value_bytes: int) -> None:
        self._problem, self._value_bytes = problem, value_bytes
        self._memory_limit, order = parse_limit(settings.memory_limit), settings.order
        self._plan = (
            order if isinstance(order, Plan) else planned(problem, order, self._memory_limit)
        )
        self._parts = self._plan.parts or []
        self._essential = essential_components(problem, self._parts)

    def polynomial(self) -> ReliabilityPolynomial:
        return self._diagram(self._parts).polynomial()

    def value(self, probabilities: Probabilities) -> Value:
        if probabilities.uniform:
            return self.polynomial()(probabilities.values[0])
        if probabilities.symbolic:
            return self._diagram(self._parts).value(probabilities)
        values = probabilities.values
        factors, rest = self._streamed(self._parts, values, worth_streaming)
        try:
            return product(factors, self._by_diagram(rest, probabilities))
        except TooLargeError as error:
            refusal = error.with_traceback(None)  # which would keep the levels alive
        more, left = self._streamed(rest, values, lambda *_: True)
        if not more:
            raise refusal
        return product([*factors, *more], self._by_diagram(left, probabilities))

    def _streamed(
        self, parts: list[Part], values: Sequence[mpq], wanted: Callable[[Problem, Part], bool]
    ) -> tuple[list[mpq], list[Part]]:
        """The values of the parts that are wanted and can be streamed, and the other parts."""
        factors, rest = [], []
        with self._budget() as budget:
            for part in parts:
                if wanted(self._problem, part) and (
                    stream := Stream.of(self._problem, part, self._essential, budget)
                ):
                    factors.append(stream.value(values))
                else:
                    rest.append(part)
        return factors, rest

    def _by_diagram(self, parts: list[Part], probabilities: Probabilities) -> mpq:
        """The probability that these parts work, and all the essential components."""
        elsewhere = self._essential_elsewhere(parts)
        # These may disable edges of these parts too, and must count only once.
        given_those = probabilities.replacing(dict.fromkeys(elsewhere, 1))
        others = [probabilities.values[component] for component in elsewhere]
        return product(others, self._diagram(parts).value(given_those))

    def _essential_elsewhere(self, parts: list[Part]) -> set[int]:
        return self._essential - essential_components(self._problem, parts)

    def _diagram(self, parts: list[Part]) -> Compiled:
        """To the diagram of some parts, the edges of the others cannot matter."""
        plan = self._plan if self._plan.parts is None else replace(self._plan, parts=parts)
        settings = Settings("frontier", plan, self._memory_limit)
        return Compiled(self._problem, settings, self._value_bytes)

    def _budget(self) -> AbstractContextManager[Budget]:
        return plan_budget(self._plan, "frontier", self._memory_limit)
