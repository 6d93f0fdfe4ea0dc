"""What the questions about a network's terminals share: sweeps over the parts of its plan."""

from collections.abc import Sequence
from dataclasses import replace

from polyrel._enclosures.bounds import ONE, ZERO, Bounds
from polyrel._enclosures.enclosure import GUARD_DIGITS
from polyrel._ordering.search import Aim
from polyrel._solving.questions.question import Question, Sweeps
from polyrel._solving.settings import planned, sweep_budget
from polyrel._sweeps.factors import factors_of
from polyrel._sweeps.sweep import Factor
from polyrel._sweeps.tightening import Goal


class TerminalQuestion(Question):
    """Its first two bounds are on R and on 1 - R. Any others are 0 if the network cannot work."""

    def goal(self, factors: Sequence[Factor]) -> Goal:
        raise NotImplementedError

    def sweeps(self, hasty: Aim | None = None) -> Sweeps:
        plan = planned(self.problem, self.settings, hasty, self.alike) if hasty else self.plan
        with sweep_budget(plan.largest_frontier, self.settings) as budget:
            if plan.parts is None:
                return Sweeps(self.goal([]), [], budget, self._never_working)
            factors = factors_of(self.problem, plan, budget)
            sweeps = Sweeps(self.goal(factors), factors, budget)
        return sweeps if plan.is_whole else sweeps._replace(finish=self._one_sided)

    def _never_working(self, bounds: list[Bounds]) -> list[Bounds]:
        one = Bounds.exactly(1, 2 * (self.digits or 0) + GUARD_DIGITS)
        return [ZERO, one, *[ZERO] * (len(bounds) - 2)]

    def _one_sided(self, bounds: list[Bounds]) -> list[Bounds]:
        """What holds if a hasty plan left parts out, which could only make the network worse."""
        works, fails, *_ = bounds
        return [replace(works, low=ZERO.low), replace(fails, high=ONE.high), *self.known()[2:]]
