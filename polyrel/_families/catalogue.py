"""The built-in families. Node (i, j) stands in column i and row j, both counted from 0."""

from collections.abc import Iterable
from itertools import pairwise

import networkx as nx

from polyrel._families.family import Family
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import whole_number

_MOST_ROWS = 1000


def path() -> Family:
    """The path of n nodes. Its ends are the first node and the last."""
    return grid(1)


def ladder() -> Family:
    """The ladder of n rungs: ``grid(2)``."""
    return grid(2)


def grid(k: int) -> Family:
    """The grid of k rows and n columns, with the classes rail, along a row, and rung.

    Its ends are opposite corners.

    >>> grid(3).graph(5).number_of_edges(), grid(3).ends(5)
    (22, [(0, 0), (4, 2)])
    """
    return _strip(k, diagonals=False)


def triangular(k: int = 2) -> Family:
    """``grid(k)`` with a diagonal from (i, j) to (i + 1, j + 1) in each square."""
    return _strip(k, diagonals=True)


def cycle() -> Family:
    """The cycle of n nodes. Its ends are neighbours. For n = 1 it is a loop."""
    return _band(1, ring=[0])


def prism() -> Family:
    """The ladder of n rungs, closed into a ring. Its ends are (0, 0) and (n - 1, 1)."""
    return _band(2, ring=[0, 1])


def mobius_ladder() -> Family:
    """Like `prism`, but closed with a twist."""
    return _band(2, ring=[1, 0])


def antiprism() -> Family:
    """`prism` with a diagonal from (i, 1) to (i + 1, 0) in each square."""
    behind = ["behind 0", "behind 1"]
    rails = zip(behind, range(2), strict=True)
    cell = _graph(rail=rails, rung=[(0, 1)], diagonal=[(behind[1], 0)])
    return Family(cell, behind, range(2), ring=True)


def cylinder(k: int) -> Family:
    """``grid(k)`` with each column closed into a cycle. Its ends are (0, 0) and (n - 1, k // 2).

    >>> cylinder(4).graph(2).number_of_edges(), cylinder(4).ends(2)
    (12, [(0, 0), (1, 2)])
    """
    behind, rows, cell = _hoop(k)
    first = _graph(rung=pairwise([*behind, behind[0]]))
    return Family(cell, behind, rows, first=first, ends=[behind[0], k // 2], offset=1)


def torus(k: int) -> Family:
    """``cylinder(k)``, with the same ends, and with each row closed into a cycle too."""
    behind, rows, cell = _hoop(k)
    return Family(cell, behind, rows, ring=True, ends=[behind[0], behind[k // 2]])


def fan() -> Family:
    """A path of n nodes, of the class rim, with a spoke from each to a hub.

    Its ends are those of the path. Its nodes have the classes hub and outer.
    """
    cell = _sector()
    first = _graph(spoke=[("hub", "behind")])
    return Family(cell, ["behind", "hub"], [0, "hub"], first=first, ends=["behind", 0], offset=1)


def wheel() -> Family:
    """A cycle of n nodes, of the class rim, with a spoke from each to a hub.

    Its ends are a node of the rim and the hub. Its nodes have the classes hub and outer.
    """
    return Family(_sector(), ["behind", "hub"], [0, "hub"], ring=True)


def _sector() -> Graph:
    cell = _graph(rim=[("behind", 0)], spoke=[("hub", 0)])
    cell.add_nodes_from(
        (node, {"class": "hub" if node == "hub" else "outer"}) for node in list(cell)
    )
    return cell


def _strip(k: int, diagonals: bool) -> Family:
    rows = range(whole_number(k, "the number of rows", _MOST_ROWS))
    behind = [f"behind {row}" for row in rows]
    slanting = zip(behind, rows[1:], strict=False) if diagonals else ()
    cell = _graph(rail=zip(behind, rows, strict=True), rung=pairwise(rows), diagonal=slanting)
    return Family(cell, behind, rows, first=_graph(rung=pairwise(behind)), offset=1)


def _band(k: int, ring: list[int]) -> Family:
    behind = [f"behind {row}" for row in range(k)]
    cell = _graph(rail=zip(behind, range(k), strict=True), rung=pairwise(range(k)))
    return Family(cell, behind, range(k), ring=ring)


def _hoop(k: int) -> tuple[list[str], range, Graph]:
    """The left ports, the right ports and the cell of a tube."""
    rows = range(whole_number(k, "the circumference", _MOST_ROWS, least=3))
    behind = [f"behind {row}" for row in rows]
    return behind, rows, _graph(rail=zip(behind, rows, strict=True), rung=pairwise([*rows, 0]))


def _graph(**classes: Iterable[tuple[Node, Node]]) -> Graph:
    return nx.Graph((u, v, {"class": kind}) for kind, edges in classes.items() for u, v in edges)
