"""The reduced OBDD as nodes and arcs, to be looked at."""

from collections.abc import Sequence
from typing import NamedTuple

from polyrel._diagram.obdd import Obdd
from polyrel._errors import printable

FAILS, WORKS = 0, 1  # the numbers of the two leaves


class Decision(NamedTuple):
    number: int
    depth: int
    low: int
    high: int


def decisions(reduced: Obdd) -> tuple[list[Decision], int]:
    """The nodes that decide something, from the bottom up, and the number of the root."""
    found: list[Decision] = []
    below = [FAILS, WORKS]
    for depth in reversed(range(len(reduced.levels))):
        numbers = []
        for low, high in reduced.levels[depth].tolist():
            if low != high:
                found.append(Decision(len(found) + 2, depth, below[low], below[high]))
            numbers.append(below[low] if low == high else found[-1].number)
        below = numbers
    return found, below[reduced.root]


def to_dot(reduced: Obdd, labels: Sequence[str]) -> str:
    """Graphviz source. `labels` names the levels; a dashed arc means that the edge fails."""
    nodes, root = decisions(reduced)
    leaves = {FAILS: "fails", WORKS: "works"}
    lines = [f'n{n} [label="{leaves[n]}", shape=box];' for n in leaves if nodes or n == root]
    ranks: dict[int, list[str]] = {}
    for number, depth, low, high in reversed(nodes):
        ranks.setdefault(depth, []).append(f"n{number};")
        lines.append(f"n{number} [label={_dot_string(labels[depth])}];")
        lines.append(f"n{number} -> n{low} [style=dashed];")
        lines.append(f"n{number} -> n{high};")
    lines += [f"{{ rank=same; {' '.join(rank)} }}" for rank in ranks.values()]
    return "digraph obdd {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _dot_string(text: str) -> str:
    # Graphviz reads both backslash escapes and HTML entities in a label.
    escaped = printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'
