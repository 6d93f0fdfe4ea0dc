"""What an order of arcs does to the frontier, beyond its size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from polyrel._ordering.blocks import Part
from polyrel._problem.problem import Ends

_Arc = tuple[int, int, int]  # its level, tail and head


class ArcFrontier(NamedTuple):
    """After one arc. Only whom the entries reach, and who reaches the exits, varies."""

    entries: int  # the nodes with a decided arc out, and an arc in to come
    exits: int  # and the converse
    optional: int  # the exits that can be unreached with no failure yet: all but finished terminals
    adrift: int  # neither reached nor reaching a lone terminal, even if all decided arcs work
    may_succeed: bool


def arc_frontiers(part: Part, ends: Sequence[Ends]) -> Iterator[ArcFrontier]:
    """For the part's arcs, which have these ends."""
    arcs = [
        (level, *arc)
        for level, (edge, pair) in enumerate(zip(part.edges, ends, strict=True))
        for arc in ((pair, pair[::-1]) if edge in part.two_way else (pair,))
    ]
    backwards, count = [(level, head, tail) for level, tail, head in arcs], len(ends)
    first_out, last_out = _spans(arcs)
    first_in, last_in = _spans(backwards)
    first, last = _spans(sorted(arcs + backwards))
    # Where the sources lie outside the part, it is taken to be reached from the start.
    reached = _first_reached(arcs, first.keys() & part.sources or first)
    terminals = part.terminals.difference(part.sources)
    winning = _first_reached(backwards, terminals if len(terminals) == 1 else ())
    finished = {n: min(last_out.get(n, 0), last_in.get(n, 0)) for n in terminals}
    settled = {n: min(at, reached.get(n, at), winning.get(n, at)) for n, at in last.items()}
    success = max((reached.get(node, count) for node in terminals), default=count)
    return map(
        ArcFrontier,
        _open(first_out, last_in, count),
        _open(first_in, last_out, count),
        _open(first_in, last_out | finished, count),
        _open(first, settled, count),
        (0 < success <= level for level in range(count)),
    )


def _spans(arcs: list[_Arc]) -> tuple[dict[int, int], dict[int, int]]:
    """The levels of the first and the last arc out of each node."""
    return {tail: at for at, tail, _ in reversed(arcs)}, {tail: at for at, tail, _ in arcs}


def _open(starts: dict[int, int], stops: dict[int, int], count: int) -> Iterator[int]:
    """After each level, how many nodes have started and not yet stopped."""
    changes = [0] * count
    for node, start in starts.items():
        if start < (stop := stops.get(node, 0)):
            changes[start] += 1
            changes[stop] -= 1
    return accumulate(changes)


def _first_reached(arcs: list[_Arc], starts: Iterable[int]) -> dict[int, int]:
    """The level at which each node is first reached, if all arcs work."""
    found = dict.fromkeys(starts, 0)
    waiting: dict[int, list[int]] = defaultdict(list)  # the heads of arcs from unreached nodes
    for level, tail, head in arcs:
        if tail not in found:
            waiting[tail].append(head)
            continue
        heads = [head]
        for node in heads:  # grows as nodes are reached
            if node not in found:
                found[node] = level
                heads += waiting.pop(node, ())
    return found
