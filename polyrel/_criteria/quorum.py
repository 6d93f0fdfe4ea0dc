"""`at_least`: so many of the terminals are reached, each by any source.

Without arcs or a limit on hops, a state is a partition, in which each leader counts the terminals
of its piece. The source leads its own piece to the end, and its count is the *tally*: of the
terminals that are reached, or of those that are lost, whichever settles the matter sooner.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from polyrel._criteria.criterion import Criterion, Network, Outcomes, Shortcut
from polyrel._criteria.distance_schedule import DistanceSchedule
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._criteria.partitions import after_leaving, leaders, renamed
from polyrel._criteria.rules import CONNECTED, CUT, Rule, Schedule
from polyrel._errors import InputError, counted
from polyrel._runtime.compiler import compilable


@dataclass(frozen=True)
class Quorum(Criterion):
    at_least: int
    max_hops: int | None = None

    pools_sources = True
    shortcuts = Shortcut.DEAD_ENDS

    def check(self, terminal_count: int) -> None:
        if self.at_least > terminal_count:
            have = counted(terminal_count, "terminal")
            raise InputError(f"at_least is {self.at_least}, and the network has only {have}")

    def spare_terminals(self, terminal_count: int) -> int | None:
        return None if self.max_hops else terminal_count - self.at_least

    def holds(self, outcomes: Outcomes) -> int:
        reached = outcomes.reached(self.max_hops or math.inf)
        if outcomes.everywhere == 1:
            return sum(reached[terminal] for terminal in outcomes.terminals) >= self.at_least
        by_count = [outcomes.everywhere] + [0] * self.at_least  # the states with so many or more
        for terminal in outcomes.terminals:
            for count in range(self.at_least, 0, -1):
                by_count[count] |= by_count[count - 1] & reached[terminal]
        return by_count[-1]

    def schedule(self, network: Network) -> Schedule:
        linked = network.terminals.intersection(node for ends in network.links for node in ends)
        network, spare = network._replace(terminals=linked), len(linked) - self.at_least
        if network.directed or self.max_hops:
            return DistanceSchedule(network, self.max_hops or math.inf, spare)
        return _CountingPartitions(network, self.at_least, spare)


class _Step(NamedTuple):
    field_bits: int  # up to `vacated`, as in `partitions.Step`
    field_ones: int
    u: int
    v: int
    ranks: int
    leaving_fields: int
    vacated: int
    counts_at: int  # slot s has its count at this bit plus s times `count_bits`
    count_bits: int
    source: int  # its slot
    entering: int  # a count of 1 for each terminal for which this is the first link
    first_leaving: int  # the slots of the nodes for which it is the last, or 0
    second_leaving: int
    decisive: int  # the tally that settles the matter; no count need be higher
    tallies_reached: int  # 1, or 0 for a tally of the lost
    is_last: int


class _CountingPartitions(PartitionSchedule):
    def __init__(self, network: Network, needed: int, spare: int) -> None:
        (self._source,), self._counted = network.sources, network.terminals
        super().__init__(network.links, frozenset(), staying=self._source)
        self._decisive, self._tallies_reached = min((needed, True), (spare + 1, False))
        self._count_bits, self._counts_at = self._decisive.bit_length(), self._marks_at + 1
        self.state_bits = self._counts_at + (max(self._slots.values()) + 1) * self._count_bits

    def steps(self) -> Iterator[tuple[Rule, _Step]]:
        to_come = set(self._counted)
        plain: Any
        for level, (ends, (_, plain)) in enumerate(zip(self._ends, super().steps(), strict=True)):
            entering = (self._slots[node] * self._count_bits for node in ends if node in to_come)
            first, second = (
                self._slots[node] * (self._leaves_at[node] // 2 == level) for node in ends
            )
            step = _Step(
                **{name: value for name, value in plain._asdict().items() if name in _Step._fields},
                counts_at=self._counts_at,
                count_bits=self._count_bits,
                source=self._slots[self._source],
                entering=sum(1 << (self._counts_at + at) for at in entering),
                first_leaving=first,
                second_leaving=second,
                decisive=self._decisive,
                tallies_reached=self._tallies_reached,
                is_last=level == len(self._ends) - 1,
            )
            to_come.difference_update(ends)
            yield quorum_children, step


@compilable
def quorum_children(state: int, step: Any) -> tuple[int, int]:
    """The states after the link fails and after it works."""
    if state in (CUT, CONNECTED):
        return state, state
    state |= step.entering
    leader, absorbed = leaders(state, step)
    joined = renamed(state, absorbed, leader, step)
    if leader != absorbed:
        counts = leader != step.source or step.tallies_reached != 0
        joined = _moved(joined, absorbed, leader if counts else absorbed, step)
    return _settled(state, step), _settled(joined, step)


@compilable
def _settled(state: int, step: Any) -> int:
    """A leader that leaves takes its piece with it, whose terminals are then lost."""
    for slot in (step.first_leaving, step.second_leaving):
        state = _moved(state, slot, slot if step.tallies_reached != 0 else step.source, step)
    is_decided = _count(state, step.source, step) == step.decisive
    if step.tallies_reached != 0 and (is_decided or step.is_last != 0):
        return CONNECTED if is_decided else CUT
    return CUT if is_decided else after_leaving(state, step)


@compilable
def _moved(state: int, old: int, new: int, step: _Step) -> int:
    """Clear one slot's count, and add it to another's, unless that is the same."""
    moving = _count(state, old, step)
    state ^= moving << (step.counts_at + old * step.count_bits)
    if old == new:
        return state
    room = step.decisive - _count(state, new, step)
    return state + ((room if room < moving else moving) << (step.counts_at + new * step.count_bits))


@compilable
def _count(state: int, slot: int, step: _Step) -> int:
    return (state >> (step.counts_at + slot * step.count_bits)) & ((1 << step.count_bits) - 1)
