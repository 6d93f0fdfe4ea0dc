"""The cells of Excel's workbooks as text, read with openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple
from xml.parsers import expat

from polyrel._errors import InputError, PolyrelError, quoted
from polyrel._io.limits import MOST_BYTES, MOST_CELLS, require_at_most
from polyrel._io.records import EXACT_DECIMALS, Row, clean_cell
from polyrel._runtime.budget import Budget

_MEMORY_PER_BYTE = 20
_DOCUMENT_TYPE = re.compile(rb"<\0?!\0?D\0?O\0?C\0?T\0?Y\0?P\0?E")
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

Cells = dict[int, dict[int, str]]  # by row and then by column, both from 1


class Sheet(NamedTuple):
    rows: list[Row]
    hidden: int  # how many of them


def read_sheets(content: bytes) -> dict[str, Sheet]:
    """Those that have any rows."""
    from openpyxl import load_workbook

    with _blaming_the_file():
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _inspect(archive)
            calculated = not any(
                _TO_BE_CALCULATED.search(archive.read(part))
                for part in archive.namelist()
                if part.endswith("workbook.xml")
            )
        values, formulas = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=stored, keep_links=False)
            for stored in (True, False)
        )
        pairs = zip(values.worksheets, formulas.worksheets, strict=True)
        sheets = {sheet.title: _sheet(sheet, written, calculated) for sheet, written in pairs}
    return {name: sheet for name, sheet in sheets.items() if sheet.rows}


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            yield
    except (PolyrelError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its parts raise
        raise InputError(f"this is not a whole xlsx workbook: {quoted(error)}") from None


def _inspect(archive: zipfile.ZipFile) -> None:
    """zipfile reads no more of a part than the size that the archive states."""
    size = sum(part.file_size for part in archive.infolist())
    require_at_most(size, MOST_BYTES, "bytes once it is decompressed")
    Budget(subject="the workbook").require(size * _MEMORY_PER_BYTE, "reading it")
    for part in archive.infolist():
        is_xml = not part.filename.endswith((".svg", ".bin"))
        if is_xml and _DOCUMENT_TYPE.search(archive.read(part)):
            raise InputError("XML entity declarations are not accepted")


def _sheet(sheet: Any, formulas: Any, calculated: bool) -> Sheet:
    sheet.reset_dimensions()  # some programs state too few rows
    formulas.reset_dimensions()
    cells: Cells = {}
    count = 0
    for line, pair in enumerate(zip(sheet.rows, formulas.rows, strict=True), start=1):
        count += len(pair[0]) + 1
        require_at_most(count, MOST_CELLS, "cells")
        texts = (_text(cell, source, calculated) for cell, source in zip(*pair, strict=True))
        if row := {column: text for column, text in enumerate(texts, start=1) if text}:
            cells[line] = row
    merged, hidden = _layout(sheet)
    _fill_merged(cells, merged)
    rows = [
        Row([row.get(column, "") for column in range(1, max(row) + 1)], line)
        for line, row in cells.items()
        if not row.get(1, "").startswith("# ")
    ]
    return Sheet(rows, sum(row.line in hidden for row in rows))


def _text(cell: Any, source: Any, calculated: bool) -> str:
    """A cell with no value names itself, for the message of whatever tries to use it."""
    value = cell.value
    if source.data_type == "f":
        placeholder = value == 0 and not calculated  # as XlsxWriter stores for any formula
        if placeholder or (value is None and cell.data_type != "str"):
            return f"#NO VALUE in cell {source.coordinate}"
    if value is None:
        return ""
    if cell.data_type == "e":
        return f"{value} in cell {cell.coordinate}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return clean_cell(str(value))
    number = Decimal(repr(value))
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{number.scaleb(2, EXACT_DECIMALS):f}%"
    return f"{number.normalize(EXACT_DECIMALS):f}"


def _layout(sheet: Any) -> tuple[list[str], set[int]]:
    """The merged ranges and the hidden rows, which openpyxl drops when it streams a sheet."""
    merged, hidden, line = [], set(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal line
        if (name := tag.rpartition(":")[2]) == "mergeCell":
            merged.append(attributes["ref"])
        elif name == "row":
            line = int(float(attributes.get("r", line + 1)))
            if attributes.get("hidden") in ("1", "true"):
                hidden.add(line)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with sheet._get_source() as source:
        parser.ParseFile(source)
    return merged, hidden


def _fill_merged(cells: Cells, merged: list[str]) -> None:
    """Ranges that only make room are left: titles, and rows and columns with nothing else."""
    from openpyxl.utils import range_boundaries

    used_columns = {column for row in cells.values() for column in row}
    count = 0
    for reference in merged:
        left, top, right, bottom = (bound or 1 for bound in range_boundaries(reference))
        count += (right - left + 1) * (bottom - top + 1)
        require_at_most(count, MOST_CELLS, "cells")
        if text := cells.get(top, {}).get(left):
            lines = [line for line in range(top, bottom + 1) if cells.get(line, {}).keys() - {left}]
            for line, column in product(lines, used_columns.intersection(range(left, right + 1))):
                cells[line][column] = text
