"""A map of the unreliability over two parameters."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import gmpy2
import numpy as np

from polyrel._errors import InputError, printable, quoted
from polyrel._plotting.canvas import axes_or_new
from polyrel._problem.values import approximation
from polyrel._studies.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DIGITS = 6


def plot_map(study: Study, ax: Axes | None = None) -> Axes:
    """Draw a `study` in which two parameters vary, coloured by nines: -log10(1 - R)."""
    if not isinstance(study, Study):
        raise InputError(f"expected the result of polyrel.study, not {quoted(study)}")
    axes = [sorted({row[i] for row in study.rows}) for i in range(len(study.parameters))]
    varying = [index for index, values in enumerate(axes) if len(values) > 1]
    if len(varying) != 2:
        raise InputError(f"a map needs two parameters that vary, and this has {len(varying)}")
    x, y = varying
    found = {(row[x], row[y]): approximation(1 - row[-1], _DIGITS) for row in study.rows}
    nines = np.array(
        [
            [-float(gmpy2.log10(found[a, b])) if found[a, b] else math.nan for a in axes[x]]
            for b in axes[y]
        ]
    )
    ax = axes_or_new(ax, (6.4, 4.8))
    xs, ys = (list(map(float, axes[index])) for index in varying)
    mesh = ax.pcolormesh(xs, ys, nines, shading="nearest", rasterized=True)
    if len(np.unique(nines[np.isfinite(nines)])) > 1:
        ax.clabel(ax.contour(xs, ys, nines, colors="white", linewidths=0.8), fontsize=8)
    ax.figure.colorbar(mesh, ax=ax, label="nines: -log10(1 - R)")
    ax.set_xlabel(printable(study.parameters[x]), parse_math=False)
    ax.set_ylabel(printable(study.parameters[y]), parse_math=False)
    return ax
