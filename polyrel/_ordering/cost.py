"""A rough price for an edge order. It steers the search, and has no effect on any answer."""

from functools import cache, lru_cache
from itertools import chain
from math import comb
from typing import NamedTuple

from polyrel._ordering.arc_frontiers import ArcFrontier, arc_frontiers
from polyrel._ordering.blocks import Part
from polyrel._ordering.frontiers import frontiers, open_groups, variables_and_ties
from polyrel._problem.problem import Problem

PRUNED_POWER = 5  # a pruned level's width grows about as this power of its frontier
WHOLE_POWER = 8  # stands in for exponential growth, which would let the narrow levels drift

# Fitted to pruned sweeps of streets, backbones and power grids with arcs.
_PASSING_POWER, _ALL_ADRIFT, _AFTER_SUCCESS = 3, 12, 0.2
_BITS_AS_DEAR_AS_A_STATE = 200
_SHARE_PER_TIE = 0.7  # of the states; fitted to rows and diagonals of grids whose nodes fail

# A quarter of the real costs, since the ceilings overstate sparse networks about fourfold.
_SECONDS_PER_NODE = 8e-9
_SECONDS_PER_WORD = 1.2e-10
_BITS_PER_WORD = 52
_WIDEST_PRICED = 100  # keeps the arithmetic within floats; far past anything that can be built


class Estimate(NamedTuple):
    """What one part costs in some order."""

    seconds: float  # for its polynomial
    nodes: float  # of its whole diagram
    kept_nodes: float  # by a sweep that drops light states; good only for comparing orders
    frontier: int  # the largest


def estimate(part: Part, problem: Problem) -> Estimate:
    """The cost of the part's edges in their present order, from three ceilings on each width.

    Each shared-risk group that is open doubles a level, as its loss may be still to be felt.
    Where edges are perfect, the levels are those of the variables, and ties make them narrower.
    """
    ends = [problem.grounded_ends[edge] for edge in part.edges]
    terminals, directed = part.anchors, part.has_arcs(problem)
    spanning = terminals.issuperset(chain.from_iterable(ends))
    seconds = nodes = kept_nodes = 0.0
    width, largest = 1.0, 0
    by_arcs = arc_frontiers(part, ends) if directed else None
    is_tied = not problem.perfect.isdisjoint(part.edges)
    steps = list(variables_and_ties(problem, part.edges)) if is_tied else [(1, 0)] * len(ends)
    edges_left = sum(variables for variables, _ in steps)
    for (variables, ties), frontier, risks in zip(
        steps,
        frontiers(ends, terminals),
        open_groups(problem, part.edges),
        strict=True,
    ):
        size, groups, choices, terminals_seen, spare_edges = frontier
        marked = 0 if spanning else terminals_seen if terminals_seen < size else size
        ceiling = _ceiling(size, groups, choices << size * is_tied, marked, directed)  # up or down
        kept: float = (size + risks) ** PRUNED_POWER
        if by_arcs:
            ceiling = min(ceiling, _relations(arcs := next(by_arcs), spanning))
            kept *= _kept_share(arcs, size or 1)
        largest = size if size > largest else largest
        if ties:
            ceiling *= (share := _SHARE_PER_TIE ** min(ties, size))
            kept *= share
        if not variables:
            continue
        width = min(ceiling, width * 2**variables)
        coefficients = spare_edges + 1 if spanning and not is_tied else edges_left
        words = coefficients * (1 + edges_left // _BITS_PER_WORD)
        states = width * 2.0 ** min(risks, _WIDEST_PRICED) if risks else width
        seconds += states * (_SECONDS_PER_NODE + words * _SECONDS_PER_WORD)
        nodes += states
        kept_nodes += kept if kept < states else states
        edges_left -= variables
    return Estimate(seconds, nodes, kept_nodes, largest)


@lru_cache(maxsize=4096)
def _ceiling(size: int, groups: int, choices: int, terminals: int, directed: bool) -> float:
    linked, size = min(size - groups + 1, _WIDEST_PRICED), min(size, _WIDEST_PRICED)
    partitions = min(_bell(linked) << min(groups, size), choices)
    if directed:  # what reaches what has many more forms than what is joined to what
        partitions **= 2
    return float(partitions * _markings(size // 2, min(terminals, size)))


def _relations(arcs: ArcFrontier, spanning: bool) -> float:
    """The ways in which the entries and the source can reach the exits and a terminal."""
    bits = arcs.entries * (arcs.exits + (not spanning)) + arcs.optional
    return 2.0 ** min(bits, 1000)


def _kept_share(arcs: ArcFrontier, size: int) -> float:
    """The work on a pruned level of arcs, over that on one of links."""
    passing, adrift = (arcs.entries + arcs.exits) / (2 * size), arcs.adrift / size
    share = passing**_PASSING_POWER * (1 + _ALL_ADRIFT * adrift**2)
    share *= 1 + arcs.entries * arcs.exits / _BITS_AS_DEAR_AS_A_STATE
    return share * _AFTER_SUCCESS if arcs.may_succeed else share


@cache
def _bell(size: int) -> int:
    """The number of partitions of a set."""
    return sum(comb(size - 1, rest) * _bell(rest) for rest in range(size)) if size else 1


@cache
def _markings(blocks: int, terminals: int) -> int:
    """The ways in which terminals can mark the blocks of a typical partition."""
    return sum(comb(blocks, marked) for marked in range(terminals + 1))
