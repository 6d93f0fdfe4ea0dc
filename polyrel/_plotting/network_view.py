"""Some nodes of a network, and the links among them, on one Axes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from polyrel._plotting.labels import Curve, Label, write_labels
from polyrel._problem.coordinates import Place
from polyrel._problem.problem import Node, Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from polyrel._plotting.colour_scale import ColourScale

MOST_NAMED_NODES = 60

_MOST_CURVED_LINKS = 500  # beyond this, a patch for each takes long and shows nothing more
_MOST_ARROWS = 2000
_BOW = 0.2


class NetworkView:
    """The whole network, or a close-up. What lies outside it is not drawn.

    `at` has the place of each node in view, and `curves` the course of each edge, by its number.
    """

    def __init__(self, problem: Problem, ax: Axes, at: Mapping[Node, Place]) -> None:
        self.ax, self.at, self._directed = ax, at, problem.directed
        self.small = len(at) <= MOST_NAMED_NODES
        self.node_area = 36 if self.small else max(3, min(16, 8000 / len(at)))
        shown = {n: (u, v) for n, (u, v, *_) in enumerate(problem.edges) if u in at and v in at}
        self._curved = len(shown) <= (_MOST_ARROWS if problem.directed else _MOST_CURVED_LINKS)
        self.curves: dict[int, Curve] = {}
        self._other_lines: list[Curve] = []
        drawn: Counter[frozenset[Node]] = Counter()
        for number, (u, v) in shown.items():
            earlier = drawn[frozenset((u, v))] if self._curved else 0
            drawn[frozenset((u, v))] += 1
            tail, head = problem.ends[number]
            bow = _BOW * ((earlier + 1) // 2) * (-1) ** (earlier + (tail < head))
            self.curves[number] = Curve(at[u], at[v], bow)  # parallel links fan out

    def draw_links(
        self, values: Mapping[int, float], scale: ColourScale, colour: Any = None
    ) -> None:
        """Thicker with the values of their numbers.

        The `colour` is one for all, or one for each number. Left out, the scale's are used.
        """
        numbers = sorted(self.curves, key=lambda number: values.get(number, 0))
        shares = [scale.share(values.get(number, 0)) for number in numbers]
        given = colour if isinstance(colour, Mapping) else dict.fromkeys(numbers, colour)
        colours = [given[number] or scale.colour(values.get(number, 0)) for number in numbers]
        widths = [1.2 + 2.8 * s if self.small else 0.4 + 1.6 * s**2 for s in shares]
        self.draw_these(numbers, colours, widths)

    def draw_these(self, numbers: list[int], colours: list[Any], widths: list[float]) -> None:
        """Some of the links in view, each in its colour and width."""
        curves = [self.curves[number] for number in numbers]
        if not self._curved:
            self._draw_straight(curves, colors=colours, linewidths=widths)
            return
        from matplotlib.patches import FancyArrowPatch

        for curve, own_colour, width in zip(curves, colours, widths, strict=True):
            link = FancyArrowPatch(
                curve.start,
                curve.end,
                arrowstyle="->" if self._directed else "-",
                connectionstyle=f"arc3,rad={curve.bow}",
                mutation_scale=14 if self.small else 7,
                color=own_colour,
                linewidth=width,
            )
            self.ax.add_artist(link).set_in_layout(False)

    def draw_lines(self, lines: Iterable[Curve], **style: Any) -> None:
        """Straight lines that are no edges of the network, and that labels avoid all the same."""
        lines = list(lines)
        self._other_lines += lines
        self._draw_straight(lines, **style)

    def draw_nodes(
        self,
        nodes: Iterable[Node],
        colour: Callable[[Node], Any],
        size: Callable[[Node], float] = lambda node: 1,
        **style: Any,
    ) -> None:
        """A node of size 1 has the usual area."""
        shown = [node for node in nodes if node in self.at]
        xs, ys = ([self.at[node][axis] for node in shown] for axis in (0, 1))
        style = {"edgecolors": "0.2", "linewidths": 1 if self.small else 0.3, "zorder": 3} | style
        areas = [self.node_area * size(node) for node in shown]
        self.ax.scatter(xs, ys, areas, color=list(map(colour, shown)), **style)

    def write(self, callouts: Iterable[Label], name: Callable[[Node], str]) -> None:
        """The callouts, and the names of a few nodes. Call this once the figure is laid out."""
        names = [Label(name(node), at) for node, at in (self.at.items() if self.small else ())]
        lines = [*self.curves.values(), *self._other_lines]
        write_labels(self.ax, callouts, names, self.at.values(), lines)

    def _draw_straight(self, lines: list[Curve], **style: Any) -> None:
        from matplotlib.collections import LineCollection

        self.ax.add_collection(LineCollection([line[:2] for line in lines], **style))
