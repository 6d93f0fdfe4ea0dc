"""The method ``"auto"`` where no diagram is asked for: each part in the way that suits it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from flint import fmpz_poly
from gmpy2 import mpq

from polyrel._api.compiled import Compiled, Settings, plan_budget, planned
from polyrel._api.dense_parts import DensePart
from polyrel._builders.schedules import essential_components
from polyrel._errors import TooLargeError
from polyrel._evaluation.traversal import product
from polyrel._ordering.blocks import Part
from polyrel._ordering.plan import Plan
from polyrel._polynomial import bases
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._sweeps.streamed import Stream, worth_streaming


class Automatic:
    """Answers as `Compiled` does. Given the essential components, the parts are independent."""

    def __init__(self, problem: Problem, settings: Settings, value_bytes: int) -> None:
        self._problem, self._value_bytes = problem, value_bytes
        self._memory_limit, order = parse_limit(settings.memory_limit), settings.order
        self._plan = (
            order if isinstance(order, Plan) else planned(problem, order, self._memory_limit)
        )
        self._parts = self._plan.parts or []
        self._essential = essential_components(problem, self._parts)

    def polynomial(self) -> ReliabilityPolynomial:
        dense, rest = ([], self._parts) if self._problem.failing else self._dense_parts(None)
        polynomial = self._diagram(rest).polynomial()
        if not dense:
            return polynomial
        # The diagram has counted both states of each edge of the dense parts.
        free = sum(len(part.components) for part in dense)
        length = len(polynomial.counts)
        with self._budget() as budget:
            factors = [fmpz_poly(part.counts(budget)) for part in dense]
            bases.require_room(length, length, budget)
        others = fmpz_poly(list(polynomial.counts)) // fmpz_poly([1, 1]) ** free
        counts = product(factors, others)
        return ReliabilityPolynomial(int(counts[size]) for size in range(length))

    def value(self, probabilities: Probabilities) -> Value:
        values = probabilities.values
        if probabilities.uniform:
            return self.polynomial()(values[0])
        if probabilities.symbolic:
            return self._diagram(self._parts).value(probabilities)
        dense, rest = self._dense_parts(values)
        factors, rest = self._streamed(rest, values, worth_streaming)
        with self._budget() as budget:
            factors += [part.value(values, budget) for part in dense]
        factors += [values[component] for component in self._essential]
        given = probabilities.replacing(dict.fromkeys(self._essential, 1))
        try:
            return product(factors, self._diagram(rest).value(given))
        except TooLargeError as error:
            refusal = error.with_traceback(None)  # which would keep the levels alive
        more, rest = self._streamed(rest, values, lambda *_: True)
        if not more:
            raise refusal
        return product([*factors, *more], self._diagram(rest).value(given))

    def _dense_parts(self, values: Sequence[mpq] | None) -> tuple[list[DensePart], list[Part]]:
        """The parts for `subsets`, and the others. An order that the user chose is followed."""
        if not self._plan.searched:
            return [], self._parts
        found = [DensePart.of(self._problem, part, self._essential, values) for part in self._parts]
        rest = [part for part, dense in zip(self._parts, found, strict=True) if not dense]
        return list(filter(None, found)), rest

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

    def _diagram(self, parts: list[Part]) -> Compiled:
        """To the diagram of some parts, the edges of the others cannot matter."""
        plan = self._plan if self._plan.parts is None else replace(self._plan, parts=parts)
        settings = Settings("frontier", plan, self._memory_limit)
        return Compiled(self._problem, settings, self._value_bytes)

    def _budget(self) -> AbstractContextManager[Budget]:
        return plan_budget(self._plan, "frontier", self._memory_limit)
