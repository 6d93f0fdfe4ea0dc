"""The rows of a table that comes beside a network, in text or in a workbook."""

from collections.abc import Sequence
from typing import NamedTuple

from polyrel._errors import InputError
from polyrel._io.quantities.numerals import is_numeral
from polyrel._io.records import NodeRecord, Row
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.columns import headed_attributes, require_one_column, with_units
from polyrel._io.tables.delimited import any_rows
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import plain, told_apart
from polyrel._io.tables.separators import commonest_delimiter
from polyrel._io.tables.workbooks import ZIP_SIGNATURE, sheet_rows
from polyrel._io.text import decode

ONE_SHEET = "save the table by itself, since this has several sheets"


class SideRows(NamedTuple):
    rows: list[Row]
    point_is_decimal: bool
    name: str = ""  # in messages


def side_rows(content: bytes, sheet: str | None, encoding: str | None, remedy: str) -> SideRows:
    """The `remedy` is for a workbook with several sheets."""
    if content.startswith(ZIP_SIGNATURE):
        return SideRows(sheet_rows(content, sheet, remedy), True)
    if sheet:
        raise InputError("this is not a workbook, so it has no sheet of nodes")
    text = decode(content, encoding, [])
    return SideRows(any_rows(text), commonest_delimiter(text) == ",")


def keyed_table(side: SideRows, keys: Sequence[str]) -> Table:
    """Rows named by the first of the `keys` that heads a column."""
    rows = side.rows
    if rows and all(len(row.cells) == 2 and is_numeral(row.cells[1]) for row in rows):
        rows = [Row([keys[0], "p"], 0), *rows]
    for place, header in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        words = list(map(plain, header.cells))
        key = next((header.cells[words.index(w)] for w in keys if w in words), None)
        if key and len(set(words)) > 1:
            require_one_column(header, key, "rename all but one")
            header, body = with_units(header, rows[place + 1 :], [header.cells.index(key)])
            header = header._replace(cells=told_apart(header.cells))
            found = [(headed_attributes(header, row), row.line) for row in body]
            nodes = [NodeRecord(cells.pop(key, ""), cells, line) for cells, line in found]
            return Table(nodes, header.cells, side.point_is_decimal)
    raise InputError(f"a table of {keys[0]}s needs a header such as {keys[0]}, p")
