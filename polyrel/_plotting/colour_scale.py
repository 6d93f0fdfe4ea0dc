"""From a result's values to colours."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from polyrel._enclosures.enclosure import Enclosure
from polyrel._errors import InputError, printable
from polyrel._plotting.canvas import on_an_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DECADES = 6


def as_floats(values: Mapping[Any, object]) -> dict[Any, float]:
    if not all(isinstance(value, mpq | int | float | Enclosure) for value in values.values()):
        raise InputError("a picture needs numbers; give numeric probabilities")
    return {key: _as_float(value) for key, value in values.items()}


def _as_float(value: Any) -> float:
    """What may be zero is drawn as zero, or a logarithmic scale would show mere doubt."""
    is_doubtful = isinstance(value, Enclosure) and value.low <= 0 <= value.high
    return 0.0 if is_doubtful else on_an_axis(value, "figure")


def highest(values: Mapping[Any, float], count: int) -> list[Any]:
    """The keys of so many of the largest values, zeros aside."""
    return sorted((key for key in values if values[key] > 0), key=lambda key: -values[key])[:count]


class ColourScale:
    """Logarithmic, if the values span more than two decades and none is negative."""

    def __init__(self, values: Iterable[float], colours: str) -> None:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import LogNorm, Normalize

        values = list(values)
        positive, floor = [value for value in values if 0 < value < math.inf], min([0, *values])
        self._top, least = max(positive, default=1), min(positive, default=1)
        logarithmic = self._top > 100 * least and not floor
        self._bottom = max(least, self._top / 10**_MOST_DECADES) if logarithmic else floor
        norm = (LogNorm if logarithmic else Normalize)(self._bottom, self._top)
        self._mappable: Any = ScalarMappable(norm, colours)

    def share(self, value: float) -> float:
        """From 0 at the foot of the scale to 1 at its head."""
        return float(self._mappable.norm(min(max(value, self._bottom), self._top)))

    def colour(self, value: float) -> Any:
        return self._mappable.cmap(self.share(value))

    def add_bar(self, ax: Axes, label: str) -> None:
        bar = ax.figure.colorbar(self._mappable, ax=ax, shrink=0.7, aspect=30, pad=0.02)
        bar.set_label(printable(label), parse_math=False)
