"""One sweep for every size of outage: guess, as each node comes, whether it will be cut off.

A guess stands just before the node's first edge, and its high child says "cut off". Such a node is
tied to the ground, which stands for all the sources, and its own edges count as failed. The rule
for connecting all nodes then checks that the others are fed. A link that works and leads from a
fed node to one that is cut off proves the guess wrong, and the state becomes `CUT`.

So for each outcome of the components, exactly one sequence of guesses succeeds: the true one.

A state is that of the inner rule, above a *mark* for each frontier node that is guessed cut off.
"""

from collections import namedtuple
from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from polyrel._criteria import partitions, reaches
from polyrel._criteria.connectivity import Connectivity
from polyrel._criteria.criterion import Ends, Network
from polyrel._criteria.partitions import all_terminal_children
from polyrel._criteria.reaches import reaching_children
from polyrel._criteria.rules import CUT, Rule, Step
from polyrel._criteria.selection import GROUND, first_reached
from polyrel._criteria.slots import assign_slots
from polyrel._runtime.compiler import compilable


class _Marks(NamedTuple):
    """What one step does with the marks."""

    mark_bits: int
    marks_kept: int  # all but those of the nodes for which this is the last edge
    guessed: int  # the node's mark, if the step is a guess
    at_ends: int  # if it is an edge: the marks of its ends,
    at_head: int  # that of its head,
    at_other_head: int  # and that of its tail if it is two-way, or else its head's again


# A kernel takes one flat step, so these join the inner rule's fields to those above.
_PartitionStep = namedtuple("_PartitionStep", partitions.Step._fields + _Marks._fields)  # type: ignore[misc]
_ReachStep = namedtuple("_ReachStep", reaches.Step._fields + _Marks._fields)  # type: ignore[misc]


class GuessingSchedule:
    """For edges from the `GROUND` by which every node is reached, if all of them work.

    If they are `directed`, those whose positions are in `two_way` can be followed backwards too.
    """

    def __init__(self, ends: Sequence[Ends], directed: bool, two_way: Container[int]) -> None:
        nodes = frozenset(node for pair in ends for node in pair) - {GROUND}
        self._links: list[Ends] = []  # the edges, with a link from the ground for each guess
        self._guesses, both_ways = set(), set()
        for edge, entering in enumerate(first_reached(ends, nodes)):
            for node in entering:
                self._guesses.add(len(self._links))
                self._links.append((GROUND, node))
            if not directed or edge in two_way:
                both_ways.add(len(self._links))
            self._links.append(ends[edge])
        self._two_way = frozenset(both_ways)
        self._directed = directed and len(nodes) > 1  # arcs into a lone node are as good as links
        network = Network(self._links, self._directed, nodes, (GROUND,), self._two_way)
        self._inner = Connectivity().schedule(network)
        self._slots = assign_slots([[n for n in pair if n != GROUND] for pair in self._links])
        self._mark_bits = max(self._slots.values())
        self.root = self._inner.root << self._mark_bits
        self.state_bits = self._inner.state_bits + self._mark_bits
        self.growth: int = getattr(self._inner, "growth", 0)

    def steps(self) -> Iterator[tuple[Rule, Step]]:
        rule: Rule = guessing_reaches if self._directed else guessing_partitions
        kind: Any = _ReachStep if self._directed else _PartitionStep
        marks = {node: 1 << (slot - 1) for node, slot in self._slots.items()} | {GROUND: 0}
        last = {node: at for at, pair in enumerate(self._links) for node in pair}
        bits = self._mark_bits
        for at, (_, step) in enumerate(self._inner.steps()):
            u, v = self._links[at]
            kept = (1 << bits) - 1 - marks[u] * (last[u] == at) - marks[v] * (last[v] == at)
            if at in self._guesses:
                own = _Marks(bits, kept, marks[v], 0, 0, 0)
            else:
                back = marks[u if at in self._two_way else v]
                own = _Marks(bits, kept, 0, marks[u] | marks[v], marks[v], back)
            yield rule, kind._make((*step, *own))


@compilable
def guessing_partitions(state: int, step: Any) -> tuple[int, int]:
    """The states after the link fails and works, or after the guesses "fed" and "cut off"."""
    return _checked(all_terminal_children(state >> step.mark_bits, step), state, step)


@compilable
def guessing_reaches(state: int, step: Any) -> tuple[int, int]:
    """The states after the arc fails and works, or after the guesses "fed" and "cut off"."""
    return _checked(reaching_children(state >> step.mark_bits, step), state, step)


@compilable
def _checked(children: tuple[int, int], state: int, step: _Marks) -> tuple[int, int]:
    """The inner rule's children, once the marks of the `state` have had their effect."""
    low, high = children
    cut_off = state & step.at_ends
    if cut_off != 0:
        high = CUT if cut_off in (step.at_head, step.at_other_head) else low
    marks = state & step.marks_kept
    return _marked(low, marks, step), _marked(high, marks | step.guessed, step)


@compilable
def _marked(inner: int, marks: int, step: _Marks) -> int:
    return CUT if inner == CUT else (inner << step.mark_bits) | marks
