"""One exact value from a sweep that keeps every state, but only two levels of them.

A component works with probability a/d. Its working weighs a and its failing d - a, so the weight
that succeeds is an integer: the reliability times every d. It is found modulo primes. A pass
carries as many as there is room for, and leaves the others to the next.
"""

from collections.abc import Sequence, Set
from copy import copy
from math import prod

from gmpy2 import mpq, mpz

from polyrel._diagram.obdd import Level
from polyrel._ordering.blocks import Part
from polyrel._ordering.forecast import Forecast, Headway
from polyrel._ordering.frontiers import frontiers
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import can_compile, worth_compiling
from polyrel._runtime.primes import from_residues, lane_primes, primes_beyond
from polyrel._runtime.progress import part_of, report
from polyrel._sweeps.gates import last_links
from polyrel._sweeps.part_links import PartLinks
from polyrel._sweeps.patterns import open_patterns
from polyrel._sweeps.schedules import schedule_of
from polyrel._sweeps.states import InterpretedStates
from polyrel._sweeps.sweep import Factor, Load

_LONGEST_STATE = 1024  # bits
_LEAST_STATE_BYTES = 100  # a word, its children, their numbers, and one plane on two levels
_NUMBERING_BYTES = 32  # of a state, at most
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
        self.problem, self.part, self._budget = problem, part, budget
        listed = PartLinks.of(problem, part, essential)
        self.scheduled, self.sampled = schedule_of(problem, part, listed), last_links(listed.links)
        self._components = self.scheduled.components

    @classmethod
    def of(
        cls, problem: Problem, part: Part, essential: Set[int], budget: Budget
    ) -> "Stream | None":
        """The part's stream, or None if kernels cannot run its rule."""
        if not (part.edges and can_compile()):
            return None
        stream = cls(problem, part, essential, budget)
        fits = stream.sampled and stream.scheduled.state_bits <= _LONGEST_STATE
        return stream if fits and stream.scheduled.compilable else None

    def value(self, probabilities: Sequence[mpq]) -> mpq:
        denominator = prod((probabilities[c].denominator for c in self._components), start=mpz(1))
        primes = primes_beyond(denominator, lane_primes())
        return mpq(from_residues(self.residues(probabilities, primes), primes), denominator)

    def residues(self, probabilities: Sequence[mpq], primes: list[int]) -> list[int]:
        """The weight that succeeds, modulo each of some primes below 2^31."""
        found: list[int] = []
        at_once = len(primes)
        while len(found) < len(primes):
            wanted = primes[len(found) :]
            with part_of(len(found), len(wanted), len(primes)):
                more = self._pass(probabilities, wanted[:at_once], len(wanted))
            found, at_once = found + more, len(more)
        return found

    def _pass(self, probabilities: Sequence[mpq], primes: list[int], wanted: int) -> list[int]:
        """The residues for the first of the primes: those for which there was room throughout."""
        budget = copy(self._budget)  # what it holds ends with the pass
        load = _Residues(self, probabilities, primes, wanted, budget)
        Factor(self.scheduled, budget).sweep(load, budget)
        return load.planes.successes()


class _Residues(Load):
    """Each state's weight modulo some of the primes that are `wanted`: fewer, if room runs out."""

    purpose = "sweeping it level by level"

    def __init__(
        self,
        stream: Stream,
        probabilities: Sequence[mpq],
        primes: list[int],
        wanted: int,
        budget: Budget,
    ) -> None:
        from polyrel._sweeps.planes import Planes

        problem, scheduled = stream.problem, stream.scheduled
        self._sampled, self._probabilities = stream.sampled, probabilities
        self._state_bytes = 32 * (1 + scheduled.state_bits // 64) + _NUMBERING_BYTES
        self._wanted, self._headway, self._width = wanted, Headway(len(scheduled.components)), 2
        patterns = open_patterns(scheduled) if problem.groups else None
        self._headway.forecast = Forecast.of(
            problem, stream.part, stream.sampled, _LEAST_STATE_BYTES, 0, patterns
        )
        self._budget, self._held = budget, budget.held
        self.planes = Planes(primes)

    def carry(self, component: int, level: Level, children: int) -> None:
        budget, planes, forecast = self._budget, self.planes, self._headway.forecast
        if forecast and component in self._sampled:
            budget.require(forecast.after_level(children) - planes.nbytes, self.purpose)
        # The states need room to advance again, too.
        while not budget.allows(extra := children * self._state_bytes + planes.growth(children)):
            if not planes.drop_last():
                budget.require(extra, self.purpose)
            budget.held = self._held + planes.nbytes
        planes.carry(level, children, self._probabilities[component])
        budget.held, self._width = self._held + planes.nbytes, children

    def report(self, done: float, total: float) -> None:
        done, total = self._headway.after_level(self._width)
        report("Sweeping", len(self.planes.primes) * done, self._wanted * total)
