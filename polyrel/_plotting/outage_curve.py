"""The tail of the sizes of outages, on logarithmic axes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from polyrel._api.outage_sizes import Size, SizeTable, read_amounts
from polyrel._api.supply import Supply
from polyrel._enclosures.figures import is_formula
from polyrel._errors import InputError, quoted
from polyrel._plotting.canvas import axes_or_new, on_an_axis
from polyrel._problem.values import Probability

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_outages(
    supply: Supply,
    ax: Axes | None = None,
    *,
    of: Size = "demand",
    amounts: Iterable[Probability] | None = None,
) -> Axes:
    """Draw how often a year an outage reaches each size or, without mean times, how likely it is.

    Both axes are logarithmic, so a size that is never reached has no point. Left out, the `amounts`
    are round sizes such as 10, 20 and 50. `of` is as in `Supply.outage_at_least`.
    """
    if not isinstance(supply, Supply):
        raise InputError(f"expected the result of polyrel.supply, not {quoted(supply)}")
    sizes = None if amounts is None else read_amounts(amounts)
    return draw_outages(supply._outage_sizes(of).table(sizes), of, ax)


def draw_outages(table: SizeTable, of: Size, ax: Axes | None = None) -> Axes:
    figures = table.frequencies or table.probabilities
    if any(map(is_formula, figures)):
        raise InputError("a picture needs a number for every probability")
    points = sorted(
        (on_an_axis(size, "size"), float(figure))
        for size, figure in zip(table.sizes, figures, strict=True)
    )
    points = [(x, y) for x, y in points if x > 0 and 0 < y < math.inf]
    ax = axes_or_new(ax, (6.4, 4.4))
    ax.plot([x for x, _ in points], [y for _, y in points], "o-", markersize=4)
    ylabel = (
        "times a year that it is reached" if table.frequencies else "probability of that or more"
    )
    ax.set(xscale="log", yscale="log", xlabel=f"{of} cut off", ylabel=ylabel)
    ax.set_title("How large is an outage?", fontsize=10)
    ax.grid(color="0.92")
    return ax
