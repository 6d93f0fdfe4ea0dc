"""The bare steps of a nested form."""

from collections.abc import Sequence
from typing import NamedTuple

from polyrel._problem.values import Value

ZERO, ONE = 0, 1  # the results that are there before the first step


class Program(NamedTuple):
    """Step k gives result k + 2: p times result `high`, plus 1 - p times result `low`."""

    probabilities: Sequence[Value]
    steps: Sequence[tuple[int, int, int]]  # the component whose probability is p, low and high
    result: int

    def complement(self) -> "Program":
        def turned(number: int) -> int:
            return {ZERO: ONE, ONE: ZERO}.get(number, number)

        steps = [(component, turned(low), turned(high)) for component, low, high in self.steps]
        return Program(self.probabilities, steps, turned(self.result))
