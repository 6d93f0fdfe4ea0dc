"""Writing labels on a picture so that they hide neither each other nor the network."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polyrel._errors import printable
from polyrel._plotting.canvas import halo
from polyrel._problem.coordinates import Place

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Annotation
    from matplotlib.transforms import Bbox

Pixels = NDArray[np.float64]  # a row for each place

_POINTS_PER_INCH = 72
_GAP = 2  # points, like the distances below
_NAME_DISTANCES = (5, 9)
_CALLOUT_DISTANCES = (12, 20, 30, 45, 65, 90, 120, 160, 210, 270)
# A label moves so much further, if it then hides a node less, or a point less of some line.
_WORTH_A_NODE, _WORTH_A_POINT = 150, 8
_DIRECTIONS = 24
_MOST_CHARACTERS = 48
_CALLOUT_BOX = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "0.4", "lw": 0.5}


class Label(NamedTuple):
    text: str
    at: Place


class Curve(NamedTuple):
    start: Place
    end: Place
    bow: float = 0  # as in matplotlib's ``arc3``


def write_labels(
    ax: Axes,
    callouts: Iterable[Label],
    names: Iterable[Label],
    nodes: Iterable[Place],
    lines: Iterable[Curve],
) -> None:
    """Callouts stand in boxes, with a line to their place. A name with no room is left out.

    Call this last, after a draw: the labels are fitted to the axes as they now lie.
    """
    callouts = list(callouts)
    board = _Board(ax, list(nodes), [label.at for label in callouts], list(lines))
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

    def __init__(
        self, ax: Axes, nodes: list[Place], marked: list[Place], lines: list[Curve]
    ) -> None:
        self._frame, self._point = ax.get_window_extent(), ax.figure.dpi / _POINTS_PER_INCH
        self._to_pixels = ax.transData
        self._nodes, self._marked = self._pixels(nodes), self._pixels(marked)
        self._taken: list[Bbox] = [panel.get_window_extent() for panel in ax.child_axes]
        self._inked = np.zeros(
            np.ceil(np.divide(self._frame.size, self._point)).astype(int) + 1, bool
        )
        starts, ends = [line.start for line in lines], [line.end for line in lines]
        self._ink(self._pixels(starts), self._pixels(ends), np.array([line.bow for line in lines]))

    def fit(self, text: Annotation, distances: Iterable[int]) -> bool:
        """Move it to where it hides least. False if it must overlap another label even there."""
        from matplotlib.path import Path

        centred, (anchor,) = text.get_window_extent(), self._pixels([text.xy])

        def box_at(offset: Place) -> Bbox:
            moved = centred.translated(offset[0] * self._point, offset[1] * self._point)
            return moved.padded(_GAP * self._point)

        def price(choice: tuple[int, Place]) -> tuple[int, bool, float]:
            distance, offset = choice
            box, leader = box_at(offset), Path([anchor, anchor + np.multiply(offset, self._point)])
            outside = self._frame.count_contains(box.corners()) < 4
            near = box.padded(2 * _GAP * self._point)  # a node is a disc, not a point
            hidden = near.count_contains(self._nodes) + 20 * near.count_contains(self._marked)
            hidden += 3 * sum(map(leader.intersects_bbox, self._taken))
            (left, low), (right, high) = self._cells(box.get_points())
            ink = np.count_nonzero(self._inked[left : right + 1, low : high + 1])
            crossed = anchor + np.linspace((0, 0), offset, distance) * self._point
            ink += np.count_nonzero(self._inked[*self._cells(crossed).T]) // 2
            detour = distance + _WORTH_A_NODE * hidden + _WORTH_A_POINT * ink
            return box.count_overlaps(self._taken), outside, float(detour)

        width, height = np.divide(box_at((0, 0)).size, self._point)
        best = min(_offsets((width, height), distances), key=price)
        text.xyann = offset = best[1]
        if clear := price(best)[0] == 0:
            self._taken.append(box_at(offset))
            self._ink(anchor[None], anchor[None] + np.multiply(offset, self._point), np.zeros(1))
        return clear

    def _ink(self, starts: Pixels, ends: Pixels, bows: NDArray[np.float64]) -> None:
        """Note each square point through which one of these curves passes."""
        counts = (np.hypot(*(ends - starts).T) * (1 + abs(bows)) / self._point).astype(int) + 2
        curve = np.repeat(np.arange(len(counts)), counts)
        along = (np.arange(len(curve)) - (counts.cumsum() - counts)[curve]) / (counts[curve] - 1)
        chord = (ends - starts)[curve]
        aside = (2 * along * (1 - along) * bows[curve])[:, None] * chord[:, ::-1] * (1, -1)
        self._inked[*self._cells(starts[curve] + along[:, None] * chord + aside).T] = True

    def _pixels(self, places: list[Place]) -> Pixels:
        return self._to_pixels.transform(np.reshape(places, (-1, 2)))

    def _cells(self, pixels: Pixels) -> NDArray[np.intp]:
        cells: NDArray[np.intp] = ((pixels - self._frame.p0) / self._point).astype(np.intp)
        return cells.clip(0, np.subtract(self._inked.shape, 1))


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
