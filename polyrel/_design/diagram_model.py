"""Floors from one diagram, in which the candidates are variables.

Go from the choice that is built to any other in its branch, changing one level at a time from the
bottom up. Each change gains the rise in its probability, times the chance that the level is
decisive. The levels above it are still as built, so one walk down gives the chance of coming to
each node. Those below may be anything. For them, a walk up the *pairs* of nodes bounds the chance
that a node's low child fails while its high child succeeds: at every free level, each pair takes
the probability that is worst for the bound. Nothing is assumed of how links help or hinder each
other, and where components seldom fail, the bound is close to the candidate's single gain.

All is in doubles, with the errors that `rounding` proves.
"""

from collections.abc import Collection, Container, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._design.choices import Choice, Choices
from polyrel._design.engine import LossDiagram
from polyrel._design.floors import Floor
from polyrel._diagram.obdd import FALSE, Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._evaluation.double_walks import (
    Floats,
    arrivals,
    by_depth,
    failures,
    walk_roundings,
    weighed,
)
from polyrel._evaluation.rounding import TINY, Odds, slack
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_Rows = NDArray[np.intp]
_SORTING_BYTES = 48

_Odds = Odds  # as the pickles of version 0.3 name it


class _Change(NamedTuple):
    depth: int
    odds: Odds
    rise: float
    better: bool
    rank: int  # among the probabilities that its level can have


class DiagramModel:
    def __init__(self, choices: Choices, diagram: LossDiagram, budget: Budget) -> None:
        self.scale, self._fixed, self._faithful = diagram.scale, diagram.fixed, choices.faithful
        self._diagram = by_depth(diagram.obdd.levels, diagram.obdd.root)
        self._odds = [Odds.of(p) for p in diagram.probabilities]
        self._changes = _changes_by_level(choices, diagram)
        varied = {change.depth for changes in self._changes for change in changes}
        self._pairs, self._decisive, self._last_pairs = _pairs(self._diagram, varied, budget)
        self._slack = slack(walk_roundings(self._diagram))
        every = [*diagram.probabilities, *(p for each in choices.changes for p in each.values())]
        every += [a - choices.whole.probabilities[c] for x in choices.changes for c, a in x.items()]
        self._too_fine = any(0 < abs(x) < TINY or 0 < 1 - x < TINY for x in every)

    def floor(self, built: Choice, free: Choice, room: int, hint: Any) -> Floor:
        odds = self._odds_of(built)
        worst: dict[int, _Change] = {}
        best: dict[int, _Change] = {}
        for change in (change for each in free for change in self._changes[each]):
            if change.better and change.rank >= best.get(change.depth, change).rank:
                best[change.depth] = change
            elif not change.better and change.rank <= worst.get(change.depth, change).rank:
                worst[change.depth] = change
        underflows: list[object] = [True] * self._too_fine
        with np.errstate(under="call", call=lambda *error: underflows.append(error)):
            arriving, (fails, works) = self._arrivals(odds, best)
            slopes = self._slopes(odds, worst, best, arriving) if best else {}
            gains = np.zeros(len(self._changes))
            for each in free:
                rises = (change for change in self._changes[each] if change.better)
                gains[each] = sum(change.rise * slopes[change.depth] for change in rises)
            ideal = [best[d].odds if d in best else each for d, each in enumerate(odds)]
            least = at_top(failures(self._diagram, ideal))[self._diagram.root] if best else fails
        error = TINY if underflows else 0.0
        # Near 1, the chance of success says more than that of failure.
        own = self._loss(max(self._below(fails, error), 1 - mpq(works * (1 + self._slack) + error)))
        gains = gains * (1 + self._slack) + error
        final = self._faithful and not gains.any()
        needs = None if works or final else self._gradient(ideal)
        return Floor(own, gains, self._loss(self._below(least, error)), own, final, needs)

    def single_gains(self, built: Choice) -> Floats:
        return self._gradient(self._odds_of(built))

    def _gradient(self, odds: Sequence[Odds]) -> Floats:
        """About what each candidate would gain at these odds. It subtracts, and only steers."""
        arriving, slopes = self._arrivals(odds, self._decisive)[0], {}
        upwards = reversed(self._diagram.order)
        for depth, below in zip(upwards, failures(self._diagram, odds), strict=False):
            if depth in arriving:
                low, high = self._diagram.levels[depth].T
                slopes[depth] = arriving[depth] @ (below[low] - below[high])
        return np.array([sum(c.rise * slopes[c.depth] for c in each) for each in self._changes])

    def _odds_of(self, built: Choice) -> list[Odds]:
        odds = self._odds.copy()
        for each in built:
            for change in self._changes[each]:
                odds[change.depth] = change.odds
        return odds

    def _below(self, fails: float, error: float) -> mpq:
        return mpq(max(0.0, float(fails) * (1 - self._slack) - error))

    def _loss(self, fails: mpq) -> mpq:
        return self._fixed + self.scale * fails

    def _arrivals(
        self, odds: Sequence[Odds], kept: Container[int]
    ) -> tuple[dict[int, Floats], list[float]]:
        """The chance of coming to each node of the levels that are `kept`, and to each leaf."""
        found = {}
        for depth, values in enumerate(arrivals(self._diagram, odds)):
            if depth in kept:
                found[depth] = values
        return found, values.tolist()

    def _slopes(
        self,
        odds: Sequence[Odds],
        worst: dict[int, _Change],
        best: dict[int, _Change],
        arriving: dict[int, Floats],
    ) -> dict[int, Any]:
        """For each level that can improve, a bound on the chance that it is decisive."""
        slopes = {}

        def level(depth: int, pairs: Level, below: Floats) -> Floats:
            if depth in best:
                slopes[depth] = (arriving[depth] * below[self._decisive[depth]]).sum()
            values = weighed(pairs, below, worst[depth].odds if depth in worst else odds[depth])
            if depth in best or depth in worst:
                other = best[depth].odds if depth in best else odds[depth]
                np.maximum(values, weighed(pairs, below, other), out=values)
            return values

        for _ in walk_up(self._pairs, self._last_pairs, level, None):
            if len(slopes) == len(best):
                break
        return slopes


def _changes_by_level(choices: Choices, diagram: LossDiagram) -> list[list[_Change]]:
    ranks = {p: rank for rank, p in enumerate(sorted({*_values(choices)}))}
    found: list[list[_Change]] = []
    for changes in choices.changes:
        found.append([])
        for component, p in changes.items():
            if component in diagram.depths:
                rise = p - choices.whole.probabilities[component]
                depth, nearest = diagram.depths[component], Odds.of(rise).p
                found[-1].append(_Change(depth, Odds.of(p), nearest, rise > 0, ranks[p]))
    return found


def _values(choices: Choices) -> list[mpq]:
    return [p for changes in choices.changes for p in changes.values()]


def _pairs(
    diagram: Obdd, varied: Collection[int], budget: Budget
) -> tuple[Obdd, dict[int, _Rows], Floats]:
    """The diagram of "the first node fails and the second succeeds", for the pairs that matter.

    Also, for each node of a varied level, the pair of its children; and the last pairs' values.
    Row 0 stands for every pair of equal nodes.
    """
    firsts = seconds = np.zeros(1, np.intp)
    levels, decisive = [], {}
    for depth, level in enumerate(diagram.levels):
        low, high = level.T
        sides = [(low[firsts], low[seconds]), (high[firsts], high[seconds])]
        if depth in varied:
            sides.append((low, high))
        keys = np.concatenate([np.where(a == b, 0, a << 32 | b) for a, b in sides])
        budget.require(len(keys) * _SORTING_BYTES, "its pairs of states")
        distinct, rows = np.unique(keys, return_inverse=True)
        budget.held += rows.nbytes
        count = len(firsts)
        levels.append(rows[: 2 * count].reshape(2, count).T)
        if depth in varied:
            decisive[depth] = rows[2 * count :]
        firsts, seconds = distinct >> 32, distinct & (2**32 - 1)
        report("Pairing states", depth, len(diagram.levels))
    return by_depth(levels, FALSE), decisive, (firsts < seconds).astype(float)
