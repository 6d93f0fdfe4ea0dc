"""Writing CSV in which text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence

from polyrel._errors import printable
from polyrel._problem.values import is_number


def write_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_cell(value) for value in row] for row in (headings, *rows))
    return text.getvalue()


def _cell(value: object) -> str:
    """A spreadsheet would run what begins like a formula, unless an apostrophe comes first."""
    text = "" if value is None else printable(str(value))
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not is_number(text)
    return "'" + text if is_formula else text
