"""The question of supply."""

from collections.abc import Set
from dataclasses import dataclass, field

from polyrel._diagram.obdd import Obdd
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supply_order
from polyrel._solving.questions.question import Question
from polyrel._sweeps.supply_schedule import SupplyLevels


@dataclass
class SupplyWork:
    """What the questions about one supply have in common, kept by the first route to need it."""

    idle_edges: Set[int] = frozenset()  # perfect ones, whose differences are of no interest
    levels: dict[bool, SupplyLevels] = field(default_factory=dict)  # by whether arcs are paired
    diagrams: dict[SupplyLevels, Obdd] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class SupplyQuestion(Question):
    work: SupplyWork = field(default_factory=SupplyWork)

    @property
    def levels(self) -> SupplyLevels:
        if (paired := self.problem.directed and self.alike is not None) not in self.work.levels:
            self.work.levels[paired] = self.levels_for(self.aim)
        return self.work.levels[paired]

    def levels_for(self, aim: Aim) -> SupplyLevels:
        assert not isinstance(self.settings.order, Plan)
        part = supply_order(self.problem, self.settings.order, aim, self.alike)
        return SupplyLevels(self.problem, part, self.work.idle_edges)
