"""The work on one tile. It needs nothing but the tile's surroundings, so any worker can do it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gmpy2 import mpq

from polyrel._enclosures.bounds import ZERO, Bounds, log2
from polyrel._errors import TooLargeError
from polyrel._minors.growth import Growth
from polyrel._minors.minor import Minor
from polyrel._runtime.budget import parse_limit
from polyrel._solving.between import (
    BITS_PER_DIGIT,
    FIRST_STATES,
    Solved,
    gap_between,
    loss_between,
    measures_between,
    probabilities_of,
)
from polyrel._solving.by_pruning import by_pruning
from polyrel._solving.chooser import choose
from polyrel._solving.questions.differences import Differences
from polyrel._solving.questions.interruptions import Interruptions
from polyrel._solving.questions.outages import Outages
from polyrel._solving.questions.supply import SupplyQuestion, SupplyWork
from polyrel._solving.settings import Settings
from polyrel._sweeps.pruned_diagram import steering_for

_SPARE_BITS = 1  # for solving a minor, beyond the depth
_BITS_OF_NO_DIGITS = 4  # a first sweep goes far deeper than its digits, which are only a hint


class TileTask(NamedTuple):
    question: SupplyQuestion  # about the surroundings, whose terminals are the tile
    beyond: int  # the node that stands for the rest of the network, or -1
    depth: float
    turnover: Bounds  # for interruptions: the network's sum of each frequency over its p


class TileBounds(NamedTuple):
    bounds: dict[int, Bounds]  # by terminal or by component, as the surroundings number them
    gap: Bounds = ZERO  # it holds the difference of every other component
    is_spent: bool = False  # whether a greater depth is out of reach


def about(minor: Minor, question: SupplyQuestion, terminals: Sequence[int]) -> SupplyQuestion:
    """The question as it is put to a minor, whose terminals stand for these nodes."""
    own: dict[str, Any] = {}
    if isinstance(question, Differences):
        others = [mpq(0)] * (len(minor.problem.nodes) - len(terminals))
        own = {"weights": [*(question.weights[n] for n in terminals), *others], "with_outage": True}
    elif isinstance(question, Interruptions):
        own = {"frequencies": [question.frequencies[each] for each in minor.components]}
    idle = {n for n, each in enumerate(minor.components) if each in question.work.idle_edges}
    limit = parse_limit(question.settings.memory_limit)
    settings = Settings(memory_limit=limit, first_states=FIRST_STATES)
    return type(question)(
        minor.problem,
        probabilities_of(minor),
        settings,
        question.digits,
        work=SupplyWork(idle),
        **own,
    )


def steering_of(question: SupplyQuestion) -> Sequence[mpq]:
    """The probabilities that are sampled."""
    p, idle = question.probabilities.values, question.work.idle_edges
    if isinstance(question, Outages):
        return p
    return [p[number] if number in idle else each for number, each in enumerate(steering_for(p))]


def solve_tile(task: TileTask) -> TileBounds:
    return _Work(task).bounds()


class _Work:
    def __init__(self, task: TileTask) -> None:
        self._task, self._terminals = task, task.question.problem.terminals
        growth = Growth(task.question.problem, steering_of(task.question), task.beyond)
        while growth.depth < task.depth and growth.can_reach(growth.depth + growth.rarity / 2):
            growth.deepen(task.depth)
        self._minors = growth.minors(task.question.probabilities.values)
        self._rarity, self._is_spent = growth.rarity, growth.depth < task.depth

    def bounds(self) -> TileBounds:
        digits = max(1, round((self._task.depth - _BITS_OF_NO_DIGITS) / BITS_PER_DIGIT))
        asked = replace(self._task.question, digits=digits)
        questions = [about(each, asked, self._terminals) for each in self._minors]
        if isinstance(asked, Differences):
            both = list(map(self._differences, self._minors, questions))
            return TileBounds(measures_between(*both), gap_between(*both), self._is_spent)
        found = list(map(loss_between, *map(self._outages, questions)))
        if isinstance(asked, Interruptions):
            found = list(map(self._frequency, found, *map(self._interruptions, questions)))
        return TileBounds(dict(enumerate(found)), is_spent=self._is_spent)

    def _outages(self, like: SupplyQuestion) -> list[Bounds]:
        asked = Outages(
            like.problem, like.probabilities, like.settings, like.digits, work=like.work
        )
        return self._for_terminals(asked, 0)

    def _interruptions(self, question: SupplyQuestion) -> list[Bounds]:
        return self._for_terminals(question, log2(self._task.turnover.high))

    def _frequency(self, outage: Bounds, deletion: Bounds, contraction: Bounds) -> Bounds:
        """A measure B is the outage with its component down, less the outage itself, over p.

        So it is at most the deletion's B, and at least the contraction's, give or take gap / p.
        """
        slack = Bounds(ZERO.low, outage.width) * self._task.turnover
        return replace(deletion + slack, low=(contraction - slack).low)

    def _differences(self, minor: Minor, question: Any) -> Solved:
        scale = log2(Bounds.exactly(sum(question.weights), 1).high)

        def width(bounds: list[Bounds]) -> float:
            """A difference has one failure for nothing, so its gap is that much wider."""
            return max(widest(bounds[-1:]), widest(bounds) - self._rarity)

        *differences, outage = self._solved(question, width, scale)
        return Solved(minor, outage, differences)

    def _for_terminals(self, question: SupplyQuestion, scale: float) -> list[Bounds]:
        count = len(self._terminals)
        return self._solved(question, lambda bounds: widest(bounds[:count]), scale)[:count]

    def _solved(
        self, question: SupplyQuestion, width: Callable[[list[Bounds]], float], scale: float
    ) -> list[Bounds]:
        """Until the `width` is about the gap that is expected. Both it and `scale` are in bits."""
        allowed = scale - self._task.depth - _SPARE_BITS
        try:
            return choose([by_pruning], question, lambda bounds: (bounds, width(bounds) - allowed))
        except TooLargeError as refusal:
            self._is_spent = True
            best: list[Bounds] = refusal.bounds
            return best


def widest(bounds: Sequence[Bounds]) -> float:
    """The base-2 logarithm of the largest width."""
    return log2(max(each.width for each in bounds))
