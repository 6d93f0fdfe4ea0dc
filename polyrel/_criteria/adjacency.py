"""The links at each node, and what can be reached along them."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TypeAlias

from polyrel._criteria.criterion import Ends

Exit: TypeAlias = tuple[int, int]  # a link's position, and the node at its other end

_MANY_LINKS = 2000  # from so many, sorting arrays is quicker than making every list


class Exits(dict[int, list[Exit]]):
    """For each node, the links by which it can be left, in their order. Loops are left out.

    Links are followed `forwards`, `backwards` or both ways. The node `without` has none, and none
    leads to it. With `forwards_first`, those that are followed forwards come before the others.
    In a large network, a node's list is made only when it is first looked at.
    """

    def __init__(
        self,
        links: Sequence[Ends],
        forwards: bool = True,
        backwards: bool = True,
        without: int = -1,
        forwards_first: bool = False,
    ) -> None:
        self._starts: Sequence[int] = ()  # where each node's exits begin, if they are sorted
        if len(links) >= _MANY_LINKS:
            self._sort(links, (forwards, backwards), without, forwards_first)
            return
        for link, (u, v) in enumerate(links):
            if u != v and u != without != v:
                if forwards:
                    self.setdefault(u, []).append((link, v))
                if backwards:
                    self.setdefault(v, []).append((link, u))
        for exits in self.values() if forwards_first else ():
            exits.sort(key=lambda each: links[each[0]][0] == each[1])

    def __missing__(self, node: int) -> list[Exit]:
        if node + 1 >= len(self._starts):
            return []
        own = slice(self._starts[node], self._starts[node + 1])
        exits = self[node] = list(zip(self._links[own], self._heads[own], strict=True))
        return exits

    def hops_from(self, starts: Iterable[int]) -> dict[int, int]:
        """For each node that some of the `starts` reach, the fewest links by which one does."""
        hops = dict.fromkeys(starts, 0)
        queue = list(hops)
        for node in queue:  # grows as nodes are reached
            for _, head in self[node]:
                if head not in hops:
                    hops[head] = hops[node] + 1
                    queue.append(head)
        return hops

    def _sort(
        self, links: Sequence[Ends], followed: tuple[bool, bool], without: int, forwards_first: bool
    ) -> None:
        import numpy as np

        tails = np.fromiter(chain.from_iterable(links), np.int64)  # each link's two ways in turn
        heads = tails.reshape(-1, 2)[:, ::-1].ravel()
        taken = np.tile(followed, len(links))
        (ways,) = (taken & (tails != heads) & (tails != without) & (heads != without)).nonzero()
        ways = ways[np.argsort(2 * tails[ways] + forwards_first * (ways & 1), kind="stable")]
        self._links, self._heads = (ways // 2).data, heads[ways].data
        self._starts = np.searchsorted(tails[ways], np.arange(tails.max() + 2)).data


def ahead(links: Sequence[Ends], directed: bool, without: int = -1) -> Exits:
    """Along the arcs, or either way if the links are none."""
    return Exits(links, True, not directed, without)


def behind(links: Sequence[Ends], directed: bool, without: int = -1) -> Exits:
    """Against the arcs, or either way if the links are none."""
    return Exits(links, not directed, True, without)
