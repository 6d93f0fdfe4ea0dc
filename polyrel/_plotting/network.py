"""The network itself, coloured by importance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from gmpy2 import mpq

from polyrel._errors import InputError, printable, quoted
from polyrel._plotting.canvas import axes_or_new, halo
from polyrel._plotting.places import places
from polyrel._problem.problem import Component, Graph, Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Normalize

_MOST_LABELS = 60
_MOST_DECADES = 6


def plot_importance(
    G: Graph,
    importances: Mapping[Component, object],
    ax: Axes | None = None,
    *,
    label: str = "importance",
) -> Axes:
    """Draw the network, at its coordinates if it has any, coloured by the result of `importance`.

    The scale is logarithmic if the values span more than two decades.
    """
    problem = Problem.from_graph(G, None, sources=G)
    if not isinstance(importances, Mapping):
        raise InputError(f"expected the result of polyrel.importance, not {quoted(importances)}")
    if not all(isinstance(value, mpq | int | float) for value in importances.values()):
        raise InputError("a picture needs numbers for importances; give numeric probabilities")
    values = {component: float(value) for component, value in importances.items()}  # type: ignore[arg-type]
    ax = axes_or_new(ax, (7.2, 5.4))
    from matplotlib.cm import ScalarMappable
    from matplotlib.patches import FancyArrowPatch

    scale = _scale([value for value in values.values() if value < float("inf")])
    colours, at = ScalarMappable(scale, "viridis_r"), places(G)
    edges = {problem.edge_number(c): v for c, v in values.items() if not problem.has_node(c)}
    drawn: Counter[frozenset[int]] = Counter()
    for number in sorted(range(len(problem.edges)), key=lambda number: edges.get(number, 0)):
        u, v = problem.ends[number]
        share = _share(scale, edges.get(number, 0))
        earlier = drawn[frozenset((u, v))]
        drawn[frozenset((u, v))] += 1
        bow = 0.2 * ((earlier + 1) // 2) * (-1) ** (earlier + (u < v))  # parallel links fan out
        link = FancyArrowPatch(
            at[problem.nodes[u]],
            at[problem.nodes[v]],
            arrowstyle="->" if problem.directed else "-",
            connectionstyle=f"arc3,rad={bow}",
            mutation_scale=14,
            color=colours.cmap(share),
            linewidth=1.2 + 2.8 * share,
        )
        ax.add_artist(link)
    fills = [colours.cmap(_share(scale, values[n])) if n in values else "white" for n in at]
    xs, ys = zip(*at.values(), strict=True)
    ax.scatter(xs, ys, s=36 if len(at) <= _MOST_LABELS else 8, c=fills, edgecolors="0.2", zorder=3)
    for node in at if len(at) <= _MOST_LABELS else ():
        text = printable(str(G.nodes[node].get("label", node)))
        ax.annotate(
            text,
            at[node],
            (4, 4),
            textcoords="offset points",
            fontsize=8,
            parse_math=False,
            path_effects=halo(),
        )
    ax.margins(0.14, 0.06)
    ax.set_axis_off()
    ax.figure.colorbar(colours, ax=ax, shrink=0.7).set_label(printable(label), parse_math=False)
    return ax


def _scale(values: list[float]) -> Normalize:
    from matplotlib.colors import LogNorm, Normalize

    top = max(values, default=0) or 1
    least = min((value for value in values if value > 0), default=top)
    if top > 100 * least:
        return LogNorm(max(least, top / 10**_MOST_DECADES), top)
    return Normalize(0, top)


def _share(scale: Normalize, value: float) -> float:
    return float(scale(min(max(value, scale.vmin or 0), scale.vmax or 1)))
