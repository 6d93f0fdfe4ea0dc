"""Where to start a search, and a first order to beat, from distances alone."""

from collections import Counter
from collections.abc import Iterator

from polyrel._ordering.skeleton import Skeleton
from polyrel._runtime.progress import report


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


def _distances(skeleton: Skeleton, source: int) -> dict[int, int]:
    distances, queue = {source: 0}, [source]
    for node in queue:
        for neighbour in skeleton[node]:
            if neighbour not in distances:
                distances[neighbour] = distances[node] + 1
                queue.append(neighbour)
    return distances
