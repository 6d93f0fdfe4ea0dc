"""Thousands of random states of a network at once. A set of them is the bits of one integer.

Samples only choose minors, so they affect how close the bounds are, and never whether they hold.
They are seeded, so the same question always gets the same minors.
"""

import operator
import random
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from functools import cache, reduce

from polyrel._criteria.adjacency import Exit
from polyrel._problem.problem import Problem

SAMPLE_BITS = 12
SAMPLE_COUNT = 1 << SAMPLE_BITS
EVERY_SAMPLE = (1 << SAMPLE_COUNT) - 1

_CHANCE_BITS = 7
_STOCK_BYTES = 2**17


class Samples(dict[int, int]):
    """For each edge, the samples in which it works and nothing disables it.

    `failing` gives a component's chance of being down. Nothing is drawn until it is asked for.
    """

    def __init__(self, problem: Problem, failing: Callable[[int], float], seed: int) -> None:
        self._problem, self._failing = problem, failing
        self._random = random.Random(seed).random
        self._causes: dict[int, int] = {}
        self.has_causes = bool(problem.failing or problem.groups)

    def __missing__(self, edge: int) -> int:
        works = self._drawn(edge)
        if self.has_causes:
            works &= self.enabled(edge)
        self[edge] = works
        return works

    def enabled(self, edge: int) -> int:
        """The samples in which nothing disables the edge."""
        return self._spared(self._problem.edge_causes[edge])

    def up(self, node: int) -> int:
        """The samples in which the node is up."""
        return self._spared(self._problem.node_causes[node])

    def all_down(self, edges: Iterable[int]) -> int:
        """The samples in which none of these edges works."""
        return EVERY_SAMPLE ^ reduce(operator.or_, map(self.__getitem__, edges), 0)

    def spread(
        self, exits: Mapping[int, list[Exit]], news: dict[int, int], unreached: dict[int, int]
    ) -> None:
        """Go on from some nodes, each in the samples in which it has just been reached.

        `unreached` has for each node the samples in which it is not, and is brought up to date.
        """
        waiting = deque(news)
        while waiting:
            arrived = news.pop(node := waiting.popleft())
            for edge, head in exits[node]:
                if (gain := arrived & unreached[head]) and (gain := gain & self[edge]):
                    unreached[head] ^= gain
                    if head in news:
                        news[head] |= gain
                    else:
                        news[head] = gain
                        waiting.append(head)

    def _spared(self, causes: Iterable[int]) -> int:
        spared = EVERY_SAMPLE
        for cause in causes:
            if cause not in self._causes:
                self._causes[cause] = self._drawn(cause)
            spared &= self._causes[cause]
        return spared

    def _drawn(self, component: int) -> int:
        start = int(self._random() * (_STOCK_BYTES - SAMPLE_COUNT // 8))
        stock = _stock(round(self._failing(component) * 2**_CHANCE_BITS))
        return int.from_bytes(stock[start : start + SAMPLE_COUNT // 8])


@cache
def _stock(chance: int) -> bytes:
    """Bits, each 0 with this chance in 2^_CHANCE_BITS. A component takes a stretch of them."""
    draw, count, ones = random.Random(chance).getrandbits, 8 * _STOCK_BYTES, 0
    for place in range(_CHANCE_BITS):  # each coin halves the chance of a 1, or that of a 0
        ones = ones | draw(count) if (2**_CHANCE_BITS - chance) >> place & 1 else ones & draw(count)
    return (ones if chance else (1 << count) - 1).to_bytes(_STOCK_BYTES)
