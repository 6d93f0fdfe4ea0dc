"""Breakers, switches and ties, and the zones and segments into which they divide a network."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from networkx.utils import UnionFind

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import Edge, Node, Problem

Kind: TypeAlias = Literal["breaker", "switch", "tie"]
Devices: TypeAlias = Iterable[tuple[Edge, Node, str]] | None

_WORDS: dict[Kind, str] = {
    "breaker": "breaker circuitbreaker cb fuse cutout recloser autorecloser",
    "switch": "switch disconnector disconnect disconnectswitch ds isolator sectionaliser "
    "sectionalizer loadbreakswitch loadswitch lbs ls valve isolationvalve",
    "tie": "tie tieswitch tieline normallyopen normallyopenpoint normalopenpoint openpoint no nop",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_NORMALLY_OPEN = re.compile("normallyopen(.+)|(.+)normallyopen")


def kind_of(word: object) -> Kind:
    """The kind of a device that has one of the usual names.

    >>> [kind_of(word) for word in ("Fuse", "valve", "N/O", "normally open breaker")]
    ['breaker', 'switch', 'tie', 'tie']
    """
    plain = re.sub(r"[\W_]", "", word.casefold()) if isinstance(word, str) else ""
    if word in ("no", "No"):  # more likely the opposite of yes than the initials
        plain = ""
    # An open valve carries all, so a normally open one is no tie.
    if (match := _NORMALLY_OPEN.fullmatch(plain)) and (rest := match[1] or match[2]) in _KINDS:
        return "switch" if rest.endswith("valve") else "tie"
    if plain not in _KINDS:
        raise InputError(
            f"{quoted(word)} is no kind of device; write breaker (or fuse, recloser), "
            "switch (or disconnector, valve) or tie (or normally open)"
        )
    return _KINDS[plain]


class Device(NamedTuple):
    """It sits where the edge meets the node. Both are given by number."""

    edge: int
    node: int
    kind: Kind


class Division(NamedTuple):
    """The number of the zone, or the segment, in which each node and each edge lies."""

    of_node: list[int]
    of_edge: list[int]
    size: int


@dataclass(frozen=True)
class Protection:
    """A network's devices."""

    problem: Problem
    devices: tuple[Device, ...]

    @classmethod
    def read(cls, problem: Problem, devices: Devices) -> "Protection":
        if isinstance(devices, str | bytes) or not isinstance(devices, Iterable):
            raise InputError(
                f"devices must be a list of (edge, node, kind), not {quoted(devices)}; "
                "read_devices reads a file"
            )
        return cls(problem, tuple(_device(problem, stated) for stated in devices))

    @cached_property
    def ties(self) -> frozenset[int]:
        return frozenset(device.edge for device in self.devices if device.kind == "tie")

    @cached_property
    def zones(self) -> Division:
        return self._divided_by({"breaker"})

    @cached_property
    def segments(self) -> Division:
        return self._divided_by({"breaker", "switch"})

    def _divided_by(self, kinds: Collection[Kind]) -> Division:
        """Ties divide too, at both their ends."""
        apart = {(edge, node) for edge, node, kind in self.devices if kind in kinds}
        nodes = len(self.problem.nodes)
        joined: UnionFind[int] = UnionFind()
        for edge, ends in enumerate(self.problem.ends):
            if edge not in self.ties:
                joined.union(nodes + edge, *(end for end in ends if (edge, end) not in apart))
        numbers: dict[int, int] = {}
        things = range(nodes + len(self.problem.ends))
        found = [numbers.setdefault(joined[thing], len(numbers)) for thing in things]
        return Division(found[:nodes], found[nodes:], len(numbers))


def _device(problem: Problem, stated: object) -> Device:
    try:
        if not isinstance(stated, tuple | list) or len(stated) != 3:
            raise InputError("expected (edge, node, kind)")
        edge, node = problem.edge_number(stated[0]), problem.node_number(stated[1])
        if node not in problem.ends[edge]:
            raise InputError(f"{problem.describe_node(node)} is no end of that edge")
        return Device(edge, node, kind_of(stated[2]))
    except InputError as error:
        raise InputError(f"device {quoted(stated)}: {error}") from None
