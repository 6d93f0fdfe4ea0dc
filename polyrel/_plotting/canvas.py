"""Getting Axes to draw on, and saving the figure."""

from __future__ import annotations

import importlib.util
import io
import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from polyrel._errors import InputError

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 130
_LARGEST_DRAWN = 10**200  # the margins of an axis must be floats too
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dvx+"
_MARKER_SPACING = 0.12  # of the axes' diagonal


def axes_or_new(ax: Axes | None, size: tuple[float, float]) -> Axes:
    """`ax`, or those of a new pyplot figure, so that notebooks and ``plt.show()`` find it."""
    if ax is not None:
        return ax
    _require_matplotlib()
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def marker(number: int) -> str:
    return _MARKERS[number % len(_MARKERS)]


def line_style(number: int, curves: int) -> dict[str, Any]:
    """Dashes and markers that tell one of some curves from the others in black and white."""
    if curves == 1:
        return {}
    return {
        "linestyle": _DASHES[number % len(_DASHES)],
        "marker": marker(number),
        "markersize": 4,
        "markevery": (_MARKER_SPACING * number / curves, _MARKER_SPACING),
    }


def add_legend(ax: Axes, handles: Sequence[Artist], names: Iterable[str]) -> None:
    if any(labels := list(names)):
        for text in ax.legend(handles, labels).get_texts():
            text.set_parse_math(False)


def on_an_axis(number: Any, name: str) -> float:
    """An exact number or an enclosure as a float, unless it is too large for a picture."""
    if _LARGEST_DRAWN < getattr(number, "low", number) != math.inf:
        raise InputError(f"a picture cannot show a {name} above 1e200; use a larger unit")
    return float(number)


def halo() -> list[Any]:
    """Path effects that keep a text legible where lines pass behind it."""
    from matplotlib.patheffects import withStroke

    return [withStroke(linewidth=2.5, foreground="white")]


def picture_format(path: str) -> str:
    """The format that a file's name asks for. Call this before the long work."""
    _require_matplotlib()
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: no such folder")
    return suffix


def write_picture(path: str, draw: Callable[[], Axes]) -> None:
    """Draw with no screen, and touch the file only once the picture is whole."""
    file_format = picture_format(path)
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    figure = draw().get_figure(root=True)
    assert figure is not None
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure.savefig(content, format=file_format, dpi=_DOTS_PER_INCH)
    pyplot.close(figure)
    try:
        Path(path).write_bytes(content.getvalue())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _require_matplotlib() -> None:
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("pictures need matplotlib; install it, or polyrel's extra 'plot'")
