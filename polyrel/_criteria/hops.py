"""`max_hops`: a terminal counts as reached only by a working path of so many links or fewer."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from polyrel._criteria.criterion import Criterion, Network, Outcomes, Shortcut
from polyrel._criteria.distance_schedule import DistanceSchedule, least_hops
from polyrel._criteria.rules import Schedule


@dataclass(frozen=True)
class Hops(Criterion):
    """Hops add up along a path, so blocks are not independent, and no link can be contracted."""

    max_hops: int

    shortcuts = Shortcut.ESSENTIAL | Shortcut.POOLING | Shortcut.DEAD_ENDS

    def holds(self, outcomes: Outcomes) -> int:
        return outcomes.all_reached(self.max_hops)

    def schedule(self, network: Network) -> Schedule:
        return DistanceSchedule(network, self.max_hops)

    def usable(self, network: Network) -> Iterator[int]:
        before, after = least_hops(network)
        for position, ends in enumerate(network.links):
            ways = (ends,) if network.directed else (ends, ends[::-1])
            if any(
                before.get(u, math.inf) + after.get(v, math.inf) < self.max_hops for u, v in ways
            ):
                yield position
