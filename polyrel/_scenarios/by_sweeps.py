"""The route for a wide network: pruned sweeps for each scenario, all in one order.

A first round gives every scenario one sweep. Each later round narrows those whose weight times gap
is above one common level, the largest first, until the mean has its digits. Every task is fixed by
the results of earlier rounds, and results are taken in order, so the workers make no difference.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from polyrel._enclosures.bounds import ZERO, Bounds, log2
from polyrel._enclosures.enclosure import float_towards
from polyrel._errors import TooLargeError
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supply_order
from polyrel._problem.probabilities import Probabilities
from polyrel._runtime.budget import parse_limit
from polyrel._runtime.progress import part_of, report
from polyrel._scenarios.chances import Chances
from polyrel._scenarios.figures import Demand, Detail, Losses
from polyrel._solving.between import widest
from polyrel._solving.by_pruning import by_pruning
from polyrel._solving.chooser import choose
from polyrel._solving.questions.differences import Differences
from polyrel._solving.questions.gradient import Gradient
from polyrel._solving.questions.mean_outage import MeanOutage
from polyrel._solving.questions.outages import Outages
from polyrel._solving.questions.question import Question
from polyrel._solving.questions.reliability import Reliability
from polyrel._solving.questions.supply import SupplyWork
from polyrel._solving.settings import Settings, planned
from polyrel._sweeps.supply_schedule import SupplyLevels
from polyrel._sweeps.tightening import excess_among
from polyrel._workers.in_order import in_order
from polyrel._workers.workers import workers

_STAGE = "Narrowing scenarios"
_FIRST_STATES = 1024  # with fewer, a level costs more than its states do
_MOST_GAIN, _SPARE_BITS = 16, 0.3  # of one round, in bits: a lower bound may still be far too low
_FEWEST_FOR_A_POOL = 20_000  # links times scenarios; starting the processes takes seconds
_TASKS_PER_SLOT, _MOST_PER_TASK = 8, 6
_DIGITS = 30


class _Task(NamedTuple):
    """A few scenarios, since to send the question costs a good part of one sweep."""

    question: Question
    figures: slice  # of its bounds
    chances: Chances  # of these alone
    widths: list[float]  # the base-2 logarithms of those that are allowed


class BySweeps:
    """It holds the best bounds so far, so they outlast a time limit."""

    def __init__(
        self,
        chances: Chances,
        demand: Demand,
        detail: Detail | None,
        digits: int,
        settings: Settings,
    ) -> None:
        self._chances, self._digits, self._settings = chances, digits, settings
        self._demand, self._detail = demand, detail
        total = sum(exact := list(map(mpq, chances.weights.tolist())))
        self._weights = [Bounds.exactly(each / total, digits + _DIGITS) for each in exact]
        most = Bounds.exactly(
            1 if demand is None or detail == "nodes" else sum(demand), _DIGITS
        ).high
        least = ZERO.low if chances.problem.monotone or not detail else most.copy_negate()
        count = {None: 1, "nodes": len(chances.problem.nodes)}.get(
            detail, chances.problem.component_count
        )
        self._bounds = [[Bounds(least, most)] * count] * len(exact)

    def run(self) -> None:
        question, figures = self._question()
        count, (client, jobs) = len(self._weights), (self._settings.client, self._settings.jobs)
        if client is None and jobs is None and count * question.link_count < _FEWEST_FOR_A_POOL:
            jobs = 1
        widths, spent = dict.fromkeys(range(count), math.inf), set[int]()
        with workers(client, jobs, partial(report, _STAGE), with_main=False) as pool:
            while widths:
                size = max(1, min(len(widths) // (_TASKS_PER_SLOT * pool.slots), _MOST_PER_TASK))
                size = size if pool.slots > 1 else 1  # a time limit then loses the least
                tasks = self._tasks(question, figures, widths, size)
                results = chain.from_iterable(
                    in_order(pool, _solve, tasks, lambda task: pool.start(_solve, task)())
                )
                for done, scenario in enumerate(widths):
                    with part_of(done, 1, len(widths)):
                        found, is_spent = next(results)
                    self._bounds[scenario] = list(
                        map(Bounds.__and__, self._bounds[scenario], found)
                    )
                    spent.update([scenario] * is_spent)
                    report(_STAGE, done + 1, len(widths))
                if (excess := excess_among(self.means(), self._digits)) <= 0:
                    return
                widths = self._next_round(min(excess + _SPARE_BITS, _MOST_GAIN), spent)
        raise TooLargeError(
            f"memory ended before the mean had {self._digits} digits. Try fewer digits."
        )

    def means(self) -> list[Bounds]:
        """A figure may be negative, so its two signs are summed apart."""
        return [_weighted(self._weights, own) for own in zip(*self._bounds, strict=True)]

    def losses(self) -> Losses:
        low = np.array([float_towards(-math.inf, each.low) for (each,) in self._bounds])
        high = np.array([float_towards(math.inf, each.high) for (each,) in self._bounds])
        with np.errstate(divide="ignore", over="ignore"):
            error = ((high - low)[high > 0] / low[high > 0]).max(initial=0)
        return Losses((low + high) / 2, low, high, float(error), *self.means())

    def _question(self) -> tuple[Question, slice]:
        """Its plan pairs no arcs and drops no link, so it serves every scenario."""
        problem, demand, detail = self._chances.problem, self._demand, self._detail
        order, aim = self._settings.order, Aim(pruned=True)
        settings = Settings(
            memory_limit=parse_limit(self._settings.memory_limit), first_states=_FIRST_STATES
        )
        if demand is None:
            settings = settings._replace(order=planned(problem, self._settings, aim))
            kind: Any = Gradient if detail else Reliability
            asked = problem.numbered(), Probabilities([], (), False), settings, self._digits
            return kind(*asked), slice(2, None) if detail else slice(1, 2)
        assert not isinstance(order, Plan)
        levels = SupplyLevels(problem, supply_order(problem, order, aim, None))
        own: dict[str, Any] = {} if detail == "nodes" else {"weights": demand}
        own["work"] = SupplyWork(levels=dict.fromkeys((False, True), levels))
        kind = {None: MeanOutage, "nodes": Outages, "components": Differences}[detail]
        return kind(
            problem.numbered(), Probabilities([], (), False), settings, self._digits, **own
        ), slice(None)

    def _tasks(
        self, question: Question, figures: slice, widths: dict[int, float], size: int
    ) -> Iterator[_Task]:
        scenarios, chances = list(widths), self._chances
        for first in range(0, len(scenarios), size):
            own = scenarios[first : first + size]
            table, weights = chances.table[own], chances.weights[own]
            few = Chances(question.problem, table, chances.components, weights, own)
            yield _Task(question, figures, few, [widths[scenario] for scenario in own])

    def _next_round(self, gain: float, spent: set[int]) -> dict[int, float]:
        """The scenarios to narrow, each with its width, so as to gain so many bits in all."""
        weights = np.array([log2(each.high) for each in self._weights])
        gaps = weights + np.array(list(map(widest, self._bounds)))
        shares = np.exp2(gaps - gaps.max())
        left = shares.sum() * 2**-gain - shares[list(spent)].sum()
        open_ones = [n for n in np.argsort(shares, kind="stable").tolist() if n not in spent]
        for done, scenario in enumerate(open_ones):
            if shares[scenario] > (level := left / (len(open_ones) - done)):
                if level <= 0:
                    break
                level = math.log2(level) + gaps.max()
                return {n: level - weights[n] for n in reversed(open_ones[done:])}
            left -= shares[scenario]
        return {}


def _solve(task: _Task) -> list[tuple[list[Bounds], bool]]:
    question, figures, chances, widths = task
    return [
        _narrowed(replace(question, probabilities=chances.probabilities(row)), figures, width)
        for row, width in enumerate(widths)
    ]


def _narrowed(question: Question, figures: slice, width: float) -> tuple[list[Bounds], bool]:
    """The bounds, and whether memory ended before they were as narrow as was asked."""

    def judge(bounds: list[Bounds]) -> tuple[list[Bounds], float]:
        own = widest(bounds[figures])
        return bounds[figures], own - width if own > -math.inf else own

    try:
        return choose([by_pruning], question, judge), False
    except TooLargeError as refusal:
        return refusal.bounds, True


def _weighted(weights: Sequence[Bounds], figures: Sequence[Bounds]) -> Bounds:
    def parts(sign: int) -> Iterator[Bounds]:
        for weight, each in zip(weights, figures, strict=True):
            ends = (
                (each.low, each.high)
                if sign > 0
                else (each.high.copy_negate(), each.low.copy_negate())
            )
            low, high = (max(ZERO.low, end) for end in ends)
            yield weight * Bounds(low, high, each.digits)

    above = sum(parts(1), ZERO)
    return above.less(sum(parts(-1), ZERO)) if any(each.low < 0 for each in figures) else above
