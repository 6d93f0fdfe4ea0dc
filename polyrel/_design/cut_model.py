"""Floors from the likely cuts, for a network too wide for a diagram of all its candidates.

Count each loss under the first cut that is down. By Harris's inequality, the chance that a cut is
the first is at least its own, times that of each earlier cut being spared while it is down. To
build a candidate that crosses a cut, or improves one of its links, multiplies the cut's chance by
a known *factor*. So the loss is at least a sum of weights, each times the factors that are built.

Candidates that cross the same cut cannot all gain its weight. If r is the least of their factors,
n of them leave at least r^n of it. That is convex in n, so for any *slope* s, a line that falls by
s for each candidate lies below it, if it starts at the least of r^n + n s. Any slopes give a proof;
a short ascent finds those that give a good one.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from polyrel._criteria.criterion import Outcomes, Shortcut
from polyrel._design.choices import Choice, Choices, LossProblem
from polyrel._design.floors import Floor
from polyrel._design.likely_cuts import Cut, likely_cuts
from polyrel._evaluation.double_walks import Floats
from polyrel._evaluation.rounding import TINY, slack
from polyrel._problem.problem import Problem
from polyrel._runtime.progress import report

_FIRST_ASCENT, _LATER_ASCENT = (200, 1.0), (20, 0.5)  # the steps, and the size of the first
_LEAST_LOG = -60
_MOST_COUNTED = 6  # candidates across one cut
_NUMBERS = np.arange(_MOST_COUNTED + 1)[:, None]
_LEAST_CHANCE = 1e-200  # far above underflow


class _Entries(NamedTuple):
    """The terms' factors, as a sparse matrix."""

    terms: NDArray[np.intp]
    candidates: NDArray[np.intp]
    factors: Floats
    gained: Floats  # 1 less each factor

    def only(self, kept: NDArray[np.bool_]) -> "_Entries":
        return _Entries._make(column[kept] for column in self)


class CutModel:
    def __init__(self, choices: Choices) -> None:
        whole = choices.whole
        self.scale = whole.worst_loss or mpq(1)
        self._prices, self._dearest = choices.prices, max(choices.costs, default=0) or 1
        factors = _factors(choices)
        terms: dict[tuple[int, ...], float] = defaultdict(float)
        cuts = sorted(likely_cuts(whole), key=lambda cut: not factors.keys().isdisjoint(cut.down))
        for cut, weight in _weights(whole, cuts, self.scale):
            terms[tuple(sorted(cut.down & factors.keys()))] += weight
        self._weights = np.array(list(terms.values()))
        entries = [(n, *each) for n, term in enumerate(terms) for c in term for each in factors[c]]
        kinds = enumerate([np.intp, np.intp, float, float])
        self._entries = _Entries._make(np.array([e[i] for e in entries], kind) for i, kind in kinds)
        sizes = sum(len(cut.down) + len(cut.island) + 4 for cut in cuts)
        self._slack = slack(4 * (sizes + len(entries)))

    def floor(self, built: Choice, free: Choice, room: int, hint: Any) -> Floor:
        weights = self._weights * self._product(built)
        lines = _Lines(self._entries.only(self._among(free)), weights, len(self._prices))
        slopes = lines.ascended(self._prices, room / self._dearest, hint)
        gains = lines.gains(slopes) * (1 + self._slack) + TINY
        lows = (lines.base(slopes)[0], (weights * self._product(free)).sum(), weights.sum())
        base, least, own = (self.scale * mpq(max(0, x * (1 - self._slack) - TINY)) for x in lows)
        return Floor(base, gains, least, own, hint=np.log(slopes).astype(np.float16))

    def single_gains(self, built: Choice) -> Floats:
        weights = self._weights * self._product(built)
        return _Lines(self._entries, weights, len(self._prices)).gains(np.ones(len(weights)))

    def _among(self, candidates: Choice) -> NDArray[np.bool_]:
        """For each entry of the matrix, whether it belongs to one of these candidates."""
        chosen = np.zeros(len(self._prices), bool)
        chosen[list(candidates)] = True
        return chosen[self._entries.candidates]

    def _product(self, candidates: Choice) -> Floats:
        """For each term, the product of these candidates' factors."""
        product, own = np.ones(len(self._weights)), self._entries.only(self._among(candidates))
        np.multiply.at(product, own.terms, own.factors)
        return product


class _Lines:
    """A line below each term, for the free candidates of one branch."""

    def __init__(self, entries: _Entries, weights: Floats, candidates: int) -> None:
        self._entries, self._weights, self._candidates = entries, weights, candidates
        self._entry_weights = weights[entries.terms]
        least = np.ones(len(weights))
        np.minimum.at(least, entries.terms, entries.factors)
        # Row n has what n candidates leave. The last row stands for all the higher numbers too.
        self._left = np.cumprod([least**0, *[least] * (_MOST_COUNTED - 1), 0 * least], axis=0)
        self._left[np.bincount(entries.terms, minlength=len(weights)) < _NUMBERS] = np.inf

    def base(self, slopes: Floats) -> tuple[float, NDArray[np.intp]]:
        """The sum of the lines' starts, and the number of candidates at which each touches."""
        starts = self._left + _NUMBERS * slopes
        return (self._weights * starts.min(0)).sum(), starts.argmin(0)

    def gains(self, slopes: Floats) -> Floats:
        """Each candidate's gain along the lines, which is never more than it would gain alone."""
        terms, candidates, _, gained = self._entries
        parts = self._entry_weights * np.minimum(slopes[terms], gained)
        return np.bincount(candidates, parts, self._candidates).astype(float)

    def ascended(self, prices: Floats, room: float, hint: Any) -> Floats:
        """A slope falls where the best candidates take its term more often than it touches."""
        terms, candidates, _, _ = self._entries
        logs = np.zeros(len(self._weights)) if hint is None else hint.astype(float)
        steps, size = _FIRST_ASCENT if hint is None else _LATER_ASCENT
        best, highest, taken = np.exp(logs), -np.inf, np.empty(len(prices))
        for step in range(steps if len(terms) else 0):
            slopes = np.exp(logs)
            gains, (base, touching) = self.gains(slopes), self.base(slopes)
            order = np.argsort(-gains / prices)
            taken[order] = np.clip((room - prices[order].cumsum()) / prices[order] + 1, 0, 1)
            if (value := base - float(gains @ taken)) > highest:
                best, highest = slopes, value
            rise = touching - np.bincount(terms, taken[candidates], len(logs))
            logs = np.clip(logs + size * (1 - step / steps) ** 2 * rise.clip(-1, 1), _LEAST_LOG, 0)
            report("Bounding")
        return best


def _factors(choices: Choices) -> dict[int, list[tuple[int, float, float]]]:
    """For each component: the candidates that improve it, their factors, and 1 less those.

    To ignore a change for the worse only lowers the bound.
    """
    found = defaultdict(list)
    for candidate, changes in enumerate(choices.changes):
        for component, p in changes.items():
            if p > (old := choices.whole.probabilities[component]):
                factor = (1 - p) / (1 - old)
                found[component].append((candidate, float(factor), float(1 - factor)))
    return dict(found)


def _weights(network: LossProblem, cuts: list[Cut], scale: mpq) -> Iterator[tuple[Cut, float]]:
    """Each cut's part of the loss, in shares of the `scale`. A cut may come several times."""
    q = [float(1 - p) for p in network.probabilities]
    if network.demand is None:
        yield from _firsts((cut for cut in cuts if _is_fatal(network.problem, cut.island)), q)
        return
    around: list[list[Cut]] = [[] for _ in network.demand]
    for cut in cuts:
        for node in cut.island:
            around[node].append(cut)
    for node, (amount, own) in enumerate(zip(network.demand, around, strict=True)):
        if share := float(amount / scale):
            yield from ((cut, share * chance) for cut, chance in _firsts(own, q))
        report("Weighing the cuts", node, len(around))


def _is_fatal(problem: Problem, island: frozenset[int]) -> bool:
    """Whether the network fails without this island, which has a terminal."""
    if problem.allows(Shortcut.ESSENTIAL):
        return True
    reached = [int(node not in island) for node in range(len(problem.nodes))]
    return not problem.criterion.holds(Outcomes(1, problem.terminals, lambda hops: reached))


def _firsts(cuts: Iterable[Cut], q: Sequence[float]) -> Iterator[tuple[Cut, float]]:
    """Each cut, with a lower bound on the chance that it is down while no earlier one is."""

    def spared(down: frozenset[int]) -> float:
        return max(0.0, 1 - prod(q[each] for each in down) * (1 + slack(2 * len(down))))

    all_spared = 1.0
    holding: dict[int, list[frozenset[int]]] = defaultdict(list)
    for cut in cuts:
        if (chance := prod(q[each] for each in cut.down)) > _LEAST_CHANCE:
            unsure = [each for each in cut.down if q[each] < 1]
            overlapping = dict.fromkeys(earlier for each in unsure for earlier in holding[each])
            yield cut, chance * all_spared * prod(spared(each - cut.down) for each in overlapping)
            all_spared *= spared(cut.down)
            for each in unsure:
                holding[each].append(cut.down)
