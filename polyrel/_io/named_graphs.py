"""Standard graphs by name, such as ``grid:5x5``, ``complete:8`` and ``petersen``."""

import re
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx

from polyrel._errors import InputError, quoted
from polyrel._problem.problem import GRAPH_BYTES_PER_EDGE, Graph
from polyrel._runtime.budget import Budget

_SIZE = re.compile(r"[0-9]{1,18}")


class _Family(NamedTuple):
    usage: str
    make: Callable[..., Graph]
    edges: Callable[..., int] = lambda: 0  # at most, for the budget
    least_size: int = 1


def _grid(rows: int, columns: int) -> Graph:
    """Nodes are named ``row,column``, which needs no quotes in a shell."""
    grid = nx.grid_2d_graph(rows, columns)
    nx.set_node_attributes(grid, {at: (at[1], -at[0]) for at in grid}, "pos")
    return nx.relabel_nodes(grid, lambda at: f"{at[0]},{at[1]}")


_FAMILIES = {
    family.usage.partition(":")[0]: family
    for family in (
        _Family("grid:AxB", _grid, lambda rows, columns: 2 * rows * columns),
        _Family("complete:N", nx.complete_graph, lambda n: n * n // 2),
        _Family("path:N", nx.path_graph, lambda n: n),
        _Family("cycle:N", nx.cycle_graph, lambda n: n, least_size=3),
        _Family("ladder:N", nx.ladder_graph, lambda n: 3 * n),
        _Family("prism:N", nx.circular_ladder_graph, lambda n: 3 * n, least_size=3),
        _Family("wheel:N", nx.wheel_graph, lambda n: 2 * n, least_size=4),
        _Family("petersen", nx.petersen_graph),
        _Family("dodecahedron", nx.dodecahedral_graph),
    )
}
USAGES = ", ".join(family.usage for family in _FAMILIES.values())


def named_graph(name: str) -> Graph | None:
    """The graph that `name` stands for, or None if it begins with no family's name."""
    family_name, _, written = name.lower().partition(":")
    if family_name not in _FAMILIES:
        return None
    family = _FAMILIES[family_name]
    parameters = written.split("x") if written else []
    if len(parameters) != sum(map(str.isupper, family.usage)) or not all(
        map(_SIZE.fullmatch, parameters)
    ):
        raise InputError(f"cannot read {quoted(name)}; write {family.usage}")
    sizes = [int(parameter) for parameter in parameters]
    if any(size < family.least_size for size in sizes):
        raise InputError(f"{quoted(name)} is too small; sizes start at {family.least_size}")
    Budget(subject=name).require(family.edges(*sizes) * GRAPH_BYTES_PER_EDGE, "making it")
    return family.make(*sizes)
