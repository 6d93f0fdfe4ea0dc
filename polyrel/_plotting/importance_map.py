"""The network itself, coloured by importance."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from polyrel._errors import InputError, quoted
from polyrel._plotting.colour_scale import ColourScale, as_floats
from polyrel._plotting.network_drawing import DrawnGroups, NetworkDrawing
from polyrel._problem.problem import Component, Graph
from polyrel._problem.values import whole_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_importance(
    G: Graph,
    importances: Mapping[Component, object],
    ax: Axes | None = None,
    *,
    label: str = "importance",
    title: str = "Which components matter most?",
    top: int = 5,
    groups: DrawnGroups = None,
) -> Axes:
    """Draw the network, at its coordinates if it has any, coloured by the result of `importance`.

    The scale is logarithmic if the values span more than two decades. The `top` components are
    labelled with their ranks and values, and a line under the `title` names the highest.
    Given the question's `groups`, a group's label points to its first member.
    """
    if not isinstance(importances, Mapping):
        raise InputError(f"expected the result of polyrel.importance, not {quoted(importances)}")
    values = as_floats(importances)
    top = whole_number(top, "top", least=0)
    drawing, scale = NetworkDrawing(G, ax, groups), ColourScale(values.values(), "viridis_r")
    drawing.draw_links(values, scale)
    drawing.draw_nodes(G, c=[scale.colour(values[n]) if n in values else "white" for n in G])
    scale.add_bar(drawing.ax, label)
    title += f"\n{drawing.describe_highest(values, label)}"
    return drawing.finish(title, drawing.ranking(values, top))
