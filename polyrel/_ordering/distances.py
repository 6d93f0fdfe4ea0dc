"""Where to start a search, and a first order to beat, from distances alone."""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import nsmallest
from itertools import combinations, islice

from polyrel._ordering.skeleton import Skeleton
from polyrel._runtime.progress import report

_CORNERS = 4


def distant_nodes(skeleton: Skeleton) -> Iterator[int]:
    """Every node, beginning on the periphery, each as far as can be from those before."""
    nearest = _distances(skeleton, next(iter(skeleton)))
    for index in range(len(skeleton)):
        node = max(nearest, key=lambda node: (nearest[node], -len(skeleton[node])))
        yield node
        distances = _distances(skeleton, node)
        nearest = {n: min(d, nearest[n]) for n, d in distances.items()} if index else distances


def wavefront(skeleton: Skeleton, start: int) -> list[int]:
    """The nodes by distance from `start`, each layer swept from the same side.

    Plain breadth-first order would take a layer in whatever order the input had.
    """
    report("Ordering")
    depth = _distances(skeleton, start)
    ((widest, _),) = Counter(depth.values()).most_common(1)
    layer = [node for node in depth if depth[node] == widest]
    side = max(layer, key=_distances(skeleton, layer[0]).__getitem__)
    across = _distances(skeleton, side)
    return sorted(depth, key=lambda node: (depth[node], across[node]))


def bisectors(skeleton: Skeleton, anchors: Iterable[int]) -> Iterator[list[int]]:
    """For pairs of outlying nodes: all nodes, by how much nearer they are to one than the other.

    Neighbours often agree in that, as along the rows of a grid, where a wavefront has none.
    """
    corners = nsmallest(_CORNERS, skeleton, key=lambda node: len(skeleton[node]))
    ends = {*corners, *islice(distant_nodes(skeleton), 2), *islice(anchors, 2)}
    for near, far in combinations([_distances(skeleton, node) for node in sorted(ends)], 2):
        report("Ordering")
        yield [node for *_, node in sorted((near[n] - far[n], near[n], n) for n in skeleton)]


def _distances(skeleton: Skeleton, source: int) -> dict[int, int]:
    distances, queue = {source: 0}, [source]
    for node in queue:
        for neighbour in skeleton[node]:
            if neighbour not in distances:
                distances[neighbour] = distances[node] + 1
                queue.append(neighbour)
    return distances
