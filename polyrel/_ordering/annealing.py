"""Multilevel annealing of an edge order. Importing this module loads the compiler.

Edges are paired into pieces, and pieces into larger ones, until a few dozen are left. Annealing
those settles the route through the whole network, which no greedy search can see. The pieces are
then taken apart scale by scale, and annealed at each. Random numbers come from fixed seeds.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import chain
from math import inf, isqrt, sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from polyrel._ordering.annealing_kernels import Floats, Incidence, Numbers, anneal, pair_up
from polyrel._runtime.progress import part_of, report
from polyrel._runtime.threads import THREADS, even_bounds, run_shares

_STEPS_PER_EDGE = 5000  # in one cycle from coarse to fine
_CYCLES_PER_ROUND = 2  # side by side, on any number of cores
_FEWEST_PIECES = 24
_LEAST_SHRINKAGE = 0.93
_MOST_PIECES_AT_NODE = 500  # a greater hub is taken to be in every frontier
_REACH = 30  # in positions: how far apart the pieces of an order may be, and still be paired
_REVISED_EDGES = 100  # about the largest pieces that a revision moves
_HEAT = 2.0
_COOLING = 0.4


class _Annealed(NamedTuple):
    price: float
    order: Numbers


class Annealer:
    """Orders of some edges with a small sum, over the levels, of the frontier to a `power`.

    Each edge has its nodes in `touched`, and may have more than two.
    """

    def __init__(self, edges: list[int], touched: Sequence[Sequence[int]], power: int) -> None:
        nodes = np.fromiter(chain.from_iterable(touched), np.int64)
        self._edges = edges
        pieces = np.repeat(np.arange(len(edges)), list(map(len, touched)))
        self._finest = _incidence(pieces, nodes - min(0, nodes.min()), len(edges))
        sizes = np.arange(2.0, len(self._finest.node_starts) + 4)
        self._prices = reduce(np.multiply, [sizes] * power)  # `pow` differs between machines
        self._best = _Annealed(inf, np.arange(len(edges)))
        self._seed = 0

    def order(self, rounds: int) -> list[int]:
        """The best order after more rounds. Half start afresh, and the others revise the best."""
        shares = even_bounds(_CYCLES_PER_ROUND, min(THREADS, _CYCLES_PER_ROUND))
        for done in range(rounds):
            start = self._best.order if 2 * done >= rounds else None
            with part_of(done, 1, rounds):
                found = chain.from_iterable(run_shares(self._cycles, shares, start))
            self._best = min(self._best, *found, key=attrgetter("price"))
            self._seed += _CYCLES_PER_ROUND
        return [self._edges[index] for index in self._best.order]

    def _cycles(self, first: int, stop: int, start: Numbers | None) -> list[_Annealed]:
        seeds = range(self._seed + first, self._seed + stop)
        return [_cycle(self._finest, self._prices, start, seed) for seed in seeds]


def _cycle(finest: Incidence, prices: Floats, start: Numbers | None, seed: int) -> _Annealed:
    """Pair up, along the order `start` if there is one, and anneal on the way back."""
    random = np.random.RandomState(seed)  # the one generator whose stream NumPy never changes
    edges = count = len(finest.piece_starts) - 1
    places = np.zeros(edges) if start is None else np.argsort(start).astype(np.float64)
    fewest = _FEWEST_PIECES if start is None else max(_FEWEST_PIECES, edges // _REVISED_EDGES)
    scales = [(finest, np.arange(edges))]  # each with its piece for every piece of the one before
    while count > fewest:
        report("Ordering")
        finer = scales[-1][0]
        pair = pair_up(finer, random.permutation(count), places, _REACH * edges / count)
        pairs = int(pair.max()) + 1
        if pairs > _LEAST_SHRINKAGE * count:
            break
        count, places = pairs, np.bincount(pair, places) / np.bincount(pair)
        pieces = np.repeat(pair, np.diff(finer.piece_starts))
        scales.append((_incidence(pieces, finer.nodes, count), pair))

    shares = sum(isqrt(len(scale.piece_starts)) for scale, _ in scales)
    order = np.argsort(places, kind="stable")
    for scale, pair in reversed(scales):
        report("Ordering", len(order), edges)
        hottest = _HEAT * sqrt(edges / len(order))
        coldest = 0.0 if scale is finest else _COOLING * hottest
        steps = _STEPS_PER_EDGE * edges * isqrt(len(scale.piece_starts)) // shares
        price = anneal(scale, order, prices, hottest, coldest, steps, random.randint(1 << 30))
        order = np.argsort(np.argsort(order)[pair], kind="stable")
    return _Annealed(price, order)


def _incidence(pieces: Numbers, nodes: Numbers, count: int) -> Incidence:
    """From pairs of a piece and its node. A node inside one piece is in no frontier."""
    bound = nodes.max(initial=0) + 1
    codes = np.sort(pieces * bound + nodes)
    pieces, nodes = np.divmod(codes[np.diff(codes, prepend=-1) > 0], bound)
    degrees = np.bincount(nodes)
    shared = (degrees > 1) & (degrees <= _MOST_PIECES_AT_NODE)
    pieces, nodes = pieces[shared[nodes]], (np.cumsum(shared) - 1)[nodes[shared[nodes]]]
    return Incidence(
        np.searchsorted(pieces, np.arange(count + 1)),
        nodes,
        np.concatenate(([0], np.cumsum(degrees[shared]))),
        pieces[np.argsort(nodes, kind="stable")],
    )
