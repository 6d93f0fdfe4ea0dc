"""Excel's workbooks: which sheet has the links, and which the nodes."""

from polyrel._errors import InputError, counted, quoted
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row
from polyrel._io.tables.columns import Signs, read_rows
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns, plain
from polyrel._io.tables.sheets import Sheet, read_sheets

ZIP_SIGNATURE = b"PK\x03\x04"


def parse_workbook(content: bytes, options: Options) -> Records:
    sheets = read_sheets(content)
    name = _find_sheet(options.sheet, sheets) if options.sheet else _sheet_of_links(sheets, options)
    rows = [row for row in sheets[name].rows if row.line > options.skip_lines]
    try:
        records = read_rows(rows, options, Signs())
    except InputError as error:
        raise type(error)(f"sheet {quoted(name)}: {error}") from None
    records.format = f"{records.format or 'xlsx'}, sheet {quoted(name)}"
    records.point_is_decimal = True
    if hidden := sheets[name].hidden:
        records.notes.append(f"including {counted(hidden, 'hidden row')}")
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
    return sheets[_find_sheet(name or next(iter(sheets)), sheets)].rows


def _find_sheet(name: str, sheets: dict[str, Sheet]) -> str:
    for title in sorted(sheets, key=lambda title: title != name):
        if plain(title) == plain(name):
            return title
    raise InputError(
        f"there is no sheet {quoted(name)}; there are {', '.join(map(quoted, sheets))}"
    )


def _sheet_of_links(sheets: dict[str, Sheet], options: Options) -> str:
    if not sheets:
        raise InputError("no nodes or edges found")
    others = [name for name in sheets if plain(name) != plain(options.node_sheet or "")]
    headed = [
        name
        for name in others
        if any(
            end_columns(row.cells, options) for row in sheets[name].rows[:MOST_LINES_ABOVE_A_HEADER]
        )
    ]
    if len(candidates := headed or others) != 1:
        raise InputError(
            f"choose the sheet of links with --sheet: {', '.join(map(quoted, sheets))}"
        )
    return candidates[0]
