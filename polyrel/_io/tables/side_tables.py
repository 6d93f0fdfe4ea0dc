"""A table that comes beside a network, from its source to its rows under a header."""

from collections.abc import Callable, Sequence
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.json_text import parse_json
from polyrel._io.quantities.numerals import is_numeral
from polyrel._io.read_options import Options
from polyrel._io.records import NodeRecord, Row
from polyrel._io.roles import TableKind
from polyrel._io.tables.columns import body_of, headed_attributes
from polyrel._io.tables.delimited import any_rows
from polyrel._io.tables.frames import frame_rows, json_rows
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns, fits, matching, named_ends, plain, told_apart
from polyrel._io.tables.keys import UNHEADED
from polyrel._io.tables.separators import commonest_delimiter
from polyrel._io.tables.table import Table, readings
from polyrel._io.tables.workbooks import ZIP_SIGNATURE, sheet_rows
from polyrel._io.text import Source, decode, is_frame, name_of, read_bytes


def read_table(
    kind: TableKind,
    source: Source | bytes,
    options: Options,
    is_name: Callable[[str], object],
    sheet: str | None = None,
    also: Sequence[str] = (),
) -> Table:
    """A table of this kind, from a file, a data frame or the bytes of a workbook.

    `is_name` tells a row that is about something called Total from a row of totals. The headings
    under `also` may say what a row is about, like the usual ones.
    """
    name = f"the sheet {quoted(sheet)}" if isinstance(source, bytes) else name_of(source)
    notes: list[str] = []
    warnings: list[str] = []
    rows, point_is_decimal = _rows(kind, source, sheet, options.encoding, warnings)
    place = _header_place(kind, rows, options, also)
    header = Row(list(kind.headless), 0) if place is None else rows[place]
    if not header.cells[0] or header.cells[0] == "Unnamed: 0":
        header = header._replace(cells=[UNHEADED, *header.cells[1:]])
    keys = _key_places(kind, header.cells, options, also)
    below = rows if place is None else rows[place + 1 :]
    header, body = body_of(header, below, keys or [0], is_name, notes)
    cells = [cell or f"column {number}" for number, cell in enumerate(header.cells, start=1)]
    header = header._replace(cells=told_apart(cells))
    table = Table(
        kind=kind,
        options=options,
        name=name,
        records=[NodeRecord(None, headed_attributes(header, row), row.line) for row in body],
        header=header.cells,
        point_is_decimal=point_is_decimal,
        remarks="".join(f"{cell}\n" for row in rows[: place or 0] for cell in row.cells),
        notes=notes,
        warnings=warnings,
    )
    if "source" not in table.columns and (ends := _ends(kind, header.cells, options)):
        for role, end in zip(("source", "target"), ends, strict=True):
            rivals = [each for each in header.cells if plain(each) == plain(header.cells[end])]
            if rivals[1:] and not options.named(kind.name, role):
                raise InputError(table.contest(role, rivals))
            table.use(role, header.cells[end])
    return table


def _rows(
    kind: TableKind, source: Any, sheet: str | None, encoding: str | None, warnings: list[str]
) -> tuple[list[Row], bool]:
    """With whether a point in them is surely the decimal mark."""
    if is_frame(source):
        return frame_rows(source, with_index=True), True
    content = source if isinstance(source, bytes) else read_bytes(source)
    if content.startswith(ZIP_SIGNATURE):
        remedy = "choose a sheet with --node-sheet" if kind.name == "nodes" else None
        return sheet_rows(content, sheet, remedy), True
    if sheet:
        raise InputError(f"this is not a workbook, so it has no sheet of {kind.name}")
    text = decode(content, encoding, warnings)
    if text.lstrip().startswith(("{", "[{", "[\n")):
        return json_rows(parse_json(text)), True
    return any_rows(text), commonest_delimiter(text) == ","


def _header_place(
    kind: TableKind, rows: list[Row], options: Options, also: Sequence[str]
) -> int | None:
    """That of the row with the most headings that mean something; None if it needs no header."""
    pairs = bool(kind.headless and rows) and all(len(row.cells) == 2 for row in rows)
    if pairs and "p" in kind.headless and all(is_numeral(row.cells[1]) for row in rows):
        return None
    top = rows[:MOST_LINES_ABOVE_A_HEADER]
    wide = [place for place, row in enumerate(top) if len(set(row.cells)) > 1]
    keyed = [place for place in wide if _key_places(kind, top[place].cells, options, also)]
    keyed += [place for place in wide[:1] if top[place].cells[0] in ("", "Unnamed: 0")]
    if any(role.is_key and options.named(kind.name, role.name) for role in kind.roles.values()):
        keyed += wide[:1]

    def roles(place: int) -> int:
        cells = top[place].cells
        usual = sum(any(fits(role, cell) for cell in cells) for role in kind.roles.values())
        return usual + 2 * bool(_ends(kind, cells, options))

    if keyed:
        return max(keyed, key=roles)
    if pairs and "p" not in kind.headless:
        return None
    role = next(role.name for role in kind.roles.values() if role.is_key and role.usual)
    raise no_key(
        kind, top[wide[0]].cells if wide else [], "source" if "to" in kind.headless else role
    )


def no_key(kind: TableKind, header: Sequence[str], role: str) -> InputError:
    things = kind.name.replace("link_table", "links")
    return InputError(
        f"a table of {things} needs a header {kind.example}; if {quoted(list(header))} is its "
        f"header, say which column is which, as in --column {kind.name}.{role}=HEADING"
    )


def _ends(kind: TableKind, cells: Sequence[str], options: Options) -> tuple[int, int] | None:
    if "target" not in kind.roles:
        return None
    source, target = (options.named(kind.name, role) for role in ("source", "target"))
    if source and target:
        return named_ends(cells, Options(source_column=source, target_column=target))
    borrowed = end_columns(cells, options) if "source" in kind.borrowed else None
    return borrowed or end_columns(cells, Options())


def _key_places(
    kind: TableKind, cells: Sequence[str], options: Options, also: Sequence[str]
) -> list[int]:
    """Those of the columns that could say what a row is about."""
    roles = [role for role in kind.roles.values() if role.is_key]
    names = [*filter(None, (options.named(kind.name, role.name) for role in roles)), *also]
    named = {cell for name in names for cell in matching(readings(name)[-1][0], cells)}
    places = [n for n, c in enumerate(cells) if c in named or any(fits(r, c) for r in roles)]
    return [*(_ends(kind, cells, options) or ()), *places]
