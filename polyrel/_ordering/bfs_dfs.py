"""The classic edge orders, by breadth-first and depth-first traversal."""

from collections.abc import Iterator

from polyrel._criteria.adjacency import Exits
from polyrel._problem.problem import Problem


def breadth_first(problem: Problem) -> list[int]:
    """The edge queue of Yeh and Kuo (1997), started at the first source.

    The source's edges enter the queue first; each edge that leaves it brings in the edges
    that touch it, whichever way they point. Other components follow in the graph's order.
    """
    waiting = _incident_edges(problem)
    queue: list[int] = []
    queued: set[int] = set()

    def enqueue_edges_at(node: int) -> None:
        for edge in waiting[node]:
            if edge not in queued:
                queued.add(edge)
                queue.append(edge)

    head = 0
    for start in _starts(problem):
        enqueue_edges_at(start)
        while head < len(queue):
            for node in problem.ends[queue[head]]:
                enqueue_edges_at(node)
            head += 1
    return queue


def depth_first(problem: Problem) -> list[int]:
    """The edges as a depth-first search from the first source meets them."""
    waiting = _incident_edges(problem)
    order: dict[int, None] = {}
    visited: set[int] = set()
    for start in _starts(problem):
        visited.add(start)
        path = [start]
        while path:
            edge = next(waiting[path[-1]], None)
            if edge is None:
                path.pop()
                continue
            order.setdefault(edge)
            path += [node for node in problem.ends[edge] if node not in visited]
            visited.add(path[-1])
    return list(order)


def _starts(problem: Problem) -> list[int]:
    return [problem.sources[0], *range(len(problem.nodes))]


def _incident_edges(problem: Problem) -> list[Iterator[int]]:
    """Iterators, so that coming back to a node does not go through its edges again."""
    # `Exits` leaves loops out, so each gets a far end that is no node.
    exits = Exits([(u, len(problem.nodes) if u == v else v) for u, v in problem.ends])
    return [(edge for edge, _ in exits[node]) for node in range(len(problem.nodes))]
