"""The route through one whole diagram, which is walked in doubles for all the scenarios."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from polyrel._diagram.obdd import HIGH, LOW
from polyrel._enclosures.bounds import ONE, ZERO, Bounds
from polyrel._evaluation.lane_walks import LevelOdds, failures, forced_failures
from polyrel._evaluation.rounding import TINY, Odds, slack
from polyrel._ordering.plan import Plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supply_order
from polyrel._runtime.budget import Budget, parse_limit
from polyrel._scenarios.chances import Chances, Column
from polyrel._scenarios.figures import Demand, Detail, Losses, of_doubles
from polyrel._solving.built import BuiltDiagram
from polyrel._solving.settings import Settings, planned, sweep_budget
from polyrel._sweeps.supply_schedule import SupplyLevels

# A diagram pays while it takes less to build than a pruned sweep does for each scenario.
_BYTES_FOR_ANY, _BYTES_PER_SCENARIO, _MOST_BYTES = 200_000_000, 1_000_000, 4_000_000_000
_SCENARIOS_PER_BUILD = 10  # their walks, down and up, take about as long
_BYTES_PER_NODE = 32
_SCALING_ROUNDINGS = 4


class ByLanes:
    """Making one builds the diagram, and raises `TooLargeError` if that would not pay."""

    def __init__(self, chances: Chances, demand: Demand, settings: Settings) -> None:
        self._chances, self._demand, self._settings = chances, demand, settings
        problem = chances.problem
        aim = Aim(bounded=True, uses=1 + len(chances.table) // _SCENARIOS_PER_BUILD)
        most = min(_BYTES_FOR_ANY + _BYTES_PER_SCENARIO * len(chances.table), _MOST_BYTES)
        limited = settings._replace(
            memory_limit=min(most, parse_limit(settings.memory_limit) or most)
        )
        self._scale, self._lost, self._levels = mpq(1), mpq(0), None
        if demand is None:
            plan = planned(problem, settings, aim)
            self._diagram = BuiltDiagram(problem, limited._replace(order=plan)).reduced()
            self._by_level = [chances.components[component] for component in self._diagram.order]
            return
        assert not isinstance(settings.order, Plan)
        self._levels = levels = SupplyLevels(
            problem, supply_order(problem, settings.order, aim, None)
        )
        with sweep_budget(levels.largest_frontier, limited) as budget:
            self._diagram = levels.diagram(_BYTES_PER_NODE, budget)
        # Half is left for selecting no node, so that every selector is come to.
        total, shares = levels.shares(demand)
        self._shares = {node: share / 2 for node, share in shares.items()}
        self._scale, self._lost = 2 * total, levels.never_reached(problem, demand)
        self._by_level = levels.probabilities(chances.components, self._shares)

    def losses(self) -> Losses:
        with self._budget() as budget:
            found, roundings = failures(self._diagram, self._odds, budget)
        loss = found * float(self._scale) + float(self._lost)
        error, tiny = slack(roundings + _SCALING_ROUNDINGS), TINY * max(1, float(self._scale))
        weights = self._chances.weights
        mean = self._mean(
            float(weights @ loss), roundings + _SCALING_ROUNDINGS + len(weights), tiny
        )
        return Losses(
            loss, np.maximum(0, loss * (1 - error) - tiny), loss * (1 + error) + tiny, error, mean
        )

    def means(self, detail: Detail) -> list[Bounds]:
        problem, levels, forced = self._chances.problem, self._levels, self._forced
        if detail == "components":
            at = levels.components if levels else {c: n for n, c in enumerate(self._diagram.order)}
            scaled = {c: [each * self._scale for each in forced[level]] for c, level in at.items()}
            less = Bounds.__sub__ if problem.monotone else Bounds.less
            return [
                less(*scaled[c]) if c in scaled else ZERO for c in range(problem.component_count)
            ]
        assert levels is not None
        found, left = [ONE] * len(problem.nodes), mpq(1)
        for node in problem.sources:
            found[node] = ZERO
        for node, level in levels.selectors.items():  # it is come to if none is selected before
            found[node] = forced[level][LOW] / left
            left -= self._shares.get(node, 0)
        return found

    @cached_property
    def _forced(self) -> list[tuple[Bounds, Bounds]]:
        with self._budget() as budget:
            sums, roundings = forced_failures(
                self._diagram, self._odds, self._chances.weights, budget
            )
        decides = (bool((level[:, LOW] != level[:, HIGH]).any()) for level in self._diagram.levels)
        return [
            (self._mean(down, roundings), self._mean(up, roundings)) if any_node else (ZERO, ZERO)
            for (down, up), any_node in zip(sums.tolist(), decides, strict=True)
        ]

    def _mean(self, weighted: float, roundings: int, tiny: float = TINY) -> Bounds:
        """From a sum of terms that each hold one scenario's weight."""
        mean, error = weighted / self._total_weight, slack(roundings + 2)
        return of_doubles(max(0, mean * (1 - error) - tiny), mean * (1 + error) + tiny)

    @cached_property
    def _total_weight(self) -> float:
        return math.fsum(self._chances.weights.tolist())

    @cached_property
    def _odds(self) -> LevelOdds:
        levels = [own if isinstance(own, Column) else Odds.of(own) for own in self._by_level]
        return LevelOdds.of(self._chances.table, levels)

    @contextmanager
    def _budget(self) -> Iterator[Budget]:
        with (budget := Budget(self._settings.memory_limit, self._diagram.nbytes)).guard():
            yield budget
