"""Why a deletion does not reach a terminal in one sample: for want of a path, or by a true cut."""

from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator
from typing import NamedTuple

from polyrel._criteria.adjacency import Exit, Exits
from polyrel._minors.samples import Samples

_NODES_IN_A_TURN = 64
_LARGEST_POCKET = 50  # nodes, unless the side that it hangs from is larger


class Search(NamedTuple):
    """From one end towards the other: along the arcs from the sources, or against them."""

    starts: Iterable[int]
    exits: Exits
    ends: Container[int]
    is_goal: Callable[[int], object]  # an end, or a node that is known to lead to one


class Found(NamedTuple):
    search: Search
    path: list[int] | None  # its edges
    nodes: set[int]  # the path's, or if there is none, those on the search's side of a cut


def path_or_cut(
    searches: Iterable[Search], samples: Samples, sample: int, kept: Container[int]
) -> Found:
    """The searches take turns, so the cost is that of the end with less around it."""
    running = [_cheapest_path(search, samples, sample, kept) for search in searches]
    while True:
        for turns in running:
            if found := next(turns):
                return found


def _cheapest_path(
    search: Search, samples: Samples, sample: int, kept: Container[int]
) -> Iterator[Found | None]:
    """The path with the fewest edges that are not among the `kept` nodes.

    Those edges are taken to work. Samples have far more failures than the network does, and would
    hide a long detour that is in truth nearly always there.
    """
    before: dict[int, Exit | None] = dict.fromkeys(search.starts)
    waiting, turn = deque(before), 0
    exits, is_goal, has_causes = search.exits, search.is_goal, samples.has_causes
    while waiting:
        if is_goal(node := waiting.popleft()):
            path, nodes = [], {node}
            while step := before[node]:
                path.append(step[0])
                nodes.add(node := step[1])
            yield Found(search, path, nodes)
            return
        inside = node in kept
        for edge, other in exits[node]:
            if other in before:
                continue
            if inside and other in kept:
                if samples[edge] & sample:
                    before[other] = edge, node
                    waiting.appendleft(other)
            elif not has_causes or samples.enabled(edge) & sample:
                before[other] = edge, node
                waiting.append(other)
        if not (turn := (turn + 1) % _NODES_IN_A_TURN):
            yield None
    yield Found(search, None, _with_pockets(set(before), search))


def _with_pockets(side: set[int], search: Search) -> set[int]:
    """One side of a cut, with the dead ends that hang from it. They only lengthen the cut."""
    filled, outside, most = set(side), set[int](), max(_LARGEST_POCKET, len(side))
    for start in [other for node in side for _, other in search.exits[node] if other not in side]:
        if start in filled:
            continue
        pocket, waiting = {start}, [start]
        for node in waiting:  # grows
            if node in outside or node in search.ends or search.is_goal(node) or len(pocket) > most:
                outside |= pocket
                break
            for _, other in search.exits[node]:
                if other not in pocket and other not in filled:
                    pocket.add(other)
                    waiting.append(other)
        else:
            filled |= pocket
    return filled
