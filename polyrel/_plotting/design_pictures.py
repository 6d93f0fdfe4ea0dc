"""A map of the links to build, and the curve of the best loss at each budget."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from polyrel._design.design import Design
from polyrel._design.prospect import keyed
from polyrel._errors import InputError, counted, quoted
from polyrel._plotting.canvas import axes_or_new, on_an_axis
from polyrel._plotting.labels import Curve
from polyrel._plotting.network_drawing import SOURCE, TERMINAL, NetworkDrawing, mark
from polyrel._plotting.network_view import NetworkView
from polyrel._polynomial.display import write_terminating
from polyrel._problem.problem import Edge, Graph, new_graph, require_graph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CHOSEN, _KEPT, _REPLACED, _PASSED_OVER = "tab:green", "0.55", "tab:red", "tab:orange"
_MOST_LABELS = 10
_MOST_PASSED_OVER = 60  # more would hide the network


def plot_design(
    G: Graph, design: Design, ax: Axes | None = None, *, title: str = "What to build?"
) -> Axes:
    """Draw the result of `best_links`: the network, with the chosen links in green.

    The first ten are labelled with their shares of the gain. If there are few candidates, the
    others are drawn too, as dotted lines. The other arguments are those of `plot_importance`.
    """
    require_graph(G)
    _require_design(design)
    problem, demand = design._problem, design._planner.choices.whole.demand
    if set(problem.nodes) != set(G):
        raise InputError("this design was found for another network")
    candidates, shares = design._candidates, design.shares()
    planned = new_graph(directed=G.is_directed(), multigraph=True)
    planned.graph.update(G.graph)
    planned.add_nodes_from(G.nodes(data=True))
    planned.add_edges_from(G.edges)
    new: dict[int, Edge] = {}
    moved: list[Edge] = []
    for position in shares:
        u, v, old = candidates[position].u, candidates[position].v, candidates[position].replaces
        if old and {u, v} == set(old[:2]):
            new[position] = keyed(old)
        else:
            new[position] = u, v, planned.add_edge(u, v)
            moved += [keyed(old)] if old else []
    drawing = NetworkDrawing(planned, ax, None)
    built, gone = ({*map(drawing.problem.edge_number, each)} for each in (new.values(), moved))
    others = [
        each for n, each in enumerate(candidates) if n not in new and not G.has_edge(*each[:2])
    ]
    others = others if len(others) <= _MOST_PASSED_OVER else []
    some = demand is None and len(problem.terminals) < len(problem.nodes)
    terminals = [problem.nodes[node] for node in problem.terminals if some]
    fed = demand is not None or problem.directed or len(problem.sources) > 1
    sources = [problem.nodes[node] for node in problem.sources if fed]

    def paint(view: NetworkView) -> None:
        width = 1.2 if view.small else 0.5
        lines = (
            Curve(view.at[u], view.at[v], 0) for u, v, *_ in others if {u, v} <= view.at.keys()
        )
        view.draw_lines(lines, colors=_PASSED_OVER, linewidths=width, linestyles=":")
        for numbers, colour, factor in (
            (view.curves.keys() - built - gone, _KEPT, 1),
            (gone, _REPLACED, 1),
            (built, _CHOSEN, 3),
        ):
            shown = sorted(numbers & view.curves.keys())
            view.draw_these(shown, [colour] * len(shown), [factor * width] * len(shown))
        view.draw_nodes(G, lambda _: "white")
        mark(view, terminals, TERMINAL, 1.3)
        mark(view, sources, SOURCE, 1.3)

    for shown, meaning, style in (
        (built, "to build (share of the gain)", {"color": _CHOSEN, "lw": 3}),
        (gone, "replaced", {"color": _REPLACED}),
        (others, "not chosen", {"color": _PASSED_OVER, "linestyle": ":"}),
        (sources, "source", SOURCE),
        (terminals, "terminal", TERMINAL),
    ):
        if shown:
            drawing.explain(meaning, **style)
    labels = [
        (new[n], f"{candidates[n].label(G.is_directed())}: {shares[n]:.1%}")
        for n in list(shares)[:_MOST_LABELS]
    ]
    return drawing.draw(paint, f"{title}\n{_in_brief(design)}", labels)


def plot_budgets(
    designs: Design | Iterable[Design],
    ax: Axes | None = None,
    *,
    title: str = "The best loss at each budget",
) -> Axes:
    """Draw the result of `Design.curve`, or that of one design, as steps.

    Where a choice is not proved optimal, a bar reaches down to its `least_loss`.
    """
    steps = designs.curve() if isinstance(designs, Design) else designs
    steps = list(steps) if isinstance(steps, Iterable) else []
    _require_design(
        next(
            (each for each in steps if not isinstance(each, Design)), steps[0] if steps else designs
        )
    )
    costs = [on_an_axis(each.cost, "cost") for each in steps]
    losses = [on_an_axis(each.loss, "loss") for each in steps]
    ax = axes_or_new(ax, (6.4, 4.4))
    ax.plot(costs, losses, "o-", drawstyle="steps-post", markersize=4, label="the best found")
    if open_ones := [n for n, each in enumerate(steps) if not each.optimal]:
        at, tops = ([values[n] for n in open_ones] for values in (costs, losses))
        least = [float(steps[n].least_loss) for n in open_ones]
        ax.vlines(at, least, tops, "tab:red", label="what another choice might reach")
        ax.legend()
    if min(losses) > 0 and max(losses) > 20 * min(losses):
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
    ax.set(xlabel="budget", ylabel=steps[0]._loss_name)
    ax.set_title(title, fontsize=10, parse_math=False, wrap=True)
    ax.grid(color="0.92")
    return ax


def _require_design(design: object) -> None:
    if not isinstance(design, Design):
        raise InputError(f"expected the result of polyrel.best_links, not {quoted(design)}")


def _in_brief(design: Design) -> str:
    choice = f"{counted(len(design.chosen), 'link')} for {write_terminating(design.cost)}"
    before, after = (on_an_axis(each, "loss") for each in (design.loss_before, design.loss))
    change = f"{design._loss_name} from {before:.4g} to {after:.4g}"
    return f"{choice}: {change}; {'proved' if design.optimal else 'not proved'} best"
