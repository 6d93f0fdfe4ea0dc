"""What factoring shares between directed and undirected networks."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from polyrel._referees.answers import Number

Neighbours = dict[int, dict[int, Number]]  # the odds of the link from one node to another


class Link(NamedTuple):
    u: int
    v: int
    odds: Number


def in_series(first: Number, second: Number) -> Number:
    return first + second + first * second


def in_parallel(first: Number, second: Number) -> tuple[Number, Number]:
    """The odds of the pair, and the weight of its working, which goes into the factor."""
    works = 1 + first + second
    return first * second / works, works


def reachable(neighbours: Mapping[int, Iterable[int]], starts: Iterable[int]) -> set[int]:
    found = set(starts)
    ring = found.copy()
    while ring := {other for node in ring for other in neighbours.get(node, ())} - found:
        found |= ring
    return found


def smallest_end_block(neighbours: Neighbours) -> tuple[set[int], int] | None:
    """The nodes that one cut node parts from the rest of a connected network, and that node."""
    graph: nx.Graph[int] = nx.Graph()
    graph.add_edges_from((u, v) for u, others in neighbours.items() for v in others)
    blocks: list[Any] = list(nx.biconnected_components(graph))  # sets of nodes
    cut_nodes = {node for node, times in Counter(chain.from_iterable(blocks)).items() if times > 1}
    if not cut_nodes:
        return None
    block = min((block for block in blocks if len(block & cut_nodes) == 1), key=len)
    (cut_node,) = block & cut_nodes
    return block - cut_nodes, cut_node
