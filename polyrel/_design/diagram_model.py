"""Floors from one diagram, in which the candidates are variables.

Go from the choice that is built to any other in its branch, changing one level at a time from the
bottom up. Each change gains the rise in its probability, times the chance that the level is
decisive. The levels above it are still as built, so one walk down gives the chance of coming to
each node. Those below may be anything. For them, a walk up the *pairs* of nodes bounds the chance
that a node's low child fails while its high child succeeds: at every free level, each pair takes
the probability that is worst for the bound. Nothing is assumed of how links help or hinder each
other, and where components seldom fail, the bound is close to the candidate's single gain.

All is in doubles. Nothing is subtracted, so the relative errors only add up.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._design.choices import Choice, Choices
from polyrel._design.engine import LossDiagram
from polyrel._design.floors import TINY, Floats, Floor, slack
from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_Rows = NDArray[np.intp]
_Children = tuple[_Rows, _Rows]
_FAILING = np.array([1.0, 0.0])  # of the two leaves
_SORTING_BYTES = 48


class _Odds(NamedTuple):
    """The nearest doubles to 1 - p and p."""

    q: float
    p: float

    @classmethod
    def of(cls, p: mpq) -> "_Odds":
        top, bottom = map(int, p.as_integer_ratio())
        return cls((bottom - top) / bottom, top / bottom)  # Python rounds these correctly


class _Change(NamedTuple):
    depth: int
    odds: _Odds
    rise: float
    better: bool
    rank: int  # among the probabilities that its level can have


class DiagramModel:
    def __init__(self, choices: Choices, diagram: LossDiagram, budget: Budget) -> None:
        self.scale, self._fixed, self._faithful = diagram.scale, diagram.fixed, choices.faithful
        self._root = diagram.obdd.root
        self._odds = [_Odds.of(p) for p in diagram.probabilities]
        self._changes = _changes_by_level(choices, diagram)
        varied = {change.depth for changes in self._changes for change in changes}
        self._nodes = [_columns(level) for level in diagram.obdd.levels]
        self._pairs, self._decisive, self._last_pairs = _pairs(self._nodes, varied, budget)
        self._slack = slack(3 * diagram.obdd.rows + 4 * len(self._nodes))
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
            arrivals, (fails, works) = self._walk_down(odds, best)
            slopes = self._slopes(odds, worst, best, arrivals) if best else {}
            gains = np.zeros(len(self._changes))
            for each in free:
                rises = (change for change in self._changes[each] if change.better)
                gains[each] = sum(change.rise * slopes[change.depth] for change in rises)
            ideal = [best[d].odds if d in best else each for d, each in enumerate(odds)]
            least = self._walk_up(ideal, ())[0] if best else fails
        error = TINY if underflows else 0.0
        # Near 1, the chance of success says more than that of failure.
        own = self._loss(max(self._below(fails, error), 1 - mpq(works * (1 + self._slack) + error)))
        gains = gains * (1 + self._slack) + error
        final = self._faithful and not gains.any()
        needs = None if works or final else self._gradient(ideal)
        return Floor(own, gains, self._loss(self._below(least, error)), own, final, needs)

    def single_gains(self, built: Choice) -> Floats:
        return self._gradient(self._odds_of(built))

    def _gradient(self, odds: Sequence[_Odds]) -> Floats:
        arrivals, _ = self._walk_down(odds, self._decisive)
        _, differences = self._walk_up(odds, self._decisive)
        slopes = {depth: arrivals[depth] @ differences[depth] for depth in arrivals}
        return np.array([sum(c.rise * slopes[c.depth] for c in each) for each in self._changes])

    def _odds_of(self, built: Choice) -> list[_Odds]:
        odds = self._odds.copy()
        for each in built:
            for change in self._changes[each]:
                odds[change.depth] = change.odds
        return odds

    def _below(self, fails: float, error: float) -> mpq:
        return mpq(max(0.0, fails * (1 - self._slack) - error))

    def _loss(self, fails: mpq) -> mpq:
        return self._fixed + self.scale * fails

    def _walk_down(
        self, odds: Sequence[_Odds], kept: Collection[int]
    ) -> tuple[dict[int, Floats], list[float]]:
        """The chance of coming to each node of some levels, and to each leaf."""
        weights = np.array([self._root == FALSE, self._root != FALSE], float)
        arrivals = {}
        for depth, (low, high) in enumerate(self._nodes):
            if depth in kept:
                arrivals[depth] = weights[: len(low)]
            q, p = odds[depth]
            rows = len(self._nodes[depth + 1][LOW]) if depth + 1 < len(self._nodes) else 2
            above, weights = weights[: len(low)], np.bincount(low, weights[: len(low)] * q, rows)
            if p:
                weights += np.bincount(high, above * p, rows)
        return arrivals, weights.tolist()

    def _walk_up(
        self, odds: Sequence[_Odds], kept: Collection[int]
    ) -> tuple[float, dict[int, Floats]]:
        """The chance of failure, and roughly what it is less below each high child of `kept`."""
        values, differences = _FAILING, {}
        for depth in reversed(range(len(self._nodes))):
            low, high = self._nodes[depth]
            if depth in kept:
                differences[depth] = values[low] - values[high]
            values = _weighed(values, low, high, odds[depth])
        return float(values[self._root]), differences

    def _slopes(
        self,
        odds: Sequence[_Odds],
        worst: dict[int, _Change],
        best: dict[int, _Change],
        arrivals: dict[int, Floats],
    ) -> dict[int, Any]:
        """For each level that can improve, a bound on the chance that it is decisive."""
        values, slopes, top = self._last_pairs, {}, min(best)
        for depth in reversed(range(top, len(self._pairs))):
            low, high = self._pairs[depth]
            below = values
            if depth in best:
                slopes[depth] = (arrivals[depth] * below[self._decisive[depth]]).sum()
            values = _weighed(
                below, low, high, worst[depth].odds if depth in worst else odds[depth]
            )
            if depth in best or depth in worst:
                other = best[depth].odds if depth in best else odds[depth]
                np.maximum(values, _weighed(below, low, high, other), out=values)
        return slopes


def _weighed(below: Floats, low: _Rows, high: _Rows, odds: _Odds) -> Floats:
    values = below.take(low)
    if odds.p:
        values *= odds.q
        values += below.take(high) * odds.p
    return values


def _columns(level: Level) -> _Children:
    return level[:, LOW].astype(np.intp), level[:, HIGH].astype(np.intp)


def _changes_by_level(choices: Choices, diagram: LossDiagram) -> list[list[_Change]]:
    ranks = {p: rank for rank, p in enumerate(sorted({*_values(choices)}))}
    found: list[list[_Change]] = []
    for changes in choices.changes:
        found.append([])
        for component, p in changes.items():
            if component in diagram.depths:
                rise = p - choices.whole.probabilities[component]
                depth, nearest = diagram.depths[component], _Odds.of(rise).p
                found[-1].append(_Change(depth, _Odds.of(p), nearest, rise > 0, ranks[p]))
    return found


def _values(choices: Choices) -> list[mpq]:
    return [p for changes in choices.changes for p in changes.values()]


def _pairs(
    nodes: Sequence[_Children], varied: Collection[int], budget: Budget
) -> tuple[list[_Children], dict[int, _Rows], Floats]:
    """The diagram of "the first node fails and the second succeeds", for the pairs that matter.

    Also, for each node of a varied level, the pair of its children; and the last pairs' values.
    Row 0 stands for every pair of equal nodes.
    """
    firsts = seconds = np.zeros(1, np.intp)
    levels, decisive = [], {}
    for depth, (low, high) in enumerate(nodes):
        sides = [(low[firsts], low[seconds]), (high[firsts], high[seconds])]
        if depth in varied:
            sides.append((low, high))
        keys = np.concatenate([np.where(a == b, 0, a << 32 | b) for a, b in sides])
        budget.require(len(keys) * _SORTING_BYTES, "its pairs of states")
        distinct, rows = np.unique(keys, return_inverse=True)
        budget.held += rows.nbytes
        count = len(firsts)
        levels.append((rows[:count], rows[count : 2 * count]))
        if depth in varied:
            decisive[depth] = rows[2 * count :]
        firsts, seconds = distinct >> 32, distinct & (2**32 - 1)
        report("Pairing states", depth, len(nodes))
    return levels, decisive, (firsts < seconds).astype(float)
