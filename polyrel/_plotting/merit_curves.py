"""A sampler's figures of merit, as q falls."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from polyrel._errors import InputError, printable, quoted
from polyrel._plotting.canvas import add_legend, axes_or_new, line_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {
    "relative_error": "relative error",
    "work_normalised_variance": "relative variance times time, in seconds",
}


def plot_merit(report: Any, ax: Axes | None = None, *, figure: str | None = None) -> Axes:
    """Draw the `merit` of a report from ``check_engine(..., answers="estimate")``, against q.

    The `figure` is ``"relative_error"`` or ``"work_normalised_variance"``. Left out, both are
    drawn, one above the other, unless `ax` is given. A curve ends where the estimates become 0.
    """
    if not (merits := getattr(report, "merit", None)):
        raise InputError(
            "a picture of merit needs estimates for one network at several values of p"
        )
    if not any(0 < error < math.inf for each in merits.values() for error in each.relative_error):
        raise InputError("no estimate has a relative error that could be drawn")
    if figure not in (None, *_LABELS):
        raise InputError(f"figure is {' or '.join(_LABELS)}, not {quoted(figure)}")
    is_timed = all(each.work_normalised_variance for each in merits.values())
    if figure == "work_normalised_variance" and not is_timed:
        raise InputError("answers from a file have no times")
    drawn = {figure or "relative_error": (first := axes_or_new(ax, (6.4, 6.4)))}
    if ax is None and figure is None and is_timed:
        rows = first.figure.add_gridspec(2, 1)
        first.set_subplotspec(rows[0])
        drawn["work_normalised_variance"] = first.figure.add_subplot(rows[1], sharex=first)
    for name, own in drawn.items():
        for number, merit in enumerate(merits.values()):
            values = [value or math.nan for value in getattr(merit, name)]
            own.plot(
                merit.q,
                values,
                **{"marker": "o", **line_style(number, len(merits)), "markevery": 1},
            )
        own.set(xscale="log", yscale="log", ylabel=_LABELS[name])
        own.grid(color="0.92")
    own.set_xlabel("q, the probability that a link fails")
    add_legend(first, first.lines[-len(merits) :], map(printable, merits))
    return first
