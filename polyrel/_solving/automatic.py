"""The method ``"auto"`` where no diagram is asked for: each part in the way that suits it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from typing import TypeVar

from flint import fmpz_poly
from gmpy2 import mpq

from polyrel._errors import TooLargeError
from polyrel._evaluation.traversal import product
from polyrel._ordering.blocks import Part
from polyrel._polynomial import bases
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.probabilities import Probabilities
from polyrel._problem.problem import Problem
from polyrel._problem.values import Value
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._solving.built import BuiltDiagram, Settings, plan_budget, planned
from polyrel._solving.dense_parts import DensePart
from polyrel._sweeps.schedules import essential_components
from polyrel._sweeps.streamed import Stream, worth_streaming

_Answer = TypeVar("_Answer")

_MOST_RELATIVE_COST = 100


class Automatic:
    """Answers as `BuiltDiagram` does. Given the essential components, the parts are independent."""

    def __init__(self, problem: Problem, settings: Settings, value_bytes: int) -> None:
        self._problem, self._value_bytes = problem, value_bytes
        self._memory_limit = parse_limit(settings.memory_limit)
        self._plan = planned(problem, settings)
        self._parts = self._plan.parts or []
        self._essential = essential_components(problem, self._parts)

    def polynomial(self) -> ReliabilityPolynomial:
        if self._problem.failing:
            return self._diagram(self._parts).polynomial()
        return self._with_dense_parts(None, self._polynomial)

    def value(self, probabilities: Probabilities) -> Value:
        if probabilities.uniform:
            return self.polynomial()(probabilities.values[0])
        if probabilities.symbolic:
            return self._diagram(self._parts).value(probabilities)
        return self._with_dense_parts(probabilities.values, partial(self._rational, probabilities))

    def _with_dense_parts(
        self, values: Sequence[mpq] | None, solve: Callable[[list[DensePart], list[Part]], _Answer]
    ) -> _Answer:
        """`subsets` takes the parts on which it is quicker; and slower ones, rather than refuse."""
        if not self._plan.searched:  # an order that the user chose is followed
            return solve([], self._parts)
        priced = [(p, DensePart.of(self._problem, p, self._essential, values)) for p in self._parts]

        def split(most: float) -> tuple[list[DensePart], list[Part]]:
            rest = [part for part, dense in priced if not dense or dense.relative_cost >= most]
            return [dense for _, dense in priced if dense and dense.relative_cost < most], rest

        quickest, leanest = split(1), split(_MOST_RELATIVE_COST)
        try:
            return solve(*quickest)
        except TooLargeError:
            if len(leanest[0]) == len(quickest[0]):
                raise
        return solve(*leanest)

    def _polynomial(self, dense: list[DensePart], rest: list[Part]) -> ReliabilityPolynomial:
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

    def _rational(
        self, probabilities: Probabilities, dense: list[DensePart], rest: list[Part]
    ) -> mpq:
        values = probabilities.values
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

    def _diagram(self, parts: list[Part]) -> BuiltDiagram:
        """To the diagram of some parts, the edges of the others cannot matter."""
        plan = self._plan if self._plan.parts is None else replace(self._plan, parts=parts)
        settings = Settings("frontier", plan, self._memory_limit)
        return BuiltDiagram(self._problem, settings, self._value_bytes)

    def _budget(self) -> AbstractContextManager[Budget]:
        return plan_budget(self._plan, "frontier", self._memory_limit)
