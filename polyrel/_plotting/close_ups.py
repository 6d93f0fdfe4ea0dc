"""Close-ups of the places that matter, in two columns beside a large network.

Each is laid out afresh, since a mere magnification would be as tangled as the whole.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from polyrel._plotting.labels import Curve
from polyrel._plotting.network_view import NetworkView
from polyrel._plotting.node_positions import middle, spread_out
from polyrel._problem.coordinates import Place
from polyrel._problem.problem import Graph, Node, Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_INCHES = 9  # of the axes, below which a close-up could not be read
_MOST_CLOSE_UPS = 8
_MOST_NODES = 12
_MOST_SPOTS = 3  # in one close-up
_WIDTH, _GREATEST_HEIGHT, _GAP = 0.22, 0.36, 0.015  # shares of the axes
_STUB_LENGTH = 0.45  # of a link
_FRAME = "0.25"


class CloseUp(NamedTuple):
    view: NetworkView
    spots: list[int]  # positions among those asked for


def add_close_ups(
    whole: NetworkView, graph: Graph, problem: Problem, spots: Sequence[Sequence[Node]]
) -> list[CloseUp]:
    """For as many of the spots as there is room for. A spot is a node, or the ends of a link."""
    ax = whole.ax
    if whole.small or ax.get_window_extent().width < _LEAST_INCHES * ax.figure.dpi:
        return []
    plain: Graph = nx.Graph(graph.to_undirected(as_view=True))
    shared = _shared_surroundings(plain, spots)
    centres = [middle([whole.at[node] for node in spots[own[0]]]) for _, own in shared]
    if shared:
        _make_room(ax)
    close_ups = []
    for number, panel in _panels(ax, centres):
        nodes, own = shared[number]
        around: Graph = nx.Graph()
        around.add_nodes_from(nodes)
        around.add_edges_from((u, v) for u, v in plain.edges(nodes) if v in around)
        view = NetworkView(problem, panel, spread_out(around))
        leaving = [node for node in nodes if len(plain[node]) > len(around[node])]
        stubs = [_stub(node, around, view.at) for node in leaving]
        view.draw_lines(stubs, colors="0.45", linewidths=1, linestyles=":")
        close_ups.append(CloseUp(view, own))
    return close_ups


def _shared_surroundings(
    graph: Graph, spots: Sequence[Sequence[Node]]
) -> list[tuple[list[Node], list[int]]]:
    """The nodes of each close-up, and its spots. Spots that touch have one between them."""
    together: list[list[int]] = []
    for number, spot in enumerate(spots):
        near = set(spot).union(*(graph[node] for node in spot))
        fitting = (own for own in together if len(own) < _MOST_SPOTS and near & {*spots[own[0]]})
        if own := next(fitting, None):
            own.append(number)
        elif spot and len(together) < _MOST_CLOSE_UPS:
            together.append([number])
    return [(_nearest(graph, [n for each in own for n in spots[each]]), own) for own in together]


def _nearest(graph: Graph, nodes: list[Node]) -> list[Node]:
    """These nodes, and then one neighbour of each in turn, so that no hub takes all the room."""
    found = dict.fromkeys(nodes)
    turns: list[Iterator[Node]] = [iter(graph[node]) for node in found]
    for neighbours in turns:  # grows as the turns go round
        for node in islice((node for node in neighbours if node not in found), 1):
            found[node] = None
            turns += [neighbours, iter(graph[node])]
        if len(found) >= _MOST_NODES:
            break
    return list(found)


def _make_room(ax: Axes) -> None:
    """Narrow the network to the space between the columns."""
    ax.margins(0.02)
    left, right = ax.get_xlim()
    margin = (right - left) * _WIDTH / (1 - 2 * _WIDTH)
    ax.set_xlim(left - margin, right + margin)


def _panels(ax: Axes, centres: list[Place]) -> Iterator[tuple[int, Axes]]:
    """An empty panel for each place, on its side and at about its height, with a line to it."""
    by_x = sorted(range(len(centres)), key=lambda number: centres[number])
    half = (len(by_x) + 1) // 2
    height = min(_GREATEST_HEIGHT, 1 / max(half, 1))
    for column, left, inner in ((by_x[:half], 0, _WIDTH), (by_x[half:], 1 - _WIDTH, 1 - _WIDTH)):
        column.sort(key=lambda number: centres[number][1])
        for row, number in enumerate(column):
            level = 0.5 + (row - (len(column) - 1) / 2) * height
            panel = ax.inset_axes((left, level - (height - _GAP) / 2, _WIDTH, height - _GAP))
            panel.set(xticks=[], yticks=[], in_layout=False)
            panel.spines[:].set_color(_FRAME)
            panel.margins(0.14, 0.18)
            line = {"arrowstyle": "-", "color": _FRAME, "lw": 0.8, "shrinkA": 0, "shrinkB": 8}
            ax.annotate(
                "", centres[number], (inner, level), textcoords=ax.transAxes, arrowprops=line
            ).set(zorder=5, in_layout=False)
            ax.plot(*centres[number], "o", ms=16, mfc="none", mec="black", mew=1.3, zorder=5)
            yield number, panel


def _stub(node: Node, graph: Graph, at: Mapping[Node, Place]) -> Curve:
    """A short line for the links that leave the close-up, in the widest gap between the others."""
    own = complex(*at[node])
    angles = sorted(cmath.phase(complex(*at[other]) - own) for other in graph[node]) or [0]
    gaps = pairwise([*angles, angles[0] + math.tau])
    end = own + cmath.rect(_STUB_LENGTH, sum(max(gaps, key=lambda gap: gap[1] - gap[0])) / 2)
    return Curve(at[node], (end.real, end.imag))
