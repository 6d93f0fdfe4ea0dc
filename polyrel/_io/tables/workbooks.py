"""Excel's workbooks, read with openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from polyrel._errors import InputError, PolyrelError, quoted
from polyrel._io.limits import MOST_BYTES, MOST_CELLS, require_at_most
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row, clean_cell
from polyrel._io.tables.columns import MOST_LINES_ABOVE_A_HEADER, read_rows
from polyrel._io.tables.headings import end_columns, plain
from polyrel._runtime.budget import Budget

ZIP_SIGNATURE = b"PK\x03\x04"

_MEMORY_PER_BYTE = 20
_NO_VALUE = "#NO VALUE"  # of a formula that was never calculated
_DOCUMENT_TYPE = re.compile(rb"<\0?!\0?D\0?O\0?C\0?T\0?Y\0?P\0?E")


def parse_workbook(content: bytes, options: Options) -> Records:
    sheets = read_sheets(content)
    name = _find_sheet(options.sheet, sheets) if options.sheet else _sheet_of_links(sheets, options)
    rows = [row for row in sheets[name] if row.line > options.skip_lines]
    try:
        records = read_rows(rows, options, usually_headed=True)
    except InputError as error:
        raise type(error)(f"sheet {quoted(name)}: {error}") from None
    records.format = f"{records.format or 'xlsx'}, sheet {quoted(name)}"
    records.point_is_decimal = True
    if not (options.node_sheet or options.node_table):
        records.warnings += [
            f"the sheet {quoted(other)} is not read; if nodes can fail, give --node-sheet"
            for other in sheets
            if other != name and plain(other).startswith("node")
        ]
    return records


def sheet_rows(content: bytes, name: str | None) -> list[Row]:
    sheets = read_sheets(content)
    if name is None and len(sheets) != 1:
        raise InputError(f"choose a sheet with --node-sheet: {', '.join(map(quoted, sheets))}")
    return sheets[_find_sheet(name or next(iter(sheets)), sheets)]


def read_sheets(content: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet that has any."""
    from openpyxl import load_workbook

    with _blaming_the_file():
        _inspect(content)
        values, formulas = (
            load_workbook(
                io.BytesIO(content), read_only=True, data_only=calculated, keep_links=False
            )
            for calculated in (True, False)
        )
        pairs = zip(values.worksheets, formulas.worksheets, strict=True)
        sheets = {sheet.title: list(_rows(sheet, written)) for sheet, written in pairs}
    return {name: rows for name, rows in sheets.items() if rows}


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            yield
    except (PolyrelError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever its parts raise
        raise InputError(f"this is not a whole xlsx workbook: {quoted(error)}") from None


def _inspect(content: bytes) -> None:
    """zipfile reads no more of a part than the size that the archive states."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        require_at_most(size, MOST_BYTES, "bytes once it is decompressed")
        Budget(subject="the workbook").require(size * _MEMORY_PER_BYTE, "reading it")
        for part in archive.infolist():
            if not part.filename.endswith((".svg", ".bin")) and _DOCUMENT_TYPE.search(
                archive.read(part)
            ):
                raise InputError("XML entity declarations are not accepted")


def _rows(sheet: Any, formulas: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state too few rows
    formulas.reset_dimensions()
    count = 0
    for line, (cells, written) in enumerate(zip(sheet.rows, formulas.rows, strict=True), start=1):
        count += len(cells) + 1
        require_at_most(count, MOST_CELLS, "cells")
        texts = [_text(cell, source) for cell, source in zip(cells, written, strict=True)]
        while texts and not texts[-1]:
            texts.pop()
        if texts and not texts[0].startswith("# "):
            yield Row(texts, line)


def _text(cell: Any, source: Any) -> str:
    value = cell.value
    if value is None:
        return _NO_VALUE if source.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return clean_cell(str(value))
    number = Decimal(repr(value))
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{number.scaleb(2):f}%"
    return f"{number.normalize():f}"


def _find_sheet(name: str, sheets: dict[str, list[Row]]) -> str:
    for title in sorted(sheets, key=lambda title: title != name):
        if plain(title) == plain(name):
            return title
    raise InputError(
        f"there is no sheet {quoted(name)}; there are {', '.join(map(quoted, sheets))}"
    )


def _sheet_of_links(sheets: dict[str, list[Row]], options: Options) -> str:
    if not sheets:
        raise InputError("no nodes or edges found")
    others = [name for name in sheets if plain(name) != plain(options.node_sheet or "")]
    headed = [
        name
        for name in others
        if any(end_columns(row.cells, options) for row in sheets[name][:MOST_LINES_ABOVE_A_HEADER])
    ]
    if len(candidates := headed or others) != 1:
        raise InputError(
            f"choose the sheet of links with --sheet: {', '.join(map(quoted, sheets))}"
        )
    return candidates[0]
