"""The route that finds supply a tile at a time, each between two minors of its surroundings.

Tiles are independent, and their results are taken in order. So the answer is the same on any
number of workers.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from polyrel._enclosures.bounds import ONE, UNKNOWN, ZERO, Bounds
from polyrel._minors.growth import sampled_rarity
from polyrel._minors.tiling import Tiling
from polyrel._problem.problem import Problem
from polyrel._runtime import progress
from polyrel._solving.between import (
    BITS_PER_DIGIT,
    further_depth,
    head_start,
    is_hopeless,
    takes_minors,
)
from polyrel._solving.chooser import Proof
from polyrel._solving.questions.differences import Differences
from polyrel._solving.questions.interruptions import Interruptions
from polyrel._solving.questions.question import Question
from polyrel._solving.questions.supply import SupplyQuestion
from polyrel._solving.tile_task import TileBounds, TileTask, about, solve_tile, steering_of, widest
from polyrel._sweeps.tightening import excess_among
from polyrel._workers.in_order import in_order
from polyrel._workers.workers import workers

_STAGE = "Solving tiles"
_SECONDS_PER_EDGE, _SECONDS_PER_SURROUNDING_EDGE = 7e-4, 3e-5
_COST_OF_UNPAIRED_ARCS = 4  # over that of so many links
_SECONDS_WORTH_A_POOL = 4.0
_MOST_PRUNED_RINGS, _LEAST_DISCOUNT = 2000, 1 / 12
_MARGIN = 2  # bits of first depth, beyond the digits and one failure
_MOST_FIRST_FAILURES, _MORE_FAILURES = 5.5, 1.5


def by_tiles(question: Question, proof: Proof[Any]) -> Iterator[float]:
    if not (isinstance(question, SupplyQuestion) and takes_minors(question)):
        return
    if isinstance(question, Interruptions):
        pairs = zip(question.frequencies, question.probabilities.values, strict=True)
        if any(frequency and not p for frequency, p in pairs):
            return
    dearer = _COST_OF_UNPAIRED_ARCS if question.problem.directed and question.alike is None else 1
    seconds = one_round = dearer * (
        len(question.problem.edges) * _SECONDS_PER_EDGE
        + Tiling.surrounding_edges(question.problem) * _SECONDS_PER_SURROUNDING_EDGE
    )
    discount = _discount(question.problem)
    yield head_start(question) + discount * seconds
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
        yield head_start(question) + discount * (seconds := seconds + coming)


def _discount(problem: Problem) -> float:
    """A network of many rings is wide, and one sweep of it gets less of a chance."""
    links = [pair for pair in problem.ends if pair[0] != pair[1]]
    if problem.directed:  # opposite arcs make no ring
        links = list({(min(pair), max(pair)) for pair in links})
    rings = len(links) - len(set(chain.from_iterable(links)))
    return max(_LEAST_DISCOUNT, (_MOST_PRUNED_RINGS / max(_MOST_PRUNED_RINGS, rings)) ** 2)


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
        depth = self._rarity + (question.digits or 0) * BITS_PER_DIGIT + _MARGIN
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
            near = self._tiling.surroundings(tile.nodes, 4**tile.rounds)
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
        if isinstance(question, Differences):
            widths = (widest([ZERO, *tile.bounds.values()]) - self._rarity for tile in self.all)
            return _shared(list(map(max, widths, (widest([t.gap]) for t in self.all))), excess)
        digits, nodes = question.digits or 0, [[best[n] for n in tile.nodes] for tile in self.all]
        largest = max((each for own in nodes for each in own), key=attrgetter("low"), default=ZERO)
        figures = [
            [excess_among([*own, replace(largest, high=largest.low)], digits) for own in nodes]
        ]
        for weights in getattr(question, "weightings", ()):
            sums = [
                sum((best[n] * weights[n] for n in t.nodes if weights[n]), ZERO) for t in self.all
            ]
            figures.append(
                _shared([widest([x]) for x in sums], excess_among([sum(sums, ZERO)], digits))
            )
        return list(map(max, zip(*figures, strict=True)))

    @cached_property
    def _turnover(self) -> Bounds:
        if not isinstance(self._question, Interruptions):
            return ZERO
        pairs = zip(self._question.frequencies, self._question.probabilities.values, strict=True)
        return sum((ONE * (frequency / p) for frequency, p in pairs if frequency), ZERO)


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
