"""The usual criterion: a source reaches every terminal."""

import math

from polyrel._criteria.criterion import Criterion, Network, Outcomes, Shortcut
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._criteria.reach_schedule import ReachSchedule
from polyrel._criteria.rules import Schedule


class Connectivity(Criterion):
    shortcuts = ~Shortcut.NONE

    def holds(self, outcomes: Outcomes) -> int:
        return outcomes.all_reached(math.inf)

    def schedule(self, network: Network) -> Schedule:
        links, directed, terminals, sources, two_way, _ = network
        if directed:
            return ReachSchedule(links, sources, terminals, two_way)
        if len(sources) == 1:
            return PartitionSchedule(links, terminals.union(sources))
        return PartitionSchedule(links, terminals, sources)
