"""pandapower's tables as text, from its JSON or its workbooks.

Its own readers import whatever classes a file names. Nothing is imported here.
"""

import re
from collections.abc import Collection
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.json_text import parse_json
from polyrel._io.records import Row, cell_text, on_line
from polyrel._io.tables.sheets import Sheet

Element = dict[str, str]  # its cells that have a value
Tables = dict[str, dict[str, Element]]  # by name, and then by index

_MARK = re.compile(
    r'"_class"\s*+:\s*+"pandapowerNet"|'
    r'"bus"\s*+:\s*+\{\s*+"_module"\s*+:\s*+"pandas'
)
_EARLY_MARKS = ('"bus"', "vn_kv", '"ext_grid"')  # up to version 1.6, no class is named


def is_json(text: str) -> bool:
    if not text.lstrip().startswith("{"):
        return False
    early = all(mark in text for mark in _EARLY_MARKS) and not re.search('"(links|edges)"', text)
    return early or bool(_MARK.search(text))


def is_workbook(sheets: dict[str, Sheet]) -> bool:
    """Its sheet of buses has their voltages, after an index with no heading."""
    headings = sheets["bus"].rows[0].cells if "bus" in sheets else []
    return "vn_kv" in headings and not headings[0]


def from_json(text: str, names: Collection[str]) -> Tables:
    network = _content(parse_json(text))
    if not isinstance(network, dict) or "bus" not in network:
        raise InputError("expected one pandapower network, with a table of buses")
    tables = {}
    for name in names:
        if name in network:
            try:
                tables[name] = _frame(_content(network[name]))
            except InputError as error:
                raise InputError(f"the table {name}: {error}") from None
            except (AttributeError, LookupError, TypeError, ValueError):
                raise InputError(f"the table {name} is not as pandapower writes it") from None
    return tables


def from_sheets(sheets: dict[str, Sheet], names: Collection[str]) -> Tables:
    tables = {}
    for name in filter(sheets.__contains__, names):
        with on_line(f"sheet {quoted(name)}"):
            tables[name] = _indexed(*sheets[name].rows)
    return tables


def _content(wrapped: Any) -> Any:
    """An object is saved with its class, and often as JSON within a string."""
    content = wrapped.get("_object", wrapped) if isinstance(wrapped, dict) else wrapped
    return parse_json(content) if isinstance(content, str) else content


def _frame(frame: Any) -> dict[str, Element]:
    if "data" in frame and "columns" in frame:
        columns, rows = frame["columns"], zip(frame["index"], frame["data"], strict=True)
    else:  # early versions wrote column by column
        columns, index = list(frame), next(iter(frame.values()), ())
        rows = ((key, [frame[column][key] for column in columns]) for key in index)  # type: ignore[assignment]
    cells = (Row([cell_text(key), *map(cell_text, row)], 0) for key, row in rows)
    return _indexed(Row(["", *map(str, columns)], 0), *cells)


def _indexed(header: Row, *rows: Row) -> dict[str, Element]:
    table = {}
    for (index, *cells), _ in rows:
        if not index or index in table:
            raise InputError(f"each row needs an index of its own, and {quoted(index)} is not one")
        table[index] = {k: cell for k, cell in zip(header.cells[1:], cells, strict=False) if cell}
    return table
