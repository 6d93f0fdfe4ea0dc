"""Tables of results for a notebook, in which users' text stays text."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice

from polyrel._errors import printable

_MOST_ROWS = 20
_LONGEST_CELL = 200
# Without these, Jupyter would typeset whatever stands between two dollar signs in a name.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def html_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], count: int, caption: str = ""
) -> str:
    """The first of `count` rows, with a line that says how many are left out."""
    lines = [f'<table class="{_NO_MATH}">']
    if caption:
        lines.append(f'<caption style="text-align: left">{_cell(caption)}</caption>')
    if headings:
        lines.append(f"<thead>{_row('th', headings)}</thead>")
    lines += [_row("td", row) for row in islice(rows, _MOST_ROWS)]
    if count > _MOST_ROWS:
        more = f"... and {count - _MOST_ROWS:,} more"
        lines.append(f'<tr><td colspan="{len(headings)}">{more}</td></tr>')
    return "\n".join([*lines, "</table>"])


def html_figures(figures: Mapping[str, object]) -> str:
    """Each figure beside the name of its attribute."""
    return html_table((), figures.items(), len(figures))


def _row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_cell(cell)}</{tag}>" for cell in cells) + "</tr>"


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    if len(text) > _LONGEST_CELL:
        text = f"{text[: _LONGEST_CELL // 2]} ... ({len(text):,} characters)"
    return escape(printable(text))
