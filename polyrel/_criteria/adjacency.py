"""Distances in links."""

from collections import defaultdict
from collections.abc import Iterable

from polyrel._criteria.criterion import Ends


def hop_counts(links: Iterable[Ends], directed: bool, starts: Iterable[int]) -> dict[int, int]:
    """For each node that some of the `starts` reach, the fewest links by which one does."""
    heads = defaultdict(list)
    for u, v in links:
        heads[u].append(v)
        if not directed:
            heads[v].append(u)
    hops = dict.fromkeys(starts, 0)
    queue = list(hops)
    for node in queue:  # grows as nodes are reached
        for head in heads[node]:
            if head not in hops:
                hops[head] = hops[node] + 1
                queue.append(head)
    return hops
