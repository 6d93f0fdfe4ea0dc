"""What the pictures of a network share: its links, a title and labels."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from polyrel._errors import printable
from polyrel._plotting.canvas import axes_or_new
from polyrel._plotting.colour_scale import ColourScale, highest
from polyrel._plotting.labels import Label, shortened, write_labels
from polyrel._plotting.node_positions import Place, places
from polyrel._problem.problem import Component, Graph, Node, Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each group's members first, as in the argument `groups` of any function.
DrawnGroups = Mapping[Any, tuple[Any, ...]] | None

_MOST_NAMED_NODES = 60
_MOST_CURVED_LINKS = 500  # beyond this, a patch for each takes long and shows nothing more
_CHARACTERS_PER_INCH = 15  # of the axes as they are before the layout widens them


class NetworkDrawing:
    """A network on some axes, at its coordinates if it has any."""

    def __init__(self, graph: Graph, ax: Axes | None, groups: DrawnGroups) -> None:
        self._graph, self.problem = graph, Problem.from_graph(graph, None, sources=graph)
        self._members = {name: list(stated[0]) for name, stated in (groups or {}).items()}
        self._small = len(graph) <= _MOST_NAMED_NODES
        self.ax = axes_or_new(ax, (8, 6) if self._small else (11, 8.5))
        self.at = places(graph)
        self.node_area = 36 if self._small else max(3, min(16, 8000 / len(graph)))

    def draw_links(
        self, values: Mapping[Component, float], scale: ColourScale, colour: Any = None
    ) -> None:
        """Thicker with their values, and in the scale's colours unless one is given."""
        problem = self.problem
        own = {problem.edge_number(c): v for c, v in values.items() if self._is_edge(c)}
        numbers = sorted(range(len(problem.edges)), key=lambda number: own.get(number, 0))
        shares = [scale.share(own.get(number, 0)) for number in numbers]
        colours = [colour or scale.colour(own.get(number, 0)) for number in numbers]
        widths = [1.2 + 2.8 * s if self._small else 0.5 + 2.5 * s**2 for s in shares]
        if len(numbers) <= _MOST_CURVED_LINKS or problem.directed:
            self._draw_curved(numbers, colours, widths)
        else:
            from matplotlib.collections import LineCollection

            lines = [[self.at[end] for end in problem.edges[number][:2]] for number in numbers]
            self.ax.add_collection(LineCollection(lines, colors=colours, linewidths=widths))

    def draw_nodes(self, nodes: Collection[Node], **style: Any) -> Any:
        xs, ys = ([self.at[node][axis] for node in nodes] for axis in (0, 1))
        outline = {"edgecolors": "0.2", "linewidths": 1 if self._small else 0.3, "zorder": 3}
        style = {"s": self.node_area} | outline | style
        return self.ax.scatter(xs, ys, **style)

    def name(self, component: Component) -> str:
        """An edge, a node or a group, as a person reads it."""
        if self._is_edge(component):
            return self.problem.label(self.problem.edge_number(component))
        return f"{'group' if self._is_group(component) else 'node'} {component}"

    def ranking(self, values: Mapping[Component, float], top: int) -> list[tuple[Component, str]]:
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
        return f"The {label} is 0 everywhere"

    def finish(self, title: str, callouts: Iterable[tuple[Component, str]]) -> Axes:
        """Write the title, a text at each of some components, and a small network's names."""
        ax, texts = self.ax, [(self._place(component), text) for component, text in callouts]
        ax.margins(0.1, 0.08)
        ax.set_axis_off()
        width = int(_CHARACTERS_PER_INCH * ax.get_window_extent().width / ax.figure.dpi)
        lines = [textwrap.fill(printable(line), width, max_lines=3) for line in title.split("\n")]
        ax.set_title("\n".join(lines), fontsize=10, parse_math=False)
        if unplaced := [shortened(text) for place, text in texts if place is None]:
            ax.text(0, 0, "\n".join(unplaced), transform=ax.transAxes, size=8, parse_math=False)
        names = [
            Label(str(self._graph.nodes[node].get("label", node)), place)
            for node, place in (self.at.items() if self._small else ())
        ]
        write_labels(ax, [Label(text, at) for at, text in texts if at], names, self.at.values())
        return ax

    def _draw_curved(self, numbers: list[int], colours: list[Any], widths: list[float]) -> None:
        from matplotlib.patches import FancyArrowPatch

        drawn: Counter[frozenset[int]] = Counter()
        for number, colour, width in zip(numbers, colours, widths, strict=True):
            u, v = self.problem.ends[number]
            earlier = drawn[frozenset((u, v))]
            drawn[frozenset((u, v))] += 1
            bow = 0.2 * ((earlier + 1) // 2) * (-1) ** (earlier + (u < v))  # parallel links fan out
            link = FancyArrowPatch(
                self.at[self.problem.nodes[u]],
                self.at[self.problem.nodes[v]],
                arrowstyle="->" if self.problem.directed else "-",
                connectionstyle=f"arc3,rad={bow}",
                mutation_scale=14,
                color=colour,
                linewidth=width,
            )
            self.ax.add_artist(link).set_in_layout(False)

    def _is_edge(self, component: Component) -> bool:
        named = component in self._members or self.problem.has_node(component)
        return isinstance(component, tuple) and not named

    def _is_group(self, component: Component) -> bool:
        return component in self._members or not self.problem.has_node(component)

    def _place(self, component: Component) -> Place | None:
        """A group stands at its first member, if that is known."""
        if members := self._members.get(component):
            component = members[0]
        if self.problem.has_node(component):
            return self.at[component]
        if not self.problem.has_edge(component):
            return None
        (x, y), (other_x, other_y) = (self.at[end] for end in component[:2])
        return (x + other_x) / 2, (y + other_y) / 2
