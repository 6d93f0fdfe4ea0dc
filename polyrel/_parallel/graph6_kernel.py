"""The frontier method for a stream of tiny graphs, from graph6 to counts within one kernel.

Planning such a graph in Python would take far longer than solving it. Every node has a slot of its
own, and the counts go down with the states, so no diagram is kept.
"""

import numpy as np
from numpy.typing import NDArray

from polyrel._criteria import partitions
from polyrel._criteria.partitions import Step, all_terminal_children
from polyrel._runtime import lanes, numbering, words
from polyrel._runtime.jit import kernel
from polyrel._runtime.numbering import EMPTY, number_in_place
from polyrel._runtime.words import Words, load, store

_FIELD_BITS = 4
_FIELD_ONES = 0x111111111110
_APART = 0xBA9876543210  # each slot is its own block; the higher stays longer
_FIRST_CHARACTER = ord("?")


def spanning_counts(graph6: str) -> list[int]:
    """The all-terminal counts of a graph of up to 11 nodes: each is below 2^55."""
    counts: list[int] = _sweep(
        np.frombuffer(graph6.encode(), np.uint8), words.pack([0, _APART], 8)
    ).tolist()
    return counts


@kernel()
def _adjacency(graph6: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """With the nodes of lowest degree first, which keeps the frontier small for longest."""
    nodes, bit = graph6[0] - _FIRST_CHARACTER, 0
    joined, degrees = np.zeros((nodes, nodes), np.bool_), np.zeros(nodes, np.int64)
    for v in range(nodes):
        for u in range(v):
            if (graph6[1 + bit // 6] - _FIRST_CHARACTER) >> (5 - bit % 6) & 1:
                joined[u, v] = joined[v, u] = True
                degrees[u] += 1
                degrees[v] += 1
            bit += 1
    places, ordered = np.zeros(nodes, np.int64), np.zeros_like(joined)
    for u in range(nodes):
        for v in range(nodes):
            places[u] += (degrees[v], v) < (degrees[u], u)
    for u in range(nodes):
        for v in range(nodes):
            ordered[places[u], places[v]] = joined[u, v]
    return ordered


@kernel(lanes, numbering, partitions, words)
def _sweep(graph6: NDArray[np.uint8], states: Words) -> NDArray[np.int64]:
    joined = _adjacency(graph6)
    counts = np.ones((2, 1), np.int64)  # for each state, by the number of working edges
    for u in range(1, len(joined)):
        for v in range(len(joined), u - 1, -1):
            is_edge = v > u  # at v = u, the node leaves
            if is_edge and not joined[u - 1, v - 1]:
                continue
            leaving = 0 if is_edge else (2**_FIELD_BITS - 1) << (u * _FIELD_BITS)
            step = Step(
                _FIELD_BITS,
                _FIELD_ONES,
                0,
                u,
                v,
                _APART,
                leaving,
                _APART & leaving,
                0,
                0,
                0,
                0,
                0,
            )
            children = np.empty(2 * len(counts), states.dtype)
            for row in range(len(counts)):
                low, high = all_terminal_children(load(states, row), step)
                store(children, 2 * row, low)
                store(children, 2 * row + 1, high)
            table = np.full(numbering.table_size(len(children)), EMPTY, np.uint32)
            numbers = np.empty(len(children), np.int32)
            below = np.zeros(
                (number_in_place(children, numbers, table), counts.shape[1] + is_edge), np.int64
            )
            for row in range(1, len(counts)):
                for works in range(1 + is_edge):
                    child = numbers[2 * row + works]
                    for size in range(counts.shape[1]):
                        below[child, size + works] += counts[row, size]
            states, counts = children, below
    return counts[1].copy() if len(counts) > 1 else np.zeros(counts.shape[1], np.int64)
