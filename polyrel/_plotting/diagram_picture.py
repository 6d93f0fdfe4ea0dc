"""A picture of the reduced OBDD."""

from __future__ import annotations

from collections import defaultdict
from statistics import fmean
from typing import TYPE_CHECKING

from polyrel._api.diagram import Diagram
from polyrel._diagram.drawing import FAILS, WORKS, Decision, decisions
from polyrel._errors import TooLargeError, printable
from polyrel._plotting.canvas import axes_or_new

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Place = tuple[float, int]

_MOST_NODES = 2000
_LARGEST_INCHES = 40
_RED, _BLUE = "#c0504d", "#1f5f99"


def plot_diagram(diagram: Diagram, ax: Axes | None = None) -> Axes:
    """Draw the reduced OBDD, a row for each component that matters, and return the Axes.

    Follow a solid arc if the row's component works, and a dashed one if it fails. Both leaves are
    drawn and no arc is complemented, so the picture has one node more than ``diagram.size``.
    """
    if diagram.size > _MOST_NODES:
        raise TooLargeError(
            f"the diagram has {diagram.size:,} nodes, and a picture holds at most "
            f"{_MOST_NODES:,}. Try DOT."
        )
    nodes, root = decisions(diagram._built.reduced())
    depths = sorted({node.depth for node in nodes})
    places = _lay_out(nodes, depths)
    inches = 3.5 + 0.4 * diagram.width, 1.5 + 0.5 * len(depths)
    ax = axes_or_new(ax, (min(inches[0], _LARGEST_INCHES), min(inches[1], _LARGEST_INCHES)))

    for node in nodes:
        _draw_arc(ax, places[node.number], places[node.low], works=False)
        _draw_arc(ax, places[node.number], places[node.high], works=True)
    xs, ys = ([places[node.number][axis] for node in nodes] for axis in (0, 1))
    ax.scatter(xs, ys, s=90, color="white", edgecolors="black", zorder=3)
    for leaf, text, colour in ((FAILS, "fails", _RED), (WORKS, "works", _BLUE)):
        if nodes or leaf == root:
            box = {"facecolor": "white", "edgecolor": colour}
            ax.text(*places[leaf], text, ha="center", va="center", bbox=box, zorder=3)

    labels = diagram._built.level_labels()
    ax.set_yticks(range(len(depths)), [printable(labels[d]) for d in depths], parse_math=False)
    reach = diagram.width / 2 + 1
    ax.set(xticks=[], xlim=(-reach, reach), ylim=(len(depths) + 0.5, -0.5), frame_on=False)
    ax.set_xlabel("solid: it works; dashed: it fails")
    ax.tick_params(length=0)
    ax.grid(axis="y", color="0.92")
    ax.set_axisbelow(True)
    return ax


def _lay_out(nodes: list[Decision], depths: list[int]) -> dict[int, _Place]:
    """Sort each row by where its parents are, which keeps crossings few."""
    rows: dict[int, list[Decision]] = defaultdict(list)
    for node in nodes:
        rows[node.depth].append(node)
    places: dict[int, _Place] = {FAILS: (-1, len(depths)), WORKS: (1, len(depths))}
    pulls: dict[int, list[float]] = defaultdict(list)
    for y, depth in enumerate(depths):
        row = sorted(rows[depth], key=lambda node: fmean(pulls[node.number] or [0]))
        for index, node in enumerate(row):
            x = index - (len(row) - 1) / 2
            places[node.number] = x, y
            pulls[node.low].append(x - 0.25)
            pulls[node.high].append(x + 0.25)
    return places


def _draw_arc(ax: Axes, start: _Place, end: _Place, works: bool) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    # An arc that skips rows bows outwards and is pale, so it does not seem to visit their nodes.
    skips = end[1] - start[1] > 1
    bow = (1.2 if works else -1.2) if skips else 0
    middle = (start[0] + end[0]) / 2 + bow, (start[1] + end[1]) / 2
    curve = Path([start, middle, end], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
    colour, style = (_BLUE, "-") if works else (_RED, "--")
    ax.add_artist(PathPatch(curve, fill=False, color=colour, ls=style, alpha=0.4 if skips else 1))
