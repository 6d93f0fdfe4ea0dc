"""The classic edge orders, by breadth-first and depth-first traversal."""

from collections.abc import Iterator

from polyrel._problem.problem import Problem


def breadth_first(problem: Problem) -> list[int]:
    """The edge queue of Yeh and Kuo (1997), started at the first terminal.

    The source's edges enter the queue first; each edge that leaves it brings in the edges
    that touch it. Other components follow in the graph's order.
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
    for source in _sources(problem):
        enqueue_edges_at(source)
        while head < len(queue):
            for node in problem.ends[queue[head]]:
                enqueue_edges_at(node)
            head += 1
    return queue


def depth_first(problem: Problem) -> list[int]:
    """The edges as a depth-first search from the first terminal meets them."""
    waiting = _incident_edges(problem)
    order: dict[int, None] = {}
    visited: set[int] = set()
    for source in _sources(problem):
        visited.add(source)
        path = [source]
        while path:
            edge = next(waiting[path[-1]], None)
            if edge is None:
                path.pop()
                continue
            order.setdefault(edge)
            path += [node for node in problem.ends[edge] if node not in visited]
            visited.add(path[-1])
    return list(order)


def _sources(problem: Problem) -> list[int]:
    return [problem.terminals[0], *range(len(problem.nodes))]


def _incident_edges(problem: Problem) -> list[Iterator[int]]:
    """Iterators, so that coming back to a node does not go through its edges again."""
    incident: list[list[int]] = [[] for _ in problem.nodes]
    for edge, (u, v) in enumerate(problem.ends):
        incident[u].append(edge)
        incident[v].append(edge)
    return [iter(edges) for edges in incident]
