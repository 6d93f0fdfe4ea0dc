"""The compiled loops of annealing. They arrange pieces: sets of edges that stay together.

Their floats are only added, multiplied and divided, which every machine does alike.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel

Numbers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

# What the loops cost beside the positions that they pass, in the same unit.
_STEPS_PER_NODE = 8
_STEPS_PER_MOVE = 20


class Incidence(NamedTuple):
    """Piece i has ``nodes[piece_starts[i]:piece_starts[i + 1]]``, and likewise the other way."""

    piece_starts: Numbers
    nodes: Numbers
    node_starts: Numbers
    pieces: Numbers


@compilable
def _next_random(bits: int) -> int:
    """The generator of drand48, whose high bits are the good ones."""
    return (bits * 0x5DEECE66D + 11) & 0xFFFF_FFFF_FFFF


@compilable
def _span(incidence: Incidence, node: int, position: Numbers, skipped: int) -> tuple[int, int]:
    """The first and last position of a node's pieces, leaving one position out."""
    first, last = len(position), -1
    for index in range(incidence.node_starts[node], incidence.node_starts[node + 1]):
        at = position[incidence.pieces[index]]
        if at != skipped:
            first, last = min(first, at), max(last, at)
    return first, last


@kernel()
def anneal(
    incidence: Incidence,
    order: Numbers,
    prices: Floats,
    hottest: float,
    coldest: float,
    steps: int,
    bits: int,
) -> float:
    """Improve `order` in place for so many steps, and return the sum of its frontiers' prices.

    A move draws a leeway, finds every position at which one piece would cost no more than that
    above its present cost, and takes any of them. Temperatures are in units of the mean price
    of one more node in the frontier.
    """
    count = len(order)
    position = np.empty(count, np.int64)
    for at in range(count):
        position[order[at]] = at
    sizes = np.zeros(count + 1, np.int64)  # of the frontier before each position
    for node in range(len(incidence.node_starts) - 1):
        first, last = _span(incidence, node, position, -1)
        sizes[first + 1] += 1
        sizes[last + 1] -= 1
    for at in range(count):
        sizes[at + 1] += sizes[at]
    leeways = np.zeros(256, np.float64)  # the quantiles of an exponential law, without `log`
    for rank in range(1, 256):
        leeways[rank] = leeways[rank - 1] + 1 / (256 - rank)

    # Carrying a piece past either end of the span of one of its nodes adds 1 to its `widening`.
    span_ends = np.zeros(count, np.int64)
    marked = np.empty(2 * len(incidence.node_starts), np.int64)
    allowed = np.empty(count, np.int64)
    spent, piece, temperature = 0, 0, 0.0
    while spent < steps:
        if piece == 0:
            slope = 0.0
            for size in sizes:
                slope += prices[size + 1] - prices[size]
            left = 1 - spent / steps
            temperature = (coldest + (hottest - coldest) * left * left) * slope / count
        here = position[piece]
        marks = narrowing = 0  # what the piece takes from the frontier where it stands
        for index in range(incidence.piece_starts[piece], incidence.piece_starts[piece + 1]):
            node = incidence.nodes[index]
            first, last = _span(incidence, node, position, here)
            span_ends[first] += 1
            span_ends[last] += 1
            marked[marks], marked[marks + 1] = first, last
            marks += 2
            narrowing += (first < here) + (last < here) - 1
            spent += incidence.node_starts[node + 1] - incidence.node_starts[node] + _STEPS_PER_NODE

        bits = _next_random(bits)
        leeway = temperature * leeways[bits >> 40]
        allowed[0], found = here, 1
        for way in (1, -1):
            near, far = (0, 1) if way == 1 else (1, 0)  # the frontiers beside a position
            at, widening, extra = here + way, way * narrowing, 0.0
            while 0 <= at < count:
                widening += span_ends[at]
                extra += prices[sizes[at + far] + widening] - prices[sizes[at + near]]
                if extra <= leeway:
                    allowed[found] = at
                    found += 1
                elif widening > 0:  # it never falls again
                    break
                at += way
            spent += way * (at - here)

        bits = _next_random(bits)
        there = allowed[(bits >> 24) * found >> 24]
        way, near, far = (1, 0, 1) if there > here else (-1, 1, 0)
        widening = way * narrowing
        for at in range(here + way, there + way, way):
            widening += span_ends[at]
            sizes[at + near] = sizes[at + far] + widening
            order[at - way] = order[at]
            position[order[at]] = at - way
        order[there], position[piece] = piece, there
        for mark in range(marks):
            span_ends[marked[mark]] = 0
        spent += _STEPS_PER_MOVE
        piece = piece + 1 if piece + 1 < count else 0

    price = 0.0
    for size in sizes:
        price += prices[size]
    return price


@kernel()
def pair_up(incidence: Incidence, turns: Numbers, places: Floats, reach: float) -> Numbers:
    """Number pairs of pieces that share much, and whose `places` are within `reach`.

    Each piece chooses in its turn. A node counts for more the fewer pieces have it.
    """
    piece_starts, nodes, node_starts, pieces = incidence
    pair = np.empty(len(turns), np.int64)
    pair[:] = -1
    bonds = np.zeros(len(turns), np.float64)
    pairs = 0
    for piece in turns:
        if pair[piece] >= 0:
            continue
        own = nodes[piece_starts[piece] : piece_starts[piece + 1]]
        for node in own:
            for other in pieces[node_starts[node] : node_starts[node + 1]]:
                bonds[other] += 1 / (node_starts[node + 1] - node_starts[node] - 1)
        partner, strongest = piece, 0.0
        for node in own:
            for other in pieces[node_starts[node] : node_starts[node + 1]]:
                free = other != piece and pair[other] < 0
                if free and bonds[other] > strongest and abs(places[other] - places[piece]) < reach:
                    partner, strongest = other, bonds[other]
                bonds[other] = 0
        pair[piece] = pair[partner] = pairs
        pairs += 1
    return pair
