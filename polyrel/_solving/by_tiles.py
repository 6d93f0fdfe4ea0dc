"""The route that finds supply a tile at a time, each between two minors of its surroundings.

Tiles are independent, and their results are taken in order. So the answer is the same on any
number of workers.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from polyrel._enclosures.bounds import UNKNOWN, ZERO, Bounds
from polyrel._minors.growth import sampled_rarity
from polyrel._minors.tiling import Tiling
from polyrel._problem.problem import Problem
from polyrel._runtime import progress
from polyrel._solving import bids
from polyrel._solving.between import (
    BITS_PER_DIGIT,
    further_depth,
    is_hopeless,
    widest,
)
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.question import Offer
from polyrel._solving.questions.supply import SupplyQuestion, TileBounds
from polyrel._solving.tile_task import TileTask, solve_tile
from polyrel._sweeps.tightening import excess_among
from polyrel._workers.in_order import in_order
from polyrel._workers.workers import workers

_STAGE = "Solving tiles"
_SECONDS_WORTH_A_POOL = 4.0
_MARGIN = 2  # bits of first depth, beyond the digits and one failure
_MOST_FIRST_FAILURES, _MORE_FAILURES = 5.5, 1.5


def by_tiles(question: SupplyQuestion, proof: Proof[Any]) -> Iterator[float]:
    if not (question.takes_minors and Offer.TILES in question.offers):
        return
    problem = question.problem
    unpaired, rings = problem.directed and question.alike is None, _rings(problem)
    seconds = one_round = bids.tiles_seconds(
        len(problem.edges), Tiling.surrounding_edges(problem), unpaired
    )
    start = bids.head_start(question.link_count, question.failures_at_once)
    yield start + bids.for_tiles(seconds, rings)
    tiles = _Tiles(question, proof)
    chosen, coming = tiles.all, one_round
    while True:
        try:
            tiles.solve(chosen, coming)
        finally:
            proof.add(tiles.combined())
        if proof.excess <= 0 or not (chosen := tiles.deepened()):
            return
        coming = one_round * sum(2**tile.rounds for tile in chosen) / len(tiles.all)
        yield start + bids.for_tiles(seconds := seconds + coming, rings)


def _rings(problem: Problem) -> int:
    """About how many independent rings the network has."""
    links = [pair for pair in problem.ends if pair[0] != pair[1]]
    if problem.directed:  # opposite arcs make no ring
        links = list({(min(pair), max(pair)) for pair in links})
    return len(links) - len(set(chain.from_iterable(links)))


@dataclass
class _Tile:
    nodes: list[int]
    depth: float  # at which it is to be solved next
    gap: Bounds = ZERO  # what it may add to the figure of any component
    bounds: Mapping[int, Bounds] = field(default_factory=dict)  # by node, or by component
    rounds: int = 0
    is_spent: bool = False


class _Tiles:
    """The tiles of one question. A node that is settled already, or has no weight, is in none."""

    def __init__(self, question: SupplyQuestion, proof: Proof[Any]) -> None:
        self._question, self._proof, self._weights = question, proof, question.tile_weights
        self._tiling = Tiling(
            replace(question.problem, fed_by="any"), question.probabilities.values
        )
        self._rarity = sampled_rarity(question.steering)
        depth = self._rarity + (question.digits or 0) * BITS_PER_DIGIT + _MARGIN
        depth = min(depth, _MOST_FIRST_FAILURES * self._rarity)
        is_open = self._weights or [each.low != each.high for each in proof.best]
        open_nodes = ([node for node in nodes if is_open[node]] for nodes in self._tiling.tiles())
        self.all = [_Tile(nodes, depth) for nodes in open_nodes if nodes]
        if self._weights:
            for tile in self.all:
                tile.gap = UNKNOWN * sum(self._weights[node] for node in tile.nodes)

    def solve(self, tiles: Sequence[_Tile], seconds: float) -> None:
        """Solve these tiles, each to its own depth. One process would take about `seconds`."""
        question, settings, done = self._question, self._question.settings, 0
        names: deque[Sequence[int]] = deque()  # of what the bounds of each coming result are on

        def task(tile: _Tile) -> TileTask:
            near = self._tiling.surroundings(tile.nodes, 4**tile.rounds)
            names.append(near.components if self._weights else tile.nodes)
            return TileTask(question.about(near, tile.nodes), near.rest, tile.depth)

        def again(lost: TileTask) -> tuple[TileBounds, bool]:
            found: tuple[TileBounds, bool] = pool.start(solve_tile, lost)()
            return found

        is_short = seconds < _SECONDS_WORTH_A_POOL and settings.client is None
        jobs = 1 if is_short and settings.jobs is None else settings.jobs
        with workers(
            settings.client, jobs, lambda: progress.report(_STAGE), with_main=False
        ) as pool:
            results = in_order(pool, solve_tile, map(task, tiles), again)
            for done, tile in enumerate(tiles):
                with progress.as_one_step(_STAGE, done, len(tiles)):
                    (bounds, tile.gap), tile.is_spent = next(results)
                own = names.popleft()
                tile.bounds = {own[number]: each for number, each in bounds.items()}
                tile.rounds += 1

    def combined(self) -> list[Bounds]:
        """The question's bounds. A component's figure is a sum with a term from each tile."""
        if self._weights:
            found = [sum((tile.gap for tile in self.all), ZERO)] * len(self._proof.best)
            for tile in self.all:
                for component, bounds in tile.bounds.items():
                    found[component] += bounds
            return found
        by_node = {node: bounds for tile in self.all for node, bounds in tile.bounds.items()}
        return [by_node.get(node, known) for node, known in enumerate(self._proof.best)]

    def deepened(self) -> list[_Tile]:
        """The tiles that hold the gap open, each with the depth that should close its share."""
        chosen = []
        for tile, lacking in zip(self.all, self._lacking(), strict=True):
            needed = further_depth(lacking, self._rarity)
            is_patient = self._proof.timed or tile.rounds < 2
            is_worth_it = is_patient or not is_hopeless(tile.depth, needed, self._rarity)
            if lacking > 0 and is_worth_it and not tile.is_spent:
                tile.depth += min(needed, _MORE_FAILURES * self._rarity)
                chosen.append(tile)
        return chosen

    def _lacking(self) -> list[float]:
        """By how many bits each tile is too wide, for the most demanding of the figures."""
        question, best, excess = self._question, self._proof.best, self._proof.excess
        if self._weights:
            widths = (widest([ZERO, *tile.bounds.values()]) - self._rarity for tile in self.all)
            return _shared(list(map(max, widths, (widest([t.gap]) for t in self.all))), excess)
        digits, nodes = question.digits or 0, [[best[n] for n in tile.nodes] for tile in self.all]
        largest = max((each for own in nodes for each in own), key=attrgetter("low"), default=ZERO)
        figures = [
            [excess_among([*own, replace(largest, high=largest.low)], digits) for own in nodes]
        ]
        for weights in question.weightings:
            sums = [
                sum((best[n] * weights[n] for n in t.nodes if weights[n]), ZERO) for t in self.all
            ]
            figures.append(
                _shared([widest([x]) for x in sums], excess_among([sum(sums, ZERO)], digits))
            )
        return list(map(max, zip(*figures, strict=True)))


def _shared(widths: Sequence[float], excess: float) -> list[float]:
    """For a sum that is too wide by `excess`: what each term lacks. All are in bits.

    The narrowest terms stay as they are, for as long as they take up half of what is allowed.
    """
    lacking = [0.0] * len(widths)
    if excess > 0:
        half = float(np.logaddexp2.reduce(widths, initial=-math.inf)) - excess - 1
        rising = np.argsort(widths, kind="stable")
        worst = rising[np.logaddexp2.accumulate(np.array(widths)[rising]) > half].tolist()
        for term in worst:
            lacking[term] = max(1, widths[term] - half + math.log2(len(worst)))
    return lacking
