"""The rows of a pandas data frame, or of a table in JSON, as a CSV file would have them."""

from collections.abc import Iterable
from typing import Any

from polyrel._errors import InputError
from polyrel._io.limits import MOST_CELLS, require_at_most
from polyrel._io.records import Row, cell_text


def frame_rows(frame: Any, with_index: bool = False) -> list[Row]:
    """An index with a name is a column. One without is a first column with no heading.

    One that only counts the rows is left out, unless the table is wanted `with_index`.
    """
    require_at_most(frame.size, MOST_CELLS, "cells")
    index = frame.index
    named = [name for name in index.names if name is not None and name not in frame.columns]
    serial = list(index) == list(range(len(frame)))
    if named:
        frame = frame.reset_index(level=named)
    columns = [(name, frame.iloc[:, place]) for place, name in enumerate(frame.columns)]
    if not any(index.names) and index.nlevels == 1 and (with_index or not serial):
        columns.insert(0, ("", index.to_series()))
    header = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n, _ in columns]
    rows = zip(index, *(_cells(column) for _, column in columns), strict=True)
    return _numbered(header, ((f"row {label}", cells) for label, *cells in rows))


def _cells(column: Any) -> list[str]:
    # A float32 prints as the decimal that was meant only as long as it stays one.
    values = column.to_numpy() if column.dtype == "float32" else column.tolist()
    return ["" if gap else cell_text(v) for v, gap in zip(values, column.isna(), strict=True)]


def json_rows(document: Any) -> list[Row]:
    """A list of objects, or objects under the names of what they are about."""
    members = list(document.values()) if isinstance(document, dict) else []
    if len(members) == 1 and isinstance(members[0], list):  # as in {"links": [...]}
        document = members[0]
    keyed = isinstance(document, dict)
    entries = list(document.items() if keyed else enumerate(document, start=1))
    if not all(isinstance(entry, dict) for _, entry in entries):
        raise InputError("a table in JSON is a list of objects, or objects under their ids")
    header = list(dict.fromkeys(key for _, entry in entries for key in entry))
    rows = (
        (f"entry {name}", [str(name)] * keyed + [cell_text(entry.get(key)) for key in header])
        for name, entry in entries
    )
    return _numbered([""] * keyed + header, rows)


def _numbered(header: list[str], rows: Iterable[tuple[Any, list[str]]]) -> list[Row]:
    headings = Row(list(map(cell_text, header)), 1)
    return [headings, *(Row(cells, place) for place, cells in rows if any(cells))]
