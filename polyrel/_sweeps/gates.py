"""Nodes and groups that can fail, on top of any rule.

Such a cause is decided before the first link that it disables. Until the last, a bit below the
rule's own state says that it is down, and those links then count as failed whatever they do.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from polyrel._criteria.rules import CONNECTED, CUT, Rule, Schedule, Step
from polyrel._criteria.slots import assign_slots
from polyrel._runtime.compiler import compilable, is_compilable


class Link(NamedTuple):
    """What one step of a schedule is about."""

    component: int | None  # None for a perfect link, which only its causes can disable
    causes: Sequence[int] = ()
    inverted: bool = False  # such a perfect link works just when one of its causes is down


class Gate(NamedTuple):
    """The causes' bits, at one step."""

    bits: int  # how many there are
    in_use: int
    disabling: int
    leaving: int
    perfect: int  # 1 if the link has no component of its own
    inverted: int


class Decision(NamedTuple):
    """From a state to its children."""

    rule: Rule
    step: Step
    gate: Gate | None = None

    @property
    def is_perfect(self) -> bool:
        return bool(self.gate and self.gate.perfect)

    def children(self, state: int) -> tuple[int, int]:
        if self.gate is None:
            return self.rule(state, self.step)
        return gated(self.rule(rules_own(state, self.gate), self.step), state, self.gate)


class Scheduled:
    """A schedule with the causes of its links. Each level decides one of the `components`."""

    def __init__(self, schedule: Schedule, links: Sequence[Link]) -> None:
        self._schedule, self._links = schedule, links
        self._is_gated = any(link.causes or link.component is None for link in links)
        slots = assign_slots([link.causes for link in links]) if self._is_gated else {}
        self._bits = {cause: 1 << (slot - 1) for cause, slot in slots.items()}
        self.most_open_causes = max(slots.values(), default=0)
        self.root = _marked(schedule.root, self.most_open_causes, 0)
        self.state_bits = schedule.state_bits + self.most_open_causes
        self.growth: int = getattr(schedule, "growth", 0)
        self.components = deciding_components(links)

    @cached_property
    def compilable(self) -> bool:
        """Whether kernels can run its rules, of which the first stands for all."""
        return is_compilable(next(self._schedule.steps())[0])

    def levels(self) -> Iterator[list[Decision]]:
        """The decisions of each level. All but one are of perfect links, whose children agree."""
        if not self._is_gated:
            yield from ([Decision(rule, step)] for rule, step in self._schedule.steps())
            return
        level: list[Decision] = []
        complete = False
        for decision in self._decisions():
            if not decision.is_perfect:
                if complete:
                    yield level
                    level = []
                complete = True
            level.append(decision)
        if complete:
            yield level

    def _decisions(self) -> Iterator[Decision]:
        last_link = {cause: at for at, link in enumerate(self._links) for cause in link.causes}
        in_use = 0
        for at, (link, (rule, step)) in enumerate(
            zip(self._links, self._schedule.steps(), strict=True)
        ):
            disabling = leaving = 0
            for cause in link.causes:
                bit = self._bits[cause]
                if not in_use & bit:
                    in_use |= bit
                    yield Decision(cause_children, CauseStep(bit))
                disabling |= bit
                leaving |= bit if last_link[cause] == at else 0
            kind = link.component is None, link.inverted
            gate = Gate(self.most_open_causes, in_use, disabling, leaving, *kind)
            yield Decision(rule, step, gate)
            in_use ^= leaving


def deciding_components(links: Sequence[Link]) -> list[int]:
    """The links' own, and each cause before the first link that it disables."""
    in_turn = chain.from_iterable((*link.causes, link.component) for link in links)
    return [component for component in dict.fromkeys(in_turn) if component is not None]


def last_links(links: Sequence[Link]) -> dict[int, int]:
    """For each component whose level decides some links, the position of the last of those."""
    seen: dict[int, None] = {}
    found = {}
    for at, link in enumerate(links):
        seen |= {each: None for each in (*link.causes, link.component) if each is not None}
        if seen:
            found[next(reversed(seen))] = at
    return found


class CauseStep(NamedTuple):
    down: int  # the cause's bit


@compilable
def cause_children(state: int, step: CauseStep) -> tuple[int, int]:
    """The states after the cause fails and after it works."""
    return _marked(state, 0, step.down), state


@compilable
def rules_own(state: int, gate: Gate) -> int:
    """The state without the causes' bits."""
    return state if state == CONNECTED else state >> gate.bits


@compilable
def gated(children: tuple[int, int], state: int, gate: Gate) -> tuple[int, int]:
    """A rule's children, once the causes that are down in `state` have had their effect."""
    low, high = children
    down = state & gate.in_use
    if (down & gate.disabling != 0) != (gate.inverted != 0):
        high = low
    elif gate.perfect != 0:
        low = high
    staying = down ^ (down & gate.leaving)
    return _marked(low, gate.bits, staying), _marked(high, gate.bits, staying)


@compilable
def _marked(state: int, bits: int, down: int) -> int:
    return state if state in (CUT, CONNECTED) else (state << bits) | down
