"""The curves on which a family's roots gather, drawn with the roots of one member."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import acb, acb_poly

from polyrel._enclosures.precision import working_precision
from polyrel._errors import InputError, quoted
from polyrel._families.closed_form import ClosedForm
from polyrel._plotting.canvas import add_legend
from polyrel._plotting.curves import plot_roots
from polyrel._runtime.progress import report

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS, _ROWS_ABOVE = 160, 80
_MARGIN = 0.25
_LEAST_GAP = 1e-9  # eigenvalues that are of one size everywhere mark no curve


def plot_root_limits(form: ClosedForm, n: int, ax: Axes | None = None) -> Axes:
    """Draw the roots in p of the n-th network, and the curves on which they gather as n grows.

    By the theorem of Beraha, Kahane and Weiss, those are where the two largest eigenvalues are of
    one size. They are traced on a grid, so they are a picture and no proof. A few roots may instead
    tend to single points, which are not marked.
    """
    if not isinstance(form, ClosedForm):
        raise InputError(f"expected the closed form of a chain or a ring, not {quoted(form)}")
    from matplotlib.collections import LineCollection

    by_powers = form._in_q("a picture of the roots").characteristic()
    ax = plot_roots(form._in_one_symbol(n), ax)
    (left, right), (_, top) = ax.get_xlim(), ax.get_ylim()
    columns = np.linspace(left - _MARGIN, right + _MARGIN, _COLUMNS)
    # No row lies on the real axis, since a curve may run along it.
    rows = (np.arange(_ROWS_ABOVE) + 0.5) * (top + _MARGIN) / _ROWS_ABOVE
    above = columns + 1j * rows[:, None]
    largest = _two_largest(by_powers, above)
    points, largest = (np.concatenate([each[::-1].conj(), each]) for each in (above, largest))
    curves = LineCollection(
        list(_segments(points, largest)), colors="black", linewidths=0.8, zorder=3
    )
    ax.add_collection(curves, autolim=False)
    add_legend(ax, [ax.lines[-1], curves], [f"roots for n = {n}", "their limit"])
    return ax


def _two_largest(by_powers: list[Any], points: Any) -> Any:
    """The two largest roots at each p of a monic polynomial, whose coefficients are in q."""
    order = len(by_powers)
    companions = np.tile(np.eye(order + 2, k=-1, dtype=complex), (points.shape[1], 1, 1))
    found: list[Any] = []
    # In doubles, the terms of a coefficient would cancel to noise.
    bits = max((each.numer().height_bits() + 2 * each.degree() for each in by_powers), default=0)
    with working_precision(64 + bits):
        balls = list(map(acb_poly, by_powers))
        for row in points:
            report("Tracing", len(found), len(points))
            companions[:, 0, :order] = [[-complex(c(acb(1 - p))) for c in balls] for p in row]
            roots = np.linalg.eigvals(companions)
            found.append(np.take_along_axis(roots, np.argsort(-abs(roots))[:, :2], axis=1))
    return np.array(found)


def _segments(points: Any, largest: Any) -> Iterator[list[tuple[float, float]]]:
    """Between two neighbouring points a curve passes if the two eigenvalues change places."""
    ratios = largest[..., 1] / np.where(largest[..., 0] == 0, 1, largest[..., 0])
    gaps, crossings = 1 - abs(ratios), []
    for here, there in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
        is_inverted = abs(ratios[here] * ratios[there] - 1) < abs(ratios[here] - ratios[there])
        # That alone also happens where the second and the third change places.
        first = largest[here][..., :1]
        is_overtaken = abs(largest[there] - first).argmin(axis=-1) == 1
        passes = is_inverted & is_overtaken & (np.minimum(gaps[here], gaps[there]) > _LEAST_GAP)
        share = gaps[here] / np.where(passes, gaps[here] + gaps[there], np.inf)
        crossings.append(
            np.where(passes, points[here] + share * (points[there] - points[here]), np.nan)
        )
    upright, level = crossings
    for row, column in product(range(len(upright)), range(level.shape[1])):
        sides = *upright[row, column : column + 2], *level[row : row + 2, column]
        if len(met := [z for z in sides if z == z]) > 1:
            middle = sum(met) / len(met)
            yield from ([(z.real, z.imag), (middle.real, middle.imag)] for z in met)
