"""Breakers, switches and ties on a map, and a colour for each segment."""

from typing import Any

import networkx as nx

from polyrel._plotting.labels import Curve
from polyrel._plotting.network_drawing import NetworkDrawing
from polyrel._plotting.network_view import NetworkView
from polyrel._problem.coordinates import Place
from polyrel._problem.devices import Kind, Protection

_STYLES: dict[Kind, tuple[str, str, str]] = {  # what the key calls it, its marker and its colour
    "breaker": ("breaker or fuse", "s", "black"),
    "switch": ("switch or valve", "^", "white"),
    "tie": ("tie, normally open", "X", "tab:green"),
}
# None is near the yellows and reds of the nodes.
_SEGMENT_COLOURS = (
    "tab:blue",
    "tab:green",
    "tab:purple",
    "tab:cyan",
    "tab:brown",
    "tab:pink",
    "tab:olive",
)
_FROM_ITS_NODE = 0.25  # of the link's length
_AREA = 0.7  # of a node's


def explain_devices(drawing: NetworkDrawing, protection: Protection) -> None:
    kinds = {device.kind for device in protection.devices}
    for kind, (meaning, marker, colour) in _STYLES.items():
        if kind in kinds:
            drawing.explain(meaning, marker=marker, color=colour, markeredgecolor="0.2")


def draw_devices(view: NetworkView, protection: Protection) -> None:
    """Each on its link, near its node. A tie, which is open at both ends, is in the middle."""
    places: dict[Kind, list[Place]] = {kind: [] for kind in _STYLES}
    for edge, node, kind in protection.devices:
        if edge in view.curves:
            at_start = node == protection.problem.ends[edge][0]
            share = 0.5 if kind == "tie" else _FROM_ITS_NODE if at_start else 1 - _FROM_ITS_NODE
            places[kind].append(_along(view.curves[edge], share))
    for kind, (_, marker, colour) in _STYLES.items():
        if places[kind]:
            xs, ys = zip(*places[kind], strict=True)
            style: dict[str, Any] = {"marker": marker, "color": colour, "edgecolors": "0.2"}
            width = 0.8 if view.small else 0.2
            view.ax.scatter(xs, ys, _AREA * view.node_area, linewidths=width, zorder=2.5, **style)


def segment_colours(protection: Protection) -> dict[int, str]:
    """For each edge by its number. Segments that meet at a node differ, while colours last."""
    segments = protection.segments
    meeting: nx.Graph[int] = nx.Graph()
    at_node: list[dict[int, None]] = [{} for _ in segments.of_node]
    for segment, ends in zip(segments.of_edge, protection.problem.ends, strict=True):
        meeting.add_node(segment)
        for end in ends:
            meeting.add_edges_from((segment, other) for other in at_node[end] if other != segment)
            at_node[end][segment] = None
    numbers, count = nx.greedy_color(meeting), len(_SEGMENT_COLOURS)
    return {e: _SEGMENT_COLOURS[numbers[own] % count] for e, own in enumerate(segments.of_edge)}


def _along(curve: Curve, share: float) -> Place:
    """A point of the parabola that matplotlib draws for a link."""
    (x, y), (end_x, end_y) = curve.start, curve.end
    dx, dy, aside = end_x - x, end_y - y, 2 * share * (1 - share) * curve.bow
    return x + share * dx + aside * dy, y + share * dy - aside * dx
