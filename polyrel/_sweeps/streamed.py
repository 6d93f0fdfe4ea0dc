"""One exact value from a sweep that keeps every state, but only two levels of them.

A component works with probability a/d. Its working weighs a and its failing d - a, so the weight
that succeeds is an integer: the reliability times every d. It is found modulo primes. A pass
carries as many as there is room for, and leaves the others to the next.
"""

from collections.abc import Sequence, Set
from math import prod

from gmpy2 import mpq, mpz

from polyrel._criteria.rules import CUT
from polyrel._ordering.blocks import Part
from polyrel._ordering.forecast import Forecast, Headway
from polyrel._ordering.frontiers import frontiers
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import can_compile, worth_compiling
from polyrel._runtime.primes import from_residues, lane_primes, primes_beyond
from polyrel._runtime.progress import report
from polyrel._sweeps.schedules import schedule_of
from polyrel._sweeps.states import InterpretedStates

_LONGEST_STATE = 1024  # bits
_LEAST_STATE_BYTES = 100  # a word, its children, their numbers, and one plane on two levels
_PURPOSE = "sweeping it level by level"
_NARROWEST_RANK = 8  # of the frontier; on fewer states, big integers are as quick as the kernels


def worth_streaming(problem: Problem, part: Part) -> bool:
    """Whether the part is so wide that this is quicker than a diagram, even one that fits."""
    if len(part.edges) < 2 * _NARROWEST_RANK:
        return False
    ends = [problem.grounded_ends[edge] for edge in part.edges]
    ranks = [min(each.size - each.groups, 64) for each in frontiers(ends, part.anchors)]
    seconds = sum(3**rank for rank in ranks) * InterpretedStates.SECONDS_PER_STATE
    return max(ranks) >= _NARROWEST_RANK and worth_compiling(seconds)


class Stream:
    """The sweep of one part, given that the `essential` components work."""

    def __init__(self, problem: Problem, part: Part, essential: Set[int], budget: Budget) -> None:
        self._problem, self._part, self._budget = problem, part, budget
        self._schedule, self._components = schedule_of(problem, part, essential, budget)
        self._work = 0  # of the passes so far

    @classmethod
    def of(
        cls, problem: Problem, part: Part, essential: Set[int], budget: Budget
    ) -> "Stream | None":
        """None if kernels cannot run the part's rule."""
        if not can_compile():
            return None
        stream = cls(problem, part, essential, budget)
        return stream if stream._schedule.state_bits <= _LONGEST_STATE else None

    def value(self, probabilities: Sequence[mpq]) -> mpq:
        denominator = prod((probabilities[c].denominator for c in self._components), start=mpz(1))
        primes = primes_beyond(denominator, lane_primes())
        return mpq(from_residues(self.residues(probabilities, primes), primes), denominator)

    def residues(self, probabilities: Sequence[mpq], primes: list[int]) -> list[int]:
        """The weight that succeeds, modulo each of some primes below 2^31."""
        found: list[int] = []
        at_once = len(primes)
        while len(found) < len(primes):
            more = self._pass(
                probabilities, primes[len(found) :][:at_once], len(primes) - len(found)
            )
            found, at_once = found + more, len(more)
        return found

    def _pass(self, probabilities: Sequence[mpq], primes: list[int], wanted: int) -> list[int]:
        """The residues for the first of the primes: those for which there was room throughout."""
        from polyrel._sweeps.compiled_states import CompiledStates
        from polyrel._sweeps.planes import Planes

        budget, held = self._budget, self._budget.held
        forecast = Forecast.of(self._problem, self._part, _LEAST_STATE_BYTES, row_bytes=0)
        states = CompiledStates((CUT, self._schedule.root), self._schedule.state_bits)
        planes, headway, before = Planes(primes), Headway(len(self._components)), self._work
        headway.forecast = forecast
        steps = zip(self._components, self._schedule.steps(), strict=True)
        for component, (rule, step) in steps:
            level = states.advance(rule, step)
            if forecast and component < len(self._problem.edges):
                budget.require(forecast.after_level(len(states)) - planes.nbytes, _PURPOSE)
            while not budget.allows(extra := states.working_bytes() + planes.growth(len(states))):
                if not planes.drop_last():
                    budget.require(extra, _PURPOSE)
                budget.held = held + planes.nbytes
            planes.carry(level, len(states), probabilities[component])
            budget.held = held + planes.nbytes
            done, expected = headway.after_level(len(states))
            self._work = before + len(planes.primes) * done
            report("Sweeping", self._work, before + wanted * expected)
        budget.held = held
        return planes.successes()
