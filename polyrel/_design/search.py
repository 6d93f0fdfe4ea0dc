"""Branch and bound over the choices.

The branch with the lowest floor is taken next. It is split on its most promising candidate, and
the half that builds it is followed at once, so that good choices turn up early.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._design.choices import Choice, Choices, adding
from polyrel._design.floors import Floor, Knapsack, Model, least_loss
from polyrel._design.standing import Opening, Standing
from polyrel._design.symmetry import Symmetry
from polyrel._evaluation.rounding import slack


class _Branch(NamedTuple):
    least: mpq  # no choice in it that is of interest loses less
    serial: int
    built: Choice
    free: Choice
    hint: Any


class Search:
    """The branches that are still open. What is proved holds even if an exception stops it."""

    def __init__(self, choices: Choices, standing: Standing) -> None:
        self._choices, self._standing, self._serials = choices, standing, count(-1, -1)
        self._open = [_Branch(mpq(0), 0, (), tuple(range(len(choices))), None)]
        self._current: _Branch | None = None

    @property
    def least_open(self) -> mpq | None:
        """The lowest floor of the branches that are left, if any are."""
        lowest = [*self._open[:1], *filter(None, [self._current])]
        return min((branch.least for branch in lowest), default=None)

    def open_candidates(self) -> set[int]:
        """The candidates that some open branch has built or may build."""
        branches = [*self._open, *filter(None, [self._current])]
        return set[int]().union(*(branch.built + branch.free for branch in branches))

    def steps(self, model: Model, symmetry: Symmetry) -> Iterator[None]:
        """Yield before each branch is looked at. A later call may go on with another model."""
        self._model, self._symmetry = model, symmetry
        while self._current or self._open:
            self._current = self._current or heapq.heappop(self._open)
            if any(opening.admits(self._current.least) for opening in self._standing.openings()):
                yield
                self._current = self._split(self._current)
            else:
                self._current = None

    def _split(self, branch: _Branch) -> _Branch | None:
        """Put one half among the open branches, and return the other."""
        choices, built = self._choices, branch.built
        budget, spent = self._standing.openings()[0].cost, choices.cost(built)
        if spent > budget:
            return None
        free = choices.still_free(built, branch.free, budget)
        floor = self._model.floor(built, free, budget - spent, branch.hint)
        if self._standing.wants(built, floor.own):
            self._standing.offer(built)
        if floor.final:
            return None
        kept = set(self._worth_adding(floor, built, free))
        orbit = self._symmetry.orbits(built, free)
        kept -= orbit(set(free) - kept)  # so that the halves keep their symmetry
        if not (free := tuple(sorted(kept))):
            return None
        room = self._standing.openings()[0].cost - spent
        chosen = free[(floor.gains / choices.prices)[list(free)].argmax()]
        if floor.needs is not None and len(orbit({chosen})) == 1:
            chosen = free[(floor.needs * choices.prices)[list(free)].argmax()]
        others = tuple(sorted(kept - orbit({chosen})))
        if self._worth_adding(floor, built, others):
            least = max(branch.least, self._least(floor, others, room))
            half = _Branch(least, next(self._serials), built, others, floor.hint)
            heapq.heappush(self._open, half)
        least = max(branch.least, self._least(floor, free, room))
        return _Branch(least, 0, adding(built, chosen), free, floor.hint)

    def _least(self, floor: Floor, free: Choice, room: int) -> mpq:
        return least_loss(floor, self._model.scale, free, self._choices.costs, room)

    def _worth_adding(self, floor: Floor, built: Choice, free: Choice) -> Choice:
        """The free candidates that, by the floor, may still be in a choice that beats the best."""
        costs, spent = self._choices.costs, self._choices.cost(built)
        openings = [each for each in self._standing.openings() if each.admits(floor.least)]
        if not openings or openings[0].cost < spent:
            return ()
        knapsack = Knapsack(free, floor.gains, costs, openings[0].cost - spent)
        gains, kept = floor.gains.tolist(), set[int]()
        for opening in openings:
            room, needed = opening.cost - spent, self._needed(floor, opening)
            if room >= 0 and knapsack.gain(room) >= needed:
                fitting = (each for each in free if costs[each] <= room)
                kept.update(
                    c for c in fitting if gains[c] + knapsack.gain(room - costs[c]) >= needed
                )
        return tuple(sorted(kept))

    def _needed(self, floor: Floor, opening: Opening) -> float:
        """A gain below this is surely too small, even if it was rounded down once."""
        if floor.base <= opening.loss:
            return 0.0
        return float((floor.base - opening.loss) / self._model.scale) * (1 - slack(2)) - 2.0**-1070
