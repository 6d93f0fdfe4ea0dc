"""Writing labels on a picture so that no two overlap."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from polyrel._errors import printable
from polyrel._plotting.canvas import halo
from polyrel._plotting.node_positions import Place

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Annotation
    from matplotlib.transforms import Bbox

_POINTS_PER_INCH = 72
_GAP = 2  # points, like the distances below
_NAME_DISTANCES = (4,)
_CALLOUT_DISTANCES = (18, 30, 45, 65, 90, 120, 160)
_WORTH_A_NODE = 30  # a label moves so much further, if it then hides one node less
_DIRECTIONS = 12
_MOST_CHARACTERS = 48
_CALLOUT_BOX = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "0.4", "lw": 0.5}


class Label(NamedTuple):
    text: str
    at: Place


def write_labels(
    ax: Axes, callouts: Iterable[Label], names: Iterable[Label], nodes: Iterable[Place]
) -> None:
    """Callouts stand in boxes, with a line to their place. A name with no room is left out.

    Call this last: the labels are fitted to the axes as they now lie.
    """
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()
    callouts, names = list(callouts), list(names)
    board = _Board(ax, list(nodes), [label.at for label in callouts])
    for label in callouts:
        text = _annotate(ax, label, bbox=_CALLOUT_BOX, zorder=6)
        board.fit(text, _CALLOUT_DISTANCES)
        leader = {"arrowstyle": "-", "color": "0.15", "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
        ax.annotate(
            "", label.at, text.xyann, textcoords="offset points", arrowprops=leader, zorder=5
        ).set_in_layout(False)
    for label in names:
        text = _annotate(ax, label, path_effects=halo(), color="0.2", zorder=4)
        if not board.fit(text, _NAME_DISTANCES):
            text.remove()


def shortened(text: str) -> str:
    """Users' text as it may stand in a picture."""
    text, half = printable(text), _MOST_CHARACTERS // 2
    return text if len(text) <= _MOST_CHARACTERS else f"{text[: half - 3]}...{text[-half:]}"


def _annotate(ax: Axes, label: Label, **style: object) -> Annotation:
    text = ax.annotate(shortened(label.text), label.at, (0, 0), textcoords="offset points")
    text.update({"fontsize": 8, "ha": "center", "va": "center", "parse_math": False, **style})
    text.set_in_layout(False)
    return text


class _Board:
    """What is taken so far, in pixels."""

    def __init__(self, ax: Axes, nodes: list[Place], marked: list[Place]) -> None:
        self._frame, self._point = ax.get_window_extent(), ax.figure.dpi / _POINTS_PER_INCH
        self._nodes = ax.transData.transform(np.reshape(nodes, (-1, 2)))
        self._marked = ax.transData.transform(np.reshape(marked, (-1, 2)))
        self._taken: list[Bbox] = []

    def fit(self, text: Annotation, distances: Iterable[int]) -> bool:
        """Move it to where it hides least. False if it must overlap another label even there."""
        centred = text.get_window_extent().padded(_GAP * self._point)

        def price(choice: tuple[int, Place]) -> tuple[int, bool, float]:
            distance, offset = choice
            box = centred.translated(offset[0] * self._point, offset[1] * self._point)
            outside = self._frame.count_contains(box.corners()) < 4
            near = box.padded(_GAP * self._point)  # a node is a disc, not a point
            hidden = near.count_contains(self._nodes) + 20 * near.count_contains(self._marked)
            return sum(map(box.overlaps, self._taken)), outside, hidden + distance / _WORTH_A_NODE

        size = centred.width / self._point, centred.height / self._point
        best = min(_offsets(size, distances), key=price)
        text.xyann = x, y = best[1]
        if clear := price(best)[0] == 0:
            self._taken.append(centred.translated(x * self._point, y * self._point))
        return clear


def _offsets(size: tuple[float, float], distances: Iterable[int]) -> Iterator[tuple[int, Place]]:
    """Where the middle of a box may be, all round a point and so far from it."""
    for distance in distances:
        for step in range(1, _DIRECTIONS + 1):
            angle = math.tau * step / _DIRECTIONS
            x, y = math.cos(angle), math.sin(angle)
            stretch = 1 / max(abs(x), abs(y))
            yield (
                distance,
                (x * (distance + stretch * size[0] / 2), y * (distance + stretch * size[1] / 2)),
            )
