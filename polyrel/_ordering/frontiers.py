"""What an edge order does to the frontier: the nodes with edges both decided and to come."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from networkx.utils import UnionFind

from polyrel._problem.problem import Ends


class Frontier(NamedTuple):
    """The frontier after one edge."""

    size: int
    groups: int  # of frontier nodes that the decided edges could connect
    choices: int  # about how many ways the frontier nodes have to attach to the decided edges
    terminals_seen: int
    spare_edges: int  # to come, beyond one for each node not yet reached


def frontiers(ends: Sequence[Ends], terminals: frozenset[int]) -> Iterator[Frontier]:
    """The frontier after each of the edges of a connected part, none of them a loop."""
    degree = Counter(chain.from_iterable(ends))
    decided = dict.fromkeys(degree, 0)
    components: UnionFind[int] = UnionFind()
    size = groups = terminals_seen = 0
    choices = 1
    spare_edges = len(ends) - len(degree)
    for u, v in ends:
        for node in (u, v):
            if decided[node]:
                choices //= _choices(decided[node])
            else:
                size += 1
                groups += 1
                spare_edges += 1
                terminals_seen += node in terminals
            decided[node] += 1
            if decided[node] < degree[node]:
                choices *= _choices(decided[node])
            else:
                size -= 1
        spare_edges -= 1
        if components[u] != components[v]:
            components.union(u, v)
            groups -= 1
        yield Frontier(size, min(groups, size), choices, terminals_seen, spare_edges)


def _choices(decided_edges: int) -> int:
    # One for each edge and one for none; a lone edge passes on the choices behind it.
    return max(3, decided_edges + 1)
