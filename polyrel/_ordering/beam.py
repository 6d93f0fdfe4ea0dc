"""Beam search for an order of the nodes that keeps the frontier small."""

import random
from collections.abc import Iterable, Mapping
from itertools import islice
from operator import itemgetter
from typing import Literal, NamedTuple, TypeAlias

from polyrel._runtime.progress import paced

_GROWTH = 3  # a level is about this many times wider for each node in its frontier
_WIDEST_PRICED = 60
_PRICES: list[int] = [_GROWTH**size for size in range(_WIDEST_PRICED + 1)]
_LOOKAHEAD = 8  # a prefix is charged as if its frontier were to last this many more steps
_MOST_CANDIDATES = 48  # a hub puts thousands of nodes in reach; the latest are the near ones
_MOVES_PER_PREFIX = 10  # the effort of making a prefix, beside weighing its moves

# The first suits meshes. It shuns hubs, which the second takes as soon as they are well attached.
TieBreak = Literal["least cut", "most attached"]
TIE_BREAKS: tuple[TieBreak, ...] = ("least cut", "most attached")

_Trail: TypeAlias = "tuple[int, _Trail] | None"


class _Prefix(NamedTuple):
    """The start of an order. Only its border is kept, so a step costs the same on any length."""

    frontier: dict[int, int]  # placed node: how many neighbours are not placed
    fringe: dict[int, int]  # unplaced node: how many neighbours are placed
    cut: int  # links between the two
    price: int
    fingerprint: int  # of the set of placed nodes
    trail: _Trail


class BeamSearch:
    """Orders of one connected graph. `effort` counts the moves weighed so far."""

    def __init__(self, neighbours: Mapping[int, Iterable[int]]) -> None:
        self._neighbours = {node: frozenset(near) for node, near in neighbours.items()}
        bits = random.Random(0).getrandbits
        self._fingerprints = {node: bits(60) for node in neighbours}
        self.effort = 0

    def order(self, start: int, width: int, tie_break: TieBreak) -> list[int]:
        """Grow orders from `start` a node at a time, keeping the `width` most promising."""
        beam = [_Prefix({}, {start: 0}, 0, 0, 0, None)]
        for _ in paced(self._neighbours, "Ordering"):
            moves = [
                (score, tie, index, node)
                for index, prefix in enumerate(beam)
                for score, tie, node in self._moves(prefix, tie_break)
            ]
            moves.sort(key=itemgetter(0, 1))
            chosen: dict[int, _Prefix] = {}
            for _, _, index, node in moves:
                fingerprint = beam[index].fingerprint ^ self._fingerprints[node]
                if fingerprint not in chosen:
                    chosen[fingerprint] = self._place(beam[index], node, in_place=width == 1)
                    if len(chosen) == width:
                        break
            beam = list(chosen.values())

        nodes, trail = [], beam[0].trail
        while trail:
            node, trail = trail
            nodes.append(node)
        return nodes[::-1]

    def _moves(self, prefix: _Prefix, tie_break: TieBreak) -> list[tuple[int, int, int]]:
        """The nodes worth trying next, each after its score and its tie-break; lower is better."""
        closing = {node for node, left in prefix.frontier.items() if left == 1}
        moves = []
        for node, placed in islice(reversed(prefix.fringe.items()), _MOST_CANDIDATES):
            near = self._neighbours[node]
            growth = (placed < len(near)) - len(near & closing)
            tie = prefix.cut + len(near) - 2 * placed if tie_break == "least cut" else -placed
            moves.append((growth, tie, node))
        self.effort += len(moves) + _MOVES_PER_PREFIX
        best = min(moves, key=itemgetter(0, 1))
        if best[0] <= 0:  # putting off a node that does not widen the frontier never narrows it
            moves = [best]
        size = len(prefix.frontier)
        return [(prefix.price + _LOOKAHEAD * _price(size + g), tie, node) for g, tie, node in moves]

    def _place(self, prefix: _Prefix, node: int, in_place: bool) -> _Prefix:
        frontier = prefix.frontier if in_place else prefix.frontier.copy()
        fringe = prefix.fringe if in_place else prefix.fringe.copy()
        near = self._neighbours[node]
        placed = fringe.pop(node)
        for neighbour in sorted(near, key=fringe.__contains__):  # the better attached end up last
            if neighbour not in frontier:
                fringe[neighbour] = fringe.pop(neighbour, 0) + 1
            elif frontier[neighbour] > 1:
                frontier[neighbour] -= 1
            else:
                del frontier[neighbour]
        if placed < len(near):
            frontier[node] = len(near) - placed
        return _Prefix(
            frontier,
            fringe,
            prefix.cut + len(near) - 2 * placed,
            prefix.price + _price(len(frontier)),
            prefix.fingerprint ^ self._fingerprints[node],
            (node, prefix.trail),
        )


def _price(size: int) -> int:
    return _PRICES[size] if size < _WIDEST_PRICED else _PRICES[-1] * size
