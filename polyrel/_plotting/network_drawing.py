"""What the pictures of a network share: its views, a title, a key and labels."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from polyrel._errors import printable
from polyrel._plotting.canvas import axes_or_new
from polyrel._plotting.close_ups import add_close_ups
from polyrel._plotting.colour_scale import highest
from polyrel._plotting.labels import Label, shortened
from polyrel._plotting.network_view import MOST_NAMED_NODES, NetworkView
from polyrel._plotting.node_positions import middle, places
from polyrel._problem.problem import Component, Graph, Node, Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each group's members first, as in the argument `groups` of any function.
DrawnGroups = Mapping[Any, tuple[Any, ...]] | None
Callout = tuple[Component, str]

SOURCE: dict[str, Any] = {"marker": "s", "color": "tab:blue"}
TERMINAL: dict[str, Any] = {"marker": "D", "color": "tab:red"}

_CHARACTERS_PER_INCH = 15  # of the axes as they are before the layout widens them


class NetworkDrawing:
    """A network on some axes, at its coordinates if it has any."""

    def __init__(self, graph: Graph, ax: Axes | None, groups: DrawnGroups) -> None:
        self._graph, self.problem = graph, Problem.from_graph(graph, None, sources=graph)
        self._members = {name: list(stated[0]) for name, stated in (groups or {}).items()}
        self.ax = axes_or_new(ax, (8, 6) if len(graph) <= MOST_NAMED_NODES else (16, 9.5))
        self._key: dict[str, dict[str, Any]] = {}

    def by_edge_number(self, values: Mapping[Component, float]) -> dict[int, float]:
        return {self.problem.edge_number(c): v for c, v in values.items() if self._is_edge(c)}

    def name(self, component: Component) -> str:
        """An edge, a node or a group, as a person reads it."""
        if self._is_edge(component):
            return self.problem.label(self.problem.edge_number(component))
        return f"{'group' if self._is_group(component) else 'node'} {component}"

    def ranking(self, values: Mapping[Component, float], top: int) -> list[Callout]:
        """A text for each of the highest. Equals share a rank."""
        ranks: dict[str, int] = {}
        texts = []
        for place, component in enumerate(highest(values, top), start=1):
            value = f"{values[component]:.3g}"
            rank = ranks.setdefault(value, place)
            texts.append((component, f"#{rank}  {self.name(component)}: {value}"))
        return texts

    def describe_highest(self, values: Mapping[Component, float], label: str) -> str:
        for first in highest(values, 1):
            value = f"{values[first]:.3g}"
            equals = sum(f"{other:.3g}" == value for other in values.values()) - 1
            more = f" and {equals} more" if equals else ""
            return f"Highest {label}: {value}, at {shortened(self.name(first))}{more}"
        return f"The {label} is {'at most ' * any(values.values())}0 everywhere"

    def explain(self, meaning: str, **style: Any) -> None:
        """Add a marker or a line, in the style of a `Line2D`, to the key below the picture."""
        self._key[meaning] = {"linestyle": "" if "marker" in style else "-", **style}

    def draw(
        self, paint: Callable[[NetworkView], None], title: str, callouts: Sequence[Callout]
    ) -> Axes:
        """Paint the whole network and its close-ups, and write a text at each of some components.

        A large network gets close-ups of those components, and their texts stand there.
        """
        ax, spots = self.ax, [self._spot(component) for component, _ in callouts]
        whole = NetworkView(self.problem, ax, places(self._graph))
        paint(whole)
        ax.margins(0.1, 0.08)
        ax.set_axis_off()
        close_ups = add_close_ups(whole, self._graph, self.problem, spots)
        for view, _ in close_ups:
            paint(view)
        if close_ups:
            self.explain("links that leave a close-up", color="0.45", linestyle=":")
        self._write_title(title)
        self._write_key()
        texts = [text for _, text in callouts]
        if unplaced := [shortened(texts[n]) for n, spot in enumerate(spots) if not spot]:
            corner = 0.25 if close_ups else 0, 0
            ax.text(*corner, "\n".join(unplaced), transform=ax.transAxes, size=8, parse_math=False)

        figure = ax.get_figure(root=True)
        assert figure is not None
        figure.draw_without_rendering()
        in_close_ups = {number for _, own in close_ups for number in own}
        others = [n for n, spot in enumerate(spots) if spot and n not in in_close_ups]
        for view, own in (*close_ups, (whole, others)):
            labels = [Label(texts[n], middle([view.at[node] for node in spots[n]])) for n in own]
            view.write(labels, lambda node: str(self._graph.nodes[node].get("label", node)))
        return ax

    def _write_title(self, title: str) -> None:
        width = int(_CHARACTERS_PER_INCH * self.ax.get_window_extent().width / self.ax.figure.dpi)
        lines = [textwrap.fill(printable(line), width, max_lines=3) for line in title.split("\n")]
        self.ax.set_title("\n".join(lines), fontsize=10, parse_math=False)

    def _write_key(self) -> None:
        from matplotlib.lines import Line2D

        if self._key:
            handles = [Line2D([], [], **style) for style in self._key.values()]
            place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
            columns = 2 if len(handles) > 4 and len(self._graph) <= MOST_NAMED_NODES else 4
            self.ax.legend(handles, self._key, ncols=columns, fontsize=8, frameon=False, **place)

    def _is_edge(self, component: Component) -> bool:
        named = component in self._members or self.problem.has_node(component)
        return isinstance(component, tuple) and not named

    def _is_group(self, component: Component) -> bool:
        return component in self._members or not self.problem.has_node(component)

    def _spot(self, component: Component) -> tuple[Node, ...]:
        """A node, or an edge's ends. A group stands at its first member, if that is known."""
        if members := self._members.get(component):
            component = members[0]
        if self.problem.has_node(component):
            return (component,)
        return tuple(component[:2]) if self.problem.has_edge(component) else ()


def mark(view: NetworkView, nodes: Iterable[Node], style: Mapping[str, Any], size: float) -> None:
    """Draw some nodes as a `SOURCE` or as a `TERMINAL`."""
    view.draw_nodes(nodes, lambda _: style["color"], lambda _: size, marker=style["marker"])
