"""Standard graphs by name, such as ``grid:5x5``, ``complete:8`` and ``petersen``."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import networkx as nx

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import GRAPH_BYTES_PER_EDGE, Graph
from polyrel._runtime.budget import Budget

_SIZE = "([0-9]{1,18})"
_LIST = "([0-9]{1,18}(?:,[0-9]{1,18})*)"

# networkx's small graphs, each under the name of its function there.
_SMALL = (
    *("bull", "chvatal", "cubical", "desargues", "diamond", "dodecahedral", "frucht", "heawood"),
    *("hoffman_singleton", "house", "house_x", "icosahedral", "krackhardt_kite", "moebius_kantor"),
    *("octahedral", "pappus", "petersen", "sedgewick_maze", "tetrahedral", "truncated_cube"),
    *("truncated_tetrahedron", "tutte"),
    *("davis_southern_women", "florentine_families", "karate_club", "les_miserables"),
)
_SOLIDS = {
    "tetrahedron": "tetrahedral",
    "cube": "cubical",
    "octahedron": "octahedral",
    "dodecahedron": "dodecahedral",
    "icosahedron": "icosahedral",
}


class _Family(NamedTuple):
    usage: str
    make: Callable[..., Graph]
    edges: Callable[..., int]  # at most, for the budget
    least_size: int = 1

    def sizes(self, name: str) -> list[int]:
        pattern = re.sub("[A-Z]", _SIZE, self.usage).replace(":1,2", f":{_LIST}")
        if not (match := re.fullmatch(pattern, name.lower())):
            raise InputError(f"cannot read {quoted(name)}; write {self.usage}")
        return [int(size) for group in match.groups() for size in group.split(",")]


def _grid(rows: int, columns: int, periodic: bool = False) -> Graph:
    """Nodes are named ``row,column``, which needs no quotes in a shell."""
    grid = nx.grid_2d_graph(rows, columns, periodic)
    nx.set_node_attributes(grid, {at: (at[1], -at[0]) for at in grid}, "pos")
    return nx.relabel_nodes(grid, lambda at: f"{at[0]},{at[1]}")


def _hypercube(dimension: int) -> Graph:
    """Neighbours differ in one bit of their numbers."""
    cube: Graph = nx.empty_graph(1 << dimension)
    cube.add_edges_from((node, node ^ 1 << bit) for node in cube for bit in range(dimension))
    return cube


def _circulant(nodes: int, *offsets: int) -> Graph:
    if not all(0 < offset < nodes for offset in offsets):
        raise InputError(f"the offsets of a circulant on {nodes} nodes are from 1 to {nodes - 1}")
    return nx.circulant_graph(nodes, list(offsets))


_FAMILIES = {
    family.usage.partition(":")[0]: family
    for family in (
        _Family("grid:AxB", _grid, lambda rows, columns: 2 * rows * columns),
        _Family("complete:N", nx.complete_graph, lambda n: n * n // 2),
        _Family("empty:N", nx.empty_graph, lambda n: n),
        _Family("path:N", nx.path_graph, lambda n: n),
        _Family("cycle:N", nx.cycle_graph, lambda n: n, least_size=3),
        _Family("ladder:N", nx.ladder_graph, lambda n: 3 * n),
        _Family("prism:N", nx.circular_ladder_graph, lambda n: 3 * n, least_size=3),
        _Family("wheel:N", nx.wheel_graph, lambda n: 2 * n, least_size=4),
        _Family("hypercube:D", _hypercube, lambda d: d << min(d - 1, 64)),
        _Family("torus:AxB", partial(_grid, periodic=True), lambda a, b: 2 * a * b, least_size=3),
        _Family("bipartite:AxB", nx.complete_bipartite_graph, lambda a, b: a * b + a + b),
        _Family("circulant:N:1,2", _circulant, lambda n, *steps: n * len(steps), least_size=2),
    )
}
USAGES = ", ".join([*(family.usage for family in _FAMILIES.values()), "petersen", "dodecahedron"])


def named_graph(name: str) -> Graph | None:
    """The graph that `name` stands for, or None if it begins with no graph's name."""
    word, _, parameters = name.lower().partition(":")
    small = word.replace("-", "_").removesuffix("_graph")
    if (small := _SOLIDS.get(small, small)) in _SMALL:
        if parameters:
            raise InputError(f"cannot read {quoted(name)}; write {word}")
        graph: Graph = getattr(nx, f"{small}_graph")()
        return graph
    if not (family := _FAMILIES.get(word)):
        return None
    sizes = family.sizes(name)
    if min(sizes[: sum(map(str.isupper, family.usage))]) < family.least_size:
        raise InputError(f"{quoted(name)} is too small; sizes start at {family.least_size}")
    Budget(subject=name).require(family.edges(*sizes) * GRAPH_BYTES_PER_EDGE, "making it")
    return family.make(*sizes)
