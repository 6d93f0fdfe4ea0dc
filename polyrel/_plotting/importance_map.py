"""The network itself, coloured by importance."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from polyrel._errors import InputError, quoted
from polyrel._plotting.colour_scale import ColourScale, as_floats
from polyrel._plotting.network_drawing import SOURCE, TERMINAL, DrawnGroups, NetworkDrawing, mark
from polyrel._plotting.network_view import NetworkView
from polyrel._problem.problem import Component, Graph, Node, Problem
from polyrel._problem.values import whole_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKED_AREA = 70  # square points, for a terminal or a source among few
_MOST_MARKED_LARGE = 12


def plot_importance(
    G: Graph,
    importances: Mapping[Component, object],
    ax: Axes | None = None,
    *,
    label: str = "importance",
    title: str = "Which components matter most?",
    top: int = 5,
    groups: DrawnGroups = None,
    terminals: Iterable[Node] | None = None,
    sources: Iterable[Node] | None = None,
) -> Axes:
    """Draw the network, at its coordinates if it has any, coloured by the result of `importance`.

    The scale is logarithmic if the values span more than two decades. The `top` components are
    labelled with their ranks and values, and a line under the `title` names the highest. A large
    network gets close-ups of them. The question's `terminals` and `sources` are marked, and given
    its `groups`, a group's label points to its first member.
    """
    if not isinstance(importances, Mapping):
        raise InputError(f"expected the result of polyrel.importance, not {quoted(importances)}")
    values = as_floats(importances)
    top = whole_number(top, "top", least=0)
    asked = Problem.from_graph(G, terminals, G if sources is None else sources)
    marked = {
        role: (style, [asked.nodes[number] for number in numbers])
        for role, style, given, numbers in (
            ("terminal", TERMINAL, terminals, asked.terminals),
            ("source", SOURCE, sources, asked.sources),
        )
        if given is not None and len(numbers) < len(G)
    }
    drawing, scale = NetworkDrawing(G, ax, groups), ColourScale(values.values(), "viridis_r")
    of_links = drawing.by_edge_number(values)

    def paint(view: NetworkView) -> None:
        view.draw_links(of_links, scale)
        for style, nodes in marked.values():
            large = view.small or len(nodes) <= _MOST_MARKED_LARGE
            mark(view, nodes, style, max(3, _MARKED_AREA / view.node_area if large else 0))
        view.draw_nodes(G, lambda node: scale.colour(values[node]) if node in values else "white")

    for role, (style, _) in marked.items():
        drawing.explain(role, **style)
    scale.add_bar(drawing.ax, label)
    title += f"\n{drawing.describe_highest(values, label)}"
    return drawing.draw(paint, title, drawing.ranking(values, top))
