"""Beam search for an order of the nodes that keeps the frontier small."""

import random
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from operator import itemgetter
from typing import NamedTuple, TypeAlias

_GROWTH = 3  # a level is about this many times wider for each node in its frontier
_WIDEST_PRICED = 60
_PRICES: list[int] = [_GROWTH**size for size in range(_WIDEST_PRICED + 1)]
_LOOKAHEAD = 8  # a prefix is charged as if its frontier were to last this many more steps
_MOST_CANDIDATES = 48  # a hub puts thousands of nodes in reach; the latest are the near ones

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

    def order(self, start: int, width: int) -> list[int]:
        """Grow orders from `start` a node at a time, keeping the `width` most promising."""
        beam = [_Prefix({}, {start: 0}, 0, 0, 0, None)]
        for _ in self._neighbours:
            moves = [move for prefix in beam for move in self._moves(prefix)]
            self.effort += len(moves) + 4 * len(beam)
            moves.sort(key=itemgetter(0, 1))
            chosen: dict[int, _Prefix] = {}
            for _, _, prefix, node in moves:
                fingerprint = prefix.fingerprint ^ self._fingerprints[node]
                if fingerprint not in chosen:
                    chosen[fingerprint] = self._place(prefix, node, in_place=width == 1)
                    if len(chosen) == width:
                        break
            beam = list(chosen.values())

        nodes, trail = [], beam[0].trail
        while trail:
            node, trail = trail
            nodes.append(node)
        return nodes[::-1]

    def _moves(self, prefix: _Prefix) -> Iterator[tuple[int, int, _Prefix, int]]:
        """Each node that could come next, after its score and a tie-break; lower is better."""
        closing = {node for node, left in prefix.frontier.items() if left == 1}
        for node, placed in islice(reversed(prefix.fringe.items()), _MOST_CANDIDATES):
            near = self._neighbours[node]
            size = len(prefix.frontier) - len(near & closing) + (placed < len(near))
            score = prefix.price + _LOOKAHEAD * _price(size)
            yield score, prefix.cut + len(near) - 2 * placed, prefix, node

    def _place(self, prefix: _Prefix, node: int, in_place: bool) -> _Prefix:
        frontier = prefix.frontier if in_place else prefix.frontier.copy()
        fringe = prefix.fringe if in_place else prefix.fringe.copy()
        near = self._neighbours[node]
        placed = fringe.pop(node)
        for neighbour in near:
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
