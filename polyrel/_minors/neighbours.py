"""The edges at each node, listed only for the nodes that are looked at."""

from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polyrel._problem.problem import Problem

Exit: TypeAlias = tuple[int, int]  # an edge, and the node at its other end


class Exits(dict[int, list[Exit]]):
    """For each node, the edges by which it can be left."""

    def __init__(self, arcs: NDArray[np.int64], node_count: int) -> None:
        """Each row of `arcs` is a tail, an edge and a head."""
        arcs = arcs[np.argsort(arcs[:, 0], kind="stable")]
        self._edges, self._heads = (np.ascontiguousarray(arcs[:, at]).data for at in (1, 2))
        self._starts = np.searchsorted(arcs[:, 0], np.arange(node_count + 1)).data

    def __missing__(self, node: int) -> list[Exit]:
        own = slice(self._starts[node], self._starts[node + 1])
        exits = self[node] = list(zip(self._edges[own], self._heads[own], strict=True))
        return exits


class Neighbours(NamedTuple):
    """Along the arcs, against them, and either way. Without arcs, all three are the same."""

    ahead: Exits
    behind: Exits
    around: Exits

    @classmethod
    def of(cls, problem: Problem, without: int = -1) -> "Neighbours":
        """Loops are left out, and so are the edges of the node `without`."""
        ends = np.fromiter(chain.from_iterable(problem.ends), np.int64)
        tails, heads, count = ends[::2], ends[1::2], len(problem.nodes)
        arcs = np.stack([tails, np.arange(len(tails)), heads], axis=1)
        arcs = arcs[(tails != heads) & (tails != without) & (heads != without)]
        around = Exits(np.concatenate([arcs, arcs[:, ::-1]]), count)
        if not problem.directed:
            return cls(around, around, around)
        return cls(Exits(arcs, count), Exits(arcs[:, ::-1], count), around)
