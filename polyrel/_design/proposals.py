"""Candidates that a network suggests by itself."""

import warnings
from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any

import numpy as np
from gmpy2 import mpq

from polyrel._design.candidates import amount
from polyrel._errors import InputError, InputWarning, counted, printable, quoted
from polyrel._problem.coordinates import Atlas
from polyrel._problem.problem import GRAPH_BYTES_PER_EDGE, Graph, Node, Problem
from polyrel._problem.values import Probability, whole_number
from polyrel._runtime.budget import Budget

Proposal = tuple[Node, Node, dict[str, Any]]


def propose_links(
    G: Graph,
    *,
    twins: bool = False,
    nearest: int | None = None,
    within: Probability | None = None,
    all_pairs: bool = False,
    cost_per_km: Probability | None = None,
    link_cost: Probability | None = None,
) -> list[Proposal]:
    """Candidates for `best_links`: a twin of each link, or new links between near nodes.

    Lengths are in km, to the nearest metre, along the great circle between the nodes' longitudes
    and latitudes. If their coordinates lie in a plane, its own unit stands in for the km. A link
    that needs a length and has none is left out, with an `InputWarning`.

    Parameters
    ----------
    twins
        A second link beside each, with the same failure data, but in none of its groups.
    nearest
        From each node, links to so many of the nearest nodes that it has no link with.
    within
        Links between nodes that have none and are at most so far apart. With `nearest`, only the
        links that are both.
    all_pairs
        A link between every two nodes that have none.
    cost_per_km, link_cost
        A candidate costs the first times its length, plus the second. With neither, it costs its
        length, or 1 if the network has no coordinates.

    Examples
    --------
    >>> import networkx as nx
    >>> propose_links(nx.Graph([((0, 0), (3, 0)), ((3, 0), (3, 4))]), nearest=1, cost_per_km=2)
    [((0, 0), (3, 4), {'cost': mpq(10,1), 'length': mpq(5,1)})]
    """
    problem, atlas = Problem.from_graph(G, None, sources=G), Atlas.of(G)
    near = nearest is not None or within is not None
    if not (twins or near or all_pairs):
        raise InputError("say which links to propose: twins, nearest, within or all_pairs")
    if near and all_pairs:
        raise InputError("choose all pairs of nodes or near ones, not both")
    if not atlas.places and (near or cost_per_km is not None):
        raise InputError("the nodes have no coordinates, so links have no lengths")
    if cost_per_km is None and link_cost is None:
        cost_per_km, link_cost = (1, 0) if atlas.places else (0, 1)
    rate, fixed = amount(cost_per_km or 0, "cost per km"), amount(link_cost or 0, "link cost")
    links: list[Proposal] = []
    if twins:
        links += [(e[0], e[1], {"twin_of": e}) for e in problem.edges if e[0] != e[1]]
    if all_pairs:
        Budget().require(len(G) ** 2 * GRAPH_BYTES_PER_EDGE // 2, "a link between every two nodes")
        pairs = (permutations if problem.directed else combinations)(G, 2)
        links += [(u, v, {}) for u, v in pairs if not G.has_edge(u, v)]
    if near:
        most = len(G) if nearest is None else whole_number(nearest, "nearest")
        reach = None if within is None else amount(within, "distance")
        links += [(u, v, {}) for u, v in _near_pairs(G, atlas, most, reach)]
    if (near or rate) and (unplaced := [node for node in G if node not in atlas.places]):
        others = f" and {counted(len(unplaced) - 1, 'other node')}" * (len(unplaced) > 1)
        message = f"no coordinates for {quoted(unplaced[0])}{others}, so some links are left out"
        warnings.warn(printable(message), InputWarning, stacklevel=2)
    if atlas.doubt and (rate or within is not None):
        message = (
            f"the coordinates are taken for a plane, whose unit counts as a km, but {atlas.doubt}"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    found = []
    for u, v, own in links:
        if (length := atlas.distance(u, v)) is not None:
            found.append((u, v, {"cost": fixed + rate * length, "length": length, **own}))
        elif not rate:
            found.append((u, v, {"cost": fixed, **own}))
    return found


def _near_pairs(
    graph: Graph, atlas: Atlas, most: int, reach: mpq | None
) -> Iterator[tuple[Node, Node]]:
    """Each pair once; over arcs, each way that has none."""
    nodes, points = list(atlas.places), np.array(list(atlas.places.values()))
    if atlas.in_degrees:  # chords are in the same order as arcs
        east, north = np.radians(points).T
        points = np.stack(
            [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], 1
        )
    pairs: set[tuple[int, int]] = set()
    for number, node in enumerate(nodes):
        taken = 0
        for other in np.argsort(((points - points[number]) ** 2).sum(1), kind="stable"):
            if taken == most or (reach is not None and atlas.distance(node, nodes[other]) > reach):
                break
            ways = [(number, int(other)), (int(other), number)]
            ways = ways if graph.is_directed() else [min(ways)]
            new = [(a, b) for a, b in ways if a != b and not graph.has_edge(nodes[a], nodes[b])]
            pairs.update(new)
            taken += bool(new)
        Budget().require(len(pairs) * GRAPH_BYTES_PER_EDGE, "its candidates")
    return ((nodes[a], nodes[b]) for a, b in sorted(pairs))
