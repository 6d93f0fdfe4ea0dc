"""Places for a large network without coordinates, at distances like those along its links.

Scaling on the distances to a few pivots gives the outline. Each node then moves again and again to
where the pivots and the nodes within two links would have it (sparse stress majorization).
"""

from itertools import islice

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from polyrel._problem.problem import Graph

_MOST_PIVOTS = 100
_MOST_NEAR = 30  # or a hub's neighbours would make pairs without end
_ROUNDS = 120


def stress_layout(graph: Graph) -> NDArray[np.complex128]:
    """A point for each node, in the graph's order."""
    graph = nx.convert_node_labels_to_integers(graph)
    pivots, distances = _pivots(graph)
    at = _outline(distances)
    near = [
        (node, other, distance)
        for node in graph
        for other, distance in islice(
            nx.single_source_shortest_path_length(graph, node, 2).items(), 1, _MOST_NEAR
        )
    ]
    nodes, others, lengths = np.array(near, int).reshape(-1, 3).T
    near_weights = 1 / lengths**2
    far_weights = np.where(
        distances > 0, len(graph) / len(pivots) / np.maximum(distances, 3) ** 2, 0
    )
    totals = far_weights.sum(axis=1) + np.bincount(nodes, near_weights, len(graph))
    for _ in range(_ROUNDS):
        pulls = (far_weights * _wanted(at[:, None], at[pivots], distances)).sum(axis=1)
        np.add.at(pulls, nodes, near_weights * _wanted(at[nodes], at[others], lengths))
        at = (at + pulls / totals) / 2
    return at


def _pivots(graph: Graph) -> tuple[list[int], NDArray[np.float64]]:
    """Nodes far apart, and every node's distance to each. Islands lie just beyond the rest."""
    pivots: list[int] = []
    columns, nearest = [], np.full(len(graph), np.inf)
    for _ in range(min(_MOST_PIVOTS, len(graph))):
        pivots.append(int(nearest.argmax()))
        found = nx.single_source_shortest_path_length(graph, pivots[-1])
        columns.append(np.array([found.get(node, np.inf) for node in graph]))
        nearest = np.minimum(nearest, columns[-1])
    distances = np.stack(columns, axis=1)
    return pivots, np.minimum(distances, distances[np.isfinite(distances)].max() + 2)


def _outline(distances: NDArray[np.float64]) -> NDArray[np.complex128]:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    x, y = (centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1:-3:-1]).T
    at: NDArray[np.complex128] = (x + 1j * y) * distances.max() / (np.ptp(x) or 1)
    at += np.exp(1j * np.arange(len(at))) / 2  # twins would never part
    return at


def _wanted(
    own: NDArray[np.complex128], other: NDArray[np.complex128], distance: NDArray[np.float64]
) -> NDArray[np.complex128]:
    """The point in the present direction from `other`, at the right distance."""
    gap = own - other
    wanted: NDArray[np.complex128] = other + distance * gap / np.maximum(np.abs(gap), 1e-9)
    return wanted
