"""Cutting a network into tiles of nearby nodes, and cutting out what surrounds each."""

from collections import Counter, deque
from collections.abc import Sequence
from heapq import heappop, heappush

from gmpy2 import mpq

from polyrel._minors.minor import Minor, Minors
from polyrel._minors.neighbours import Neighbours
from polyrel._problem.problem import Problem
from polyrel._runtime.progress import report

_TILE_NODES = 120
_FEWEST_TILE_NODES = 40  # a smaller one joins its neighbour
_PRICE_OF_A_HOP = 0.3  # in edges that leave the tile; it keeps a tile from following a trail
_SURROUNDING_NODES = 8  # for each of the tile's own
_SURROUNDING_SOURCES = 16


class Tiling:
    """A source that cannot fail lies in no tile, and no path needs to lead past it."""

    def __init__(self, problem: Problem, probabilities: Sequence[mpq]) -> None:
        self._node_count, self._around = len(problem.nodes), Neighbours.of(problem).around
        self._minors = Minors(problem, probabilities, self._around)
        self._sources = frozenset(problem.sources)
        self._sure = {node for node in problem.sources if not problem.node_causes[node]}

    @staticmethod
    def surrounding_edges(problem: Problem) -> float:
        """About how many there are in all the tiles' surroundings together."""
        nodes = len(problem.nodes)
        for_sources = nodes * _SURROUNDING_SOURCES / len(problem.sources)
        each = min(nodes, max(_SURROUNDING_NODES * _TILE_NODES, for_sources))
        return len(problem.edges) * each / _TILE_NODES

    def tiles(self) -> list[list[int]]:
        """Each grows from the edge of an earlier one, so that few gaps are left between them."""
        tiles: list[list[int]] = []
        owners = dict.fromkeys(self._sure, -1)
        seeds = deque(range(self._node_count))
        while seeds:
            if (seed := seeds.popleft()) in owners:
                continue
            tile, fringe = self._grown(seed, owners, len(tiles))
            seeds.extendleft(fringe)
            if (host := self._host(tile, owners, tiles)) is None:
                tiles.append(tile)
            else:
                tiles[host] += tile
                owners |= dict.fromkeys(tile, host)
            report("Tiling", len(owners), self._node_count)
        return tiles

    def surroundings(self, terminals: Sequence[int], scale: int) -> Minor:
        """The nodes nearest to the terminals, with some sources, and all others as one node."""
        waiting, near = deque(terminals), {node: node for node in terminals}
        most = scale * _SURROUNDING_NODES * max(len(terminals), _FEWEST_TILE_NODES)
        sources_lacking = scale * _SURROUNDING_SOURCES
        while waiting and (len(near) < most or sources_lacking > 0):
            node = waiting.popleft()
            sources_lacking -= node in self._sources
            for _, other in () if node in self._sure else self._around[node]:
                if other not in near:
                    near[other] = other
                    # A line that does not branch is followed to its end: it may close a ring.
                    (waiting.append if len(self._around[other]) > 2 else waiting.appendleft)(other)
        return self._minors.contraction(near, terminals)

    def _grown(self, seed: int, owners: dict[int, int], number: int) -> tuple[list[int], list[int]]:
        """A tile, and the nodes next to it. Each step adds the fewest edges that leave it."""
        around, hops = self._around, {seed: 0}
        tile: list[int] = []
        waiting = [(0.0, seed)]
        while waiting and len(tile) < _TILE_NODES:
            if (node := heappop(waiting)[1]) in owners:
                continue
            owners[node] = number
            tile.append(node)
            for _, other in around[node]:
                if other not in owners:
                    leaving = sum(-1 if each in owners else 1 for _, each in around[other])
                    away = hops.setdefault(other, hops[node] + 1)
                    heappush(waiting, (leaving + _PRICE_OF_A_HOP * away, other))
        return tile, [node for _, node in waiting]

    def _host(self, tile: list[int], owners: dict[int, int], tiles: list[list[int]]) -> int | None:
        """The earlier tile that should take this one in, if any."""
        if len(tile) >= _FEWEST_TILE_NODES:
            return None
        touched = Counter(owners[other] for node in tile for _, other in self._around[node])
        for host, _ in touched.most_common():
            if 0 <= host < len(tiles) and len(tiles[host]) < 2 * _TILE_NODES:
                return host
        return len(tiles) - 1 if tiles and len(tiles[-1]) < _TILE_NODES else None
