"""Gluing parts together at their nodes: the one step behind every family's closed form.

A *way* says how some nodes are connected, and what the terminals that are hidden behind them still
need. A part, be it one link or a whole stage, has a probability for each way. Unlike the states of
a diagram, a way assumes nothing about what is still to be glued on, so any two can be joined.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

from polyrel._errors import TooLargeError
from polyrel._polynomial.generators import Polynomial
from polyrel._problem.problem import Node
from polyrel._runtime.progress import report

# Once it is finished, the terminals so far are joined to each other, and to no other node.
OPEN, FINISHED, FAILED = range(3)
FED = 1  # the row of a node that the source reaches, if there are arcs

_MOST_WAYS = 30_000
_MOST_TERMS = 2_000_000  # FLINT aborts when memory runs out


class Way(NamedTuple):
    """A set of the nodes is an integer, in which bit i + 1 stands for the i-th."""

    status: int
    rows: tuple[int, ...]  # for each node, those that reach it, itself too; 0 if it is down
    claims: tuple[int, ...] = ()  # for each terminal that still waits, the nodes that reach it

    @classmethod
    def apart(cls, up: Iterable[bool]) -> "Way":
        return cls(OPEN, tuple(is_up * 2 << at for at, is_up in enumerate(up)))

    @property
    def up(self) -> tuple[bool, ...]:
        return tuple(map(bool, self.rows))

    def rank(self) -> tuple[object, ...]:
        """For sorting: the pieces are numbered as they appear, and below 0 if they are claimed."""
        numbers = {row: at for at, row in enumerate(dict.fromkeys((0, *self.rows)))}
        labels = [-numbers[row] if row in self.claims else numbers[row] for row in self.rows]
        return self.status, labels, self

    def permuted(self, order: Sequence[int]) -> "Way":
        """The same for the nodes at these places."""
        return _renumbered(self, order, tuple(2 << at for at in order))


Distribution = dict[Way, Polynomial]


class Part(NamedTuple):
    """The probability of each way, given that its nodes are up or down as in that way."""

    nodes: Sequence[Node]
    ways: Distribution  # where none fits the nodes that are up, it joins nothing


class Gluing(NamedTuple):
    """What is asked. With arcs, the source must reach the terminals; without, they are joined."""

    directed: bool
    survivors: bool

    def link(self, u: Node, v: Node, p: Polynomial) -> Part:
        joined = Way(OPEN, (0b010 if self.directed else 0b110, 0b110))
        ways = {Way.apart([True, True]): 1 - p, joined: p}
        return Part((u, v), {way: weight for way, weight in ways.items() if weight != 0})

    def succeeds(self, way: Way) -> bool:
        """Whether the network works, if nothing more is glued on."""
        if way.status == OPEN:
            return len(way.claims) == (not self.directed)
        return way.status == FINISHED

    def glued(
        self,
        inputs: Part,
        parts: Sequence[Part],
        nodes: Mapping[Node, Polynomial],
        terminals: Container[Node],
        outputs: Sequence[Node],
        sources: Container[Node] = (),
    ) -> Distribution:
        """The ways of the `outputs`. Of the `nodes`, those that are no inputs are decided here."""
        frontier = _Frontier(self, inputs, terminals, sources if self.directed else ())
        waiting, parts_left = list(parts), Counter(node for part in parts for node in part.nodes)
        while waiting:  # the part that brings in the fewest nodes goes first
            fewest = min(
                range(len(waiting)), key=lambda at: len(frontier.unseen(waiting[at].nodes))
            )
            part = waiting.pop(fewest)
            for node in frontier.unseen(part.nodes):
                frontier.decide(node, nodes[node])
            frontier.attach(part)
            parts_left.subtract(part.nodes)
            frontier.keep([node for node in frontier.nodes if parts_left[node] or node in outputs])
        for node in frontier.unseen(nodes):
            frontier.decide(node, nodes[node])
            frontier.keep([node for node in frontier.nodes if node in outputs])
        return frontier.ways_of(outputs)

    def identified(self, way: Way, first: int, second: int) -> Way:
        """The way, if the nodes at these two places are one."""
        return _joined(way, [first, second], 2 << first | 2 << second, self.directed)


def every_outage(size: int, can_fail: bool) -> Iterator[Way]:
    """So many nodes with nothing between them, and each up or down."""
    require_few(2**size if can_fail else 1, _MOST_WAYS)
    return map(Way.apart, product([True, False] if can_fail else [True], repeat=size))


def gathered(weighted: Iterable[tuple[Way, Polynomial]]) -> Distribution:
    found: Distribution = {}
    for way, weight in weighted:
        found[way] = found[way] + weight if way in found else weight
    require_few(len(found), _MOST_WAYS)
    require_short(sum(map(len, found.values())))
    return found


def ended(way: Way, status: int) -> Way:
    """All that matters from now on is which nodes are up."""
    return Way(status, tuple(FED * (row != 0) for row in way.rows))


def require_few(ways: int, most: int) -> None:
    if ways > most:
        raise TooLargeError(
            f"the cell is too wide: it has more than {most:,} states. "
            "Try fewer ports, or one member of the family as a network."
        )


def require_short(terms: int) -> None:
    if terms > _MOST_TERMS:
        raise TooLargeError(
            f"the cell has too many symbols: its matrix has more than {_MOST_TERMS:,} terms"
        )


class _Frontier:
    """The nodes that are still needed. Each keeps its bit, whatever its place in a way's rows."""

    def __init__(
        self, gluing: Gluing, inputs: Part, terminals: Container[Node], sources: Container[Node]
    ) -> None:
        self._gluing, self._terminals, self._sources = gluing, terminals, sources
        self.nodes, self._ways = list(inputs.nodes), inputs.ways
        self._bits = {node: 2 << at for at, node in enumerate(self.nodes)}
        for node in self.nodes:
            self._mark(node)

    def unseen(self, nodes: Iterable[Node]) -> list[Node]:
        return [node for node in dict.fromkeys(nodes) if node not in self._bits]

    def decide(self, node: Node, p: Polynomial) -> None:
        self._bits[node] = bit = 2 << len(self._bits)
        self.nodes.append(node)
        sides = [(row, share) for row, share in ((0, 1 - p), (bit, p)) if share != 0]
        self._ways = gathered(
            (
                way._replace(rows=(*way.rows, row if way.status == OPEN else FED * (row != 0))),
                w * share,
            )
            for way, w in self._ways.items()
            for row, share in sides
        )
        self._mark(node)

    def attach(self, part: Part) -> None:
        places = [self.nodes.index(node) for node in part.nodes]
        bits = [self._bits[node] for node in part.nodes]
        options = defaultdict(list)
        for own, share in part.ways.items():
            options[own.up].append((_Attachment.of(own, places, bits), share))

        def attached() -> Iterator[tuple[Way, Polynomial]]:
            for way, weight in self._ways.items():
                if fitting := options.get(tuple(way.rows[at] != 0 for at in places)):
                    for own, share in fitting:
                        yield own.onto(way, self._gluing.directed), weight * share
                else:
                    yield way, weight
                if len(part.ways) > 2:
                    report("Gluing")

        self._ways = gathered(attached())

    def keep(self, nodes: list[Node]) -> None:
        """Forget the other nodes. A claim that only they could meet is lost."""
        if nodes == self.nodes:
            return
        places = [self.nodes.index(node) for node in nodes]
        staying, directed = FED + sum(self._bits[node] for node in nodes), self._gluing.directed

        def kept(way: Way) -> Way:
            rows = tuple(way.rows[at] & staying for at in places)
            claims = [claim & staying for claim in way.claims]
            if all(claims):
                return Way(way.status, rows, _least(claims, directed))
            return ended(Way(OPEN, rows), FAILED if directed or len(claims) > 1 else FINISHED)

        self.nodes = nodes
        self._ways = gathered((kept(way), weight) for way, weight in self._ways.items())

    def ways_of(self, nodes: Sequence[Node]) -> Distribution:
        """A node may be listed twice."""
        self.keep([node for node in self.nodes if node in nodes])
        places = [self.nodes.index(node) for node in nodes]
        bits = tuple(self._bits[node] for node in nodes)
        return {_renumbered(way, places, bits): weight for way, weight in self._ways.items()}

    def _mark(self, node: Node) -> None:
        is_source, at = node in self._sources, self.nodes.index(node)
        if not (is_source or node in self._terminals):
            return
        directed, is_needed = self._gluing.directed, is_source or not self._gluing.survivors

        def marked(way: Way) -> Way:
            if not way.rows[at]:
                return ended(way, FAILED) if is_needed else way
            if is_source:
                return _joined(way, (), self._bits[node], directed, FED)
            return _claimed(way, [way.rows[at]], directed)

        self._ways = gathered((marked(way), weight) for way, weight in self._ways.items())


class _Attachment(NamedTuple):
    """A part's way, in the places and the bits of a frontier."""

    status: int
    joins: list[tuple[list[int], int]]  # the places of some nodes, and the bits of those they reach
    claims: list[list[int]]

    @classmethod
    def of(cls, way: Way, places: Sequence[int], bits: Sequence[int]) -> "_Attachment":
        def members(nodes: int) -> list[int]:
            return [place for at, place in enumerate(places) if nodes & 2 << at]

        heads: dict[int, int] = defaultdict(int)
        for row, bit in zip(way.rows, bits, strict=True):
            heads[row] |= bit
        joins = [(members(row), own) for row, own in heads.items() if row.bit_count() > 1]
        return cls(way.status, joins, list(map(members, way.claims)))

    def onto(self, way: Way, directed: bool) -> Way:
        if self.status != OPEN:
            is_alone = self.status == FINISHED and way.status == OPEN and not way.claims
            return ended(way, FINISHED if is_alone else FAILED)
        for tails, heads in self.joins:
            way = _joined(way, tails, heads, directed)
        if not self.claims:
            return way
        return _claimed(way, [_reaching(way, places) for places in self.claims], directed)


def _reaching(way: Way, places: Iterable[int]) -> int:
    found = 0
    for at in places:
        found |= way.rows[at]
    return found


def _joined(way: Way, tails: Iterable[int], heads: int, directed: bool, gain: int = 0) -> Way:
    """With arcs from the nodes at some places to those with some bits."""
    if way.status != OPEN:
        return way
    gain |= _reaching(way, tails)
    if gain & FED:  # who else reaches those nodes no longer matters
        rows = tuple(FED if row & heads else row for row in way.rows)
        return Way(OPEN, rows, tuple(claim for claim in way.claims if not claim & heads))
    rows = tuple(row | gain if row & heads else row for row in way.rows)
    return Way(OPEN, rows, _least([c | gain if c & heads else c for c in way.claims], directed))


def _claimed(way: Way, claims: list[int], directed: bool) -> Way:
    if way.status != OPEN:
        return ended(way, FAILED)
    waiting = [claim for claim in claims if not claim & FED]
    return Way(OPEN, way.rows, _least([*way.claims, *waiting], directed))


def _least(claims: list[int], directed: bool) -> tuple[int, ...]:
    """A claim that holds another is met with it. Without arcs, two are equal or apart."""
    found = sorted(set(claims))
    if directed:
        return tuple(c for c in found if not any(other & c == other != c for other in found))
    return tuple(found)


def _renumbered(way: Way, places: Sequence[int], bits: tuple[int, ...]) -> Way:
    """For the nodes at these places, which have had these bits so far."""
    translate = partial(_translated, bits)
    rows = tuple(translate(way.rows[at]) for at in places)
    return Way(way.status, rows, tuple(sorted(map(translate, way.claims))))


@lru_cache(maxsize=2**16)
def _translated(bits: tuple[int, ...], nodes: int) -> int:
    return (nodes & FED) + sum(2 << at for at, bit in enumerate(bits) if nodes & bit)
