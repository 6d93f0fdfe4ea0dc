"""Pictures of polynomials. Each point is exact until it is drawn: floats cancel to noise."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import TYPE_CHECKING, TypeAlias

from gmpy2 import mpq

from polyrel._errors import InputError, printable, quoted
from polyrel._plotting.canvas import add_legend, axes_or_new, halo, line_style, marker
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._problem.values import Probability, probability

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Networks: TypeAlias = (
    ReliabilityPolynomial | Iterable[ReliabilityPolynomial] | Mapping[str, ReliabilityPolynomial]
)

_SIZE = (6.4, 4.4)
_STEPS = 400
_STEPS_PER_DECADE = 12
_CROSSING_DIGITS = 6
_MOST_DECADES = 305
_LEAST_FLOOR = mpq(1, 10**300)


def plot_reliability(networks: Networks, ax: Axes | None = None) -> Axes:
    """Draw R(p) for a polynomial, a list of them, or a mapping from names, and mark crossings."""
    named, ax = _named(networks), axes_or_new(ax, _SIZE)
    grid = [mpq(step, _STEPS) for step in range(_STEPS + 1)]
    lines = [
        ax.plot(_floats(grid), _floats(map(R, grid)), **line_style(number, len(named)))[0]
        for number, R in enumerate(named.values())
    ]
    for first, second in combinations(named.values(), 2):
        for crossing in first.compare(second, digits=_CROSSING_DIGITS).crossings:
            place = float(crossing), float(first(crossing.low))
            ax.plot(*place, "o", color="black", markerfacecolor="white")
            left = place[0] > 0.8
            ax.annotate(
                f"p = {place[0]:.4g}",
                place,
                (-8, 4) if left else (8, -10),
                textcoords="offset points",
                ha="right" if left else "left",
                path_effects=halo(),
            )
    ax.set(xlim=(0, 1), xlabel="p, the probability that a component works", ylabel="reliability")
    ax.grid(color="0.92")
    add_legend(ax, lines, named)
    return ax


def plot_unreliability(
    networks: Networks, ax: Axes | None = None, *, floor: Probability = 1e-30
) -> Axes:
    """Draw 1 - R against 1 - p on logarithmic axes, until every curve has come down to `floor`."""
    named, lowest = _named(networks), probability(floor)
    if not (isinstance(lowest, mpq) and _LEAST_FLOOR <= lowest < 1):
        raise InputError(f"the floor must be a number from 1e-300 up to 1, not {quoted(floor)}")
    ax = axes_or_new(ax, _SIZE)
    falling = [R.unreliability for R in named.values() if R.degree]
    decades = 1
    while decades < _MOST_DECADES and any(Q(1 - mpq(1, 10**decades)) > lowest for Q in falling):
        decades += 1
    steps = range(decades * _STEPS_PER_DECADE + 1)
    grid = [mpq(f"{10 ** (-step / _STEPS_PER_DECADE):.2e}") for step in steps]
    lines = [
        ax.plot(
            _floats(grid),
            [float(R.unreliability(1 - q)) or math.nan for q in grid],
            **line_style(number, len(named)),
        )[0]
        for number, R in enumerate(named.values())
    ]
    ax.set(xlim=(10.0**-decades, 1), ylim=(float(lowest), 1))
    ax.set(xscale="log", yscale="log", ylabel="unreliability")
    ax.set_xlabel("q, the probability that a component fails")
    ax.grid(color="0.92")
    add_legend(ax, lines, named)
    return ax


def plot_roots(networks: Networks, ax: Axes | None = None) -> Axes:
    """Draw the certified complex roots in p, with the circle of radius 1 about p = 1."""
    named, ax = _named(networks), axes_or_new(ax, (5.6, 5.2))
    from matplotlib.patches import Circle

    marks = []
    for number, polynomial in enumerate(named.values()):
        roots = [complex(root) for root in polynomial.roots()]
        marks += ax.plot(
            [z.real for z in roots], [z.imag for z in roots], marker(number), markersize=3.5
        )
    ax.add_patch(Circle((1, 0), 1, fill=False, color="0.6", linestyle="--"))
    ax.autoscale_view()
    ax.set(aspect="equal", xlabel="real part of p", ylabel="imaginary part of p")
    ax.grid(color="0.92")
    add_legend(ax, marks, named)
    return ax


def _named(networks: Networks) -> dict[str, ReliabilityPolynomial]:
    if isinstance(networks, Mapping):
        named = {printable(str(name)): polynomial for name, polynomial in networks.items()}
    elif isinstance(networks, Iterable):
        named = {f"network {number}": R for number, R in enumerate(networks, start=1)}
    else:
        named = {"": networks}
    if not named or not all(isinstance(R, ReliabilityPolynomial) for R in named.values()):
        raise InputError(f"expected one or more reliability polynomials, not {quoted(networks)}")
    return named


def _floats(numbers: Iterable[mpq]) -> list[float]:
    return list(map(float, numbers))
