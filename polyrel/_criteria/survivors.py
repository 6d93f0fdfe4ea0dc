"""`survivors`: a terminal that is down does not count. One is up, and those that are up are joined.

This is the one criterion under which a node that works can do harm, since it may be cut off.

With sources, it needs no rule of its own: a terminal that is down is tied to the source, and then
all must be reached. Without, a state is a partition as for some terminals, in which a terminal gets
its mark only if it is up. A marked piece may leave the frontier if it is the only one. The state is
then `_FINISHED`, and every terminal that is still to come must be down.
"""

import math
from collections import namedtuple
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from polyrel._criteria import partitions
from polyrel._criteria.connectivity import Connectivity
from polyrel._criteria.criterion import Criterion, Ends, Network, Outcomes, Shortcut
from polyrel._criteria.hops import Hops
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._criteria.partitions import (
    after_leaving,
    by_rank,
    field_of,
    moved_mark,
    renamed,
    zero_fields,
)
from polyrel._criteria.rules import CONNECTED, CUT, Rule, Schedule, Step
from polyrel._runtime.compiler import compilable

_FINISHED = 2  # no partition is written so, since it has at least two fields of two bits


@dataclass(frozen=True)
class Survivors(Criterion):
    survivors: bool
    max_hops: int | None = None

    @property
    def shortcuts(self) -> Shortcut:
        always = Shortcut.POOLING | Shortcut.DEAD_ENDS
        return always if self.max_hops else always | Shortcut.SYMMETRY | Shortcut.TWO_WAY

    @property
    def for_sure_terminals(self) -> Criterion:
        return Hops(self.max_hops) if self.max_hops else Connectivity()

    def holds(self, outcomes: Outcomes) -> int:
        reached, some_up, some_lost = outcomes.reached(self.max_hops or math.inf), 0, 0
        for terminal in outcomes.terminals:
            some_up |= outcomes.up[terminal]
            some_lost |= outcomes.up[terminal] & ~reached[terminal]
        return some_up & ~some_lost

    def schedule(self, network: Network) -> Schedule:
        if network.sources:
            return self.for_sure_terminals.schedule(network)
        return _SurvivorPartitions(network.links, network.first_ports)

    def usable(self, network: Network) -> Iterable[int]:
        heads = enumerate(head for _, head in network.links)
        return (at for at, head in heads if not (network.directed and head in network.sources))


# The last field is the slot of the first port of the link's second end, or 0.
_Step = namedtuple("_Step", (*partitions.Step._fields, "first_port"))  # type: ignore[misc]


class _Presence(NamedTuple):
    mark: int  # of the terminal whose first link comes next


class _SurvivorPartitions(PartitionSchedule):
    """Among the `links`, a loop just before each terminal's first works if that terminal is up."""

    def __init__(self, links: Sequence[Ends], first_ports: Mapping[int, int]) -> None:
        super().__init__([(u, v) for u, v in links if u != v], frozenset())
        self._links, self._first_ports = links, first_ports

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        plain: Any = super().steps()
        last = max(at for at, (u, v) in enumerate(self._links) if u == v)
        for at, (u, v) in enumerate(self._links):
            if u == v:
                yield presence_children, _Presence(self._marks([self._slots[u]]))
            else:
                step = next(plain)[1]._replace(terminals_to_come=int(at < last))
                port = self._slots[self._first_ports[v]] if v in self._first_ports else 0
                yield survivor_children, _Step._make((*step, port))


@compilable
def presence_children(state: int, step: _Presence) -> tuple[int, int]:
    """The states if the terminal is down, and if it is up."""
    if state == _FINISHED:
        return state, CUT
    return state, state if state in (CUT, CONNECTED) else state | step.mark


@compilable
def survivor_children(state: int, step: Any) -> tuple[int, int]:
    """The states after the link fails and after it works."""
    if state < _FINISHED + 1:
        return state, state
    piece, other = field_of(state, step.u, step), field_of(state, step.v, step)
    if step.first_port != 0:  # a later port is used only for a piece that the first does not touch
        first = field_of(state, step.first_port, step)
        other = first if first == piece or _is_bare(state, step.first_port, step) else other
    leader, absorbed = by_rank(piece, other, step)
    joined = moved_mark(renamed(state, absorbed, leader, step), absorbed, leader, step.marks_at)
    return _settled(state, step), _settled(joined, step)


@compilable
def _is_bare(state: int, slot: int, step: partitions.Step) -> bool:
    """Whether the slot is a piece of its own, with no mark."""
    members = zero_fields(state ^ (slot * step.field_ones), step)
    return members == 1 << (slot * step.field_bits) and (state >> (step.marks_at + slot)) & 1 == 0


@compilable
def _settled(state: int, step: partitions.Step) -> int:
    marks = state >> (step.marks_at + 1)
    is_joined = marks & (marks - 1) == 0
    if is_joined and step.terminals_to_come == 0:
        return CUT if marks == 0 else CONNECTED
    if state & step.leaving_marks != 0:
        return _FINISHED if is_joined else CUT
    return after_leaving(state, step)
