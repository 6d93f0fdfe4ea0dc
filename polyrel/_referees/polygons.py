"""The polygon-to-chain reductions of Satyanarayana and Wood (1985).

A polygon is two chains between the same two nodes, whose inner nodes are terminals with two
neighbours. Their seven types differ in the chains' lengths and in which ends are terminals; in
odds, one rule covers them all.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from polyrel._referees.answers import Number
from polyrel._referees.odds import Neighbours


class Polygon(NamedTuple):
    """Two lists of nodes with the same first and last; the first has an inner node."""

    first: list[int]
    second: list[int]

    @property
    def inner_nodes(self) -> list[int]:
        return self.first[1:-1] + self.second[1:-1]


def polygons(neighbours: Neighbours) -> Iterator[Polygon]:
    """The polygons of a network in which every node with two neighbours is a terminal."""
    for node, others in neighbours.items():
        if len(others) != 2:
            continue
        for start in others:
            if len(neighbours[start]) > 2:
                first = _chain(neighbours, start, node)
                for other in neighbours[start].keys() - {node}:
                    second = _chain(neighbours, start, other)
                    if second[-1] == first[-1] != start:
                        yield Polygon(first, second)


def equivalent_chain(polygon: Polygon, neighbours: Neighbours) -> tuple[list[Number], Number]:
    """The odds along a chain, with terminals between its links, and the factor that it needs.

    With at most one link down, the polygon joins all its nodes. With one down in each chain, it
    falls into two pieces, and all that matters is which of them hold terminals: the far piece
    only, both, or the near piece only. Each of those is one link of the new chain failing.
    """
    first, second = ([neighbours[u][v] for u, v in pairwise(chain)] for chain in polygon)
    whole = 1 + sum(first) + sum(second)
    far_only, near_only = first[0] * second[0], first[-1] * second[-1]
    both = sum(first) * sum(second) - far_only - near_only
    splits = [far_only, near_only] if len(first + second) == 3 else [far_only, both, near_only]
    return [weight / whole for weight in splits], whole


def _chain(neighbours: Neighbours, start: int, second: int) -> list[int]:
    nodes = [start, second]
    while len(neighbours[nodes[-1]]) == 2:
        (ahead,) = neighbours[nodes[-1]].keys() - {nodes[-2]}
        nodes.append(ahead)
    return nodes
