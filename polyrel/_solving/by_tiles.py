"""The route that finds supply a tile at a time, each between two minors of its surroundings.

Tiles are independent, and their results are taken in order. So the answer is the same on any
number of workers.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds, log2
from polyrel._minors.growth import sampled_rarity
from polyrel._minors.tiling import Tiling
from polyrel._runtime import progress
from polyrel._solving.between import BITS_PER_DIGIT, MOST_FAILURES, takes_minors
from polyrel._solving.chooser import Proof
from polyrel._solving.questions import Differences, Interruptions, Question, SupplyQuestion
from polyrel._solving.tile_task import TileBounds, TileTask, about, solve_tile, steering_of, widest
from polyrel._workers.in_order import in_order
from polyrel._workers.workers import workers

_STAGE = "Solving tiles"
_SECONDS_PER_EDGE, _SECONDS_PER_SURROUNDING_EDGE = 7e-4, 3e-5
_SECONDS_WORTH_A_POOL = 4.0
_EDGES_THAT_PRUNING_SUITS = 6000
_LEAST_DISCOUNT = 1 / 12
_FIRST_MARGIN = 2  # bits, beyond the digits and one failure
_MOST_FIRST_FAILURES, _MORE_FAILURES = 5.5, 1.5


def by_tiles(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if not (isinstance(question, SupplyQuestion) and takes_minors(question)):
        return
    if isinstance(question, Interruptions):
        pairs = zip(question.frequencies, question.probabilities.values, strict=True)
        if any(frequency and not p for frequency, p in pairs):
            return
    edges = max(1, len(question.problem.edges))
    seconds = one_round = (
        edges * _SECONDS_PER_EDGE
        + Tiling.surrounding_edges(question.problem) * _SECONDS_PER_SURROUNDING_EDGE
    )
    # One sweep of a large network loses weight at every level, so it gets less of a chance.
    discount = min(1, max(_LEAST_DISCOUNT, (_EDGES_THAT_PRUNING_SUITS / edges) ** 2))
    yield discount * seconds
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
        yield discount * (seconds := seconds + coming)


@dataclass
class _Tile:
    nodes: list[int]
    depth: float  # at which it is to be solved next
    gap: Bounds = ZERO  # what it may add to any difference
    bounds: Mapping[int, Bounds] = field(default_factory=dict)  # by node, or by component
    rounds: int = 0
    is_spent: bool = False


class _Tiles:
    """Those of one question. A node that is settled already, or has no weight, is in none."""

    def __init__(self, question: SupplyQuestion, proof: Proof[Any]) -> None:
        self._question, self._proof = question, proof
        self._tiling = Tiling(
            replace(question.problem, fed_by="any"), question.probabilities.values
        )
        self._rarity = sampled_rarity(steering_of(question))
        depth = self._rarity + (question.digits or 0) * BITS_PER_DIGIT + _FIRST_MARGIN
        depth = min(depth, _MOST_FIRST_FAILURES * self._rarity)
        is_open = (
            question.weights
            if isinstance(question, Differences)
            else [each.low != each.high for each in proof.best]
        )
        open_nodes = ([node for node in nodes if is_open[node]] for nodes in self._tiling.tiles())
        self.all = [_Tile(nodes, depth) for nodes in open_nodes if nodes]
        if isinstance(question, Differences):
            for tile in self.all:
                tile.gap = UNKNOWN * sum(question.weights[node] for node in tile.nodes)

    def solve(self, tiles: Sequence[_Tile], seconds: float) -> None:
        """Each at its depth. The `seconds` are those that one process is expected to take."""
        question, settings, done = self._question, self._question.settings, 0
        names: deque[Sequence[int]] = deque()  # of what the bounds of each coming result are on

        def task(tile: _Tile) -> TileTask:
            near = self._tiling.surroundings(tile.nodes, 2**tile.rounds)
            names.append(near.components if isinstance(question, Differences) else tile.nodes)
            return TileTask(
                about(near, question, tile.nodes), near.rest, tile.depth, self._turnover
            )

        def again(lost: TileTask) -> TileBounds:
            found: TileBounds = pool.start(solve_tile, lost)()
            return found

        is_short = seconds < _SECONDS_WORTH_A_POOL and settings.client is None
        jobs = 1 if is_short and settings.jobs is None else settings.jobs
        with workers(
            settings.client, jobs, lambda: progress.report(_STAGE), with_main=False
        ) as pool:
            results = in_order(pool, solve_tile, map(task, tiles), again)
            for done, tile in enumerate(tiles):
                with progress.as_one_step(_STAGE, done, len(tiles)):
                    bounds, tile.gap, tile.is_spent = next(results)
                own = names.popleft()
                tile.bounds = {own[number]: each for number, each in bounds.items()}
                tile.rounds += 1

    def combined(self) -> list[Bounds]:
        """A difference is the sum of one from each tile. Most tiles give no more than their gap."""
        if isinstance(self._question, Differences):
            found = [sum((tile.gap for tile in self.all), ZERO)] * len(self._proof.best)
            for tile in self.all:
                for component, bounds in tile.bounds.items():
                    found[component] += bounds
            return found
        by_node = {node: bounds for tile in self.all for node, bounds in tile.bounds.items()}
        return [by_node.get(node, known) for node, known in enumerate(self._proof.best)]

    def deepened(self) -> list[_Tile]:
        """The tiles that hold the gap open, each with the depth that should close its share."""
        losses = [self._loss(tile) for tile in self.all]
        level, chosen = _level(losses, self._proof.excess + 1), []
        for tile, loss in zip(self.all, losses, strict=True):
            if loss <= level or tile.is_spent:
                continue
            needed = 1.2 * (loss - level) + 1  # the gap falls more slowly than the depth rises
            aim = tile.depth + (needed if needed < math.inf else 0)
            if self._proof.timed or tile.rounds < 2 or aim <= MOST_FAILURES * self._rarity:
                tile.depth += min(needed, _MORE_FAILURES * self._rarity)
                chosen.append(tile)
        return chosen

    def _loss(self, tile: _Tile) -> float:
        """The base-2 logarithm of what a tile adds to the answer's width, up to a common factor."""
        if isinstance(self._question, Differences):
            return max(log2(tile.gap.width), widest([ZERO, *tile.bounds.values()]) - self._rarity)
        widths = [log2(tile.bounds[node].width) for node in tile.nodes]
        return float(np.logaddexp2.reduce(widths + np.log2(self._shares[tile.nodes])))

    @cached_property
    def _shares(self) -> Any:
        """How much each node counts: by itself, and in the sums that are asked for."""
        count = len(self._question.problem.nodes)
        shares = np.full(count, 1 / count)
        for weights in getattr(self._question, "weightings", ()):
            total = sum(weights, mpq(0)) or 1
            shares += [float(weight / total) for weight in weights]
        return shares

    @cached_property
    def _turnover(self) -> Bounds:
        if not isinstance(self._question, Interruptions):
            return ZERO
        pairs = zip(self._question.frequencies, self._question.probabilities.values, strict=True)
        return sum((ONE * (frequency / p) for frequency, p in pairs if frequency), ZERO)


def _level(losses: Sequence[float], bits: float) -> float:
    """If no loss were above it, their sum would be smaller by so many bits. All are logarithms."""
    allowed = float(np.logaddexp2.reduce(losses, initial=-math.inf)) - bits
    if allowed == -math.inf:
        return allowed
    left, count = 1.0, len(losses)
    for loss in sorted(losses):
        if (share := 2 ** min(loss - allowed, 0)) * count >= left:
            break
        left, count = left - share, count - 1
    return allowed + math.log2(left / count)
