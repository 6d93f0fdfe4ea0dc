"""A map of who loses supply, and of the links that cause it."""

from __future__ import annotations

from statistics import fmean
from typing import TYPE_CHECKING

from polyrel._api.supply import Supply
from polyrel._errors import InputError, quoted
from polyrel._plotting.colour_scale import ColourScale, as_floats, highest
from polyrel._plotting.device_marks import draw_devices, explain_devices, segment_colours
from polyrel._plotting.network_drawing import SOURCE, DrawnGroups, NetworkDrawing, mark
from polyrel._plotting.network_view import NetworkView
from polyrel._problem.problem import Graph
from polyrel._problem.values import whole_number
from polyrel._scenarios.scenarios import Scenarios

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINK_COLOUR = "0.55"
_LARGEST_SHOWN = 6  # times the mean demand


def plot_supply(
    G: Graph,
    supply: Supply | Scenarios,
    ax: Axes | None = None,
    *,
    title: str = "Who loses supply?",
    top: int = 4,
    groups: DrawnGroups = None,
    segments: bool = False,
) -> Axes:
    """Draw the result of `supply` or of `scenarios`: who is cut off most often, and why.

    A node's colour is its probability of being cut off, and its size shows its demand. Sources are
    squares, and a link is thicker the more it matters to the unserved demand. The `top` components
    are labelled, and as many of the worst-served nodes that have a demand. Devices are marked on
    their links, and with `segments` the links of each segment get one colour. The other arguments
    are those of `plot_importance`.
    """
    if not isinstance(supply, Supply | Scenarios) or not supply.demand:
        raise InputError(
            f"expected the result of polyrel.supply, or its scenarios, not {quoted(supply)}"
        )
    top = whole_number(top, "top", least=0)
    cut_off, demand = as_floats(supply.unreliability), as_floats(supply.demand)
    importance = as_floats(supply.importance())
    drawing = NetworkDrawing(G, ax, groups)
    if cut_off.keys() != set(G):
        raise InputError("this supply was found for another network")

    protection = supply._protection
    if segments and not protection:
        raise InputError("this supply was found without devices, so it has no segments")
    if protection and protection.problem.edges != drawing.problem.edges:
        raise InputError("this supply was found for another network")
    colours = segment_colours(protection) if protection and segments else _LINK_COLOUR
    of_links, widths = drawing.by_edge_number(importance), ColourScale(importance.values(), "Greys")
    scale = ColourScale(cut_off.values(), "YlOrRd")
    mean = fmean([amount for amount in demand.values() if amount] or [1])
    others = sorted(cut_off.keys() - set(supply.sources), key=lambda n: (cut_off[n], str(n)))

    def paint(view: NetworkView) -> None:
        view.draw_links(of_links, widths, colours)
        if protection:
            draw_devices(view, protection)
        mark(view, supply.sources, SOURCE, 1)
        view.draw_nodes(
            others,
            lambda node: scale.colour(cut_off[node]),
            lambda node: 0.7 + min(demand[node] / mean, _LARGEST_SHOWN),
        )

    scale.add_bar(drawing.ax, "probability of being cut off")
    drawing.explain("source", **SOURCE)
    drawing.explain("node, larger with its demand", marker="o", color="orange")
    drawing.explain(
        "link, thicker with the demand that its loss leaves unserved (#)", color=_LINK_COLOUR, lw=3
    )
    if protection:
        explain_devices(drawing, protection)
    lost = float(supply.mean if isinstance(supply, Scenarios) else supply.expected_unserved)
    total = sum(demand.values())
    title += f"\nExpected unserved demand: {lost:.4g} of {total:.6g}"
    customers = {node: value for node, value in cut_off.items() if demand[node]}
    worst = [(n, f"{drawing.name(n)} cut off: {cut_off[n]:.3g}") for n in highest(customers, top)]
    return drawing.draw(paint, title, [*drawing.ranking(importance, top), *worst])
