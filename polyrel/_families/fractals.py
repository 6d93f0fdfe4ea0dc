"""The built-in self-similar families."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import networkx as nx

from polyrel._families.self_similar import SelfSimilar
from polyrel._problem.problem import Graph
from polyrel._problem.values import whole_number

_CORNERS = "abcdefgh"
_MOST_COPIES = 20


def sierpinski(k: int = 3) -> SelfSimilar:
    """The Sierpinski gasket with k corners, from a complete graph. With 4 it is tetrahedral.

    >>> len(sierpinski().graph(2)), sierpinski().graph(2).number_of_edges()
    (15, 27)
    """
    corners = _corners(k)
    copies = [["".join(sorted({own, other})) for other in corners] for own in corners]
    return SelfSimilar(_graph(combinations(corners, 2), "side"), corners, copies)


def hanoi(k: int = 3) -> SelfSimilar:
    """Like `sierpinski`, but a link of the class bridge joins two copies, where there they touch.

    For k = 3, stage n is the graph of the moves of n + 1 discs among the towers of Hanoi.
    """
    corners = _corners(k)
    copies = [[own if own == other else own + other for other in corners] for own in corners]
    bridges = _graph(((u + v, v + u) for u, v in combinations(corners, 2)), "bridge")
    return SelfSimilar(_graph(combinations(corners, 2), "side"), corners, copies, bridges)


def pseudofractal() -> SelfSimilar:
    """From a triangle, each stage gives every link a new node that is joined to both its ends."""
    return SelfSimilar(_graph(combinations("abc", 2), "side"), list("abc"), ["abx", "bcy", "caz"])


def apollonian() -> SelfSimilar:
    """From a triangle of the class side, each stage puts a node into every inner face.

    Links of the class spoke join it to the face's corners.
    """
    spokes, sides = _graph(["ax", "bx", "cx"], "spoke"), _graph(combinations("abc", 2), "side")
    return SelfSimilar(
        nx.empty_graph("abc"), list("abc"), ["abx", "bcx", "cax"], spokes, last=sides
    )


def diamond(branches: int = 2, length: int = 2) -> SelfSimilar:
    """From one link, each stage replaces every link by so many paths of that length."""
    copies: list[tuple[object, object]] = []
    for branch in range(whole_number(branches, "branches", _MOST_COPIES)):
        between = [
            (branch, step) for step in range(1, whole_number(length, "length", _MOST_COPIES))
        ]
        copies += zip(["a", *between], [*between, "b"], strict=True)
    return SelfSimilar(_graph(["ab"], "side"), ["a", "b"], copies)


def _corners(k: int) -> list[str]:
    return list(_CORNERS[: whole_number(k, "the number of corners", len(_CORNERS), least=2)])


def _graph(edges: Iterable[Sequence[str]], kind: str) -> Graph:
    return nx.Graph((u, v, {"class": kind}) for u, v in edges)
