"""From the rows of a table to edges: which columns are the ends, and which are attributes."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.read_options import Options, is_position
from polyrel._io.records import Attributes, Records, Row, line_error
from polyrel._io.tables import lookalikes
from polyrel._io.tables.edge_rows import edge_in, read_edge_rows, without_marks
from polyrel._io.tables.header_row import (
    completed_header,
    header_place,
    no_such_columns,
    require_edge_first,
)
from polyrel._io.tables.headings import (
    Ends,
    end_columns,
    end_pairs,
    means_probability,
    named_ends,
    plain,
    position,
    told_apart,
)
from polyrel._io.tables.matrices import read_matrix

_TOTAL = re.compile(r"(?:(?:grand |sub-?)?total[se]?|sum|summe|gesamt|totaal|somme)\b|Σ", re.I)


class Signs(NamedTuple):
    """What a file shows that its rows do not."""

    usually_headed: bool = True
    delimited: bool = True  # by more than spaces, as by a program that writes tables
    weighted: bool = False  # it says that its third column is a weight
    row_names: bool = False  # each row begins with a number in quotes, as R writes it


def read_rows(rows: list[Row], options: Options, signs: Signs) -> Records:
    """An adjacency matrix, or an edge a row, with a header or without."""
    if not signs.weighted and (matrix := read_matrix(rows, options)) is not None:
        return matrix
    headless = options.no_header or not rows
    place = None if headless else header_place(rows, options, signs.usually_headed)
    if place is None:
        records = _read_headless(rows, options, signs)
    else:
        header = completed_header(rows[place], rows[place + 1 :], options, signs.row_names)
        ends = named_ends(header.cells, options) or end_columns(header.cells, options)
        if not ends and options.source_column:
            raise no_such_columns(options)
        ends = ends or ((0, 1) if header.cells[0] else (1, 2))  # a default header
        records = read_headed(header, rows[place + 1 :], ends, options)
        records.remarks = "".join(f"{cell}\n" for row in rows[:place] for cell in row.cells)
    records.only_edges = True
    if place:
        records.notes.append(f"header on line {rows[place].line}")
    return records


def read_frame(rows: list[Row], options: Options) -> Records:
    """The rows of a data frame, of which the first is surely the header."""
    if (matrix := read_matrix(rows, options)) is not None:
        return matrix
    header = rows[0]
    ends = named_ends(header.cells, options) or end_columns(header.cells, options)
    if not ends and (options.source_column or not lookalikes.is_numbering(header.cells)):
        raise InputError(
            f"no two of the columns {quoted(header.cells)} are known as the ends of the links; "
            "name them with --source-column and --target-column"
        )
    records = read_headed(header, rows[1:], ends or (0, 1), options)
    records.format, records.only_edges, records.point_is_decimal = "a table", True, True
    return records


def body_of(
    header: Row,
    rows: list[Row],
    keys: Sequence[int],
    is_name: Callable[[str], object],
    notes: list[str],
) -> tuple[Row, list[Row]]:
    """The header with any row of units, and the rows that are neither that, nor it, nor totals.

    The `keys` are the columns that say what a row is about.
    """
    rows = [row for row in rows if row.cells != header.cells]  # as where exports are put together
    header, rows = _with_units(header, rows, keys)
    kept: list[Row] = []
    for row in rows:
        names = [row.cells[key] for key in keys if key < len(row.cells) and row.cells[key]]
        if len(names) < 2 and _is_total(row, names, kept if row is rows[-1] else [], is_name):
            notes.append(str(line_error(row.line, "left out as a row of totals")))
        else:
            kept.append(row)
    return header, kept


def _is_total(
    row: Row, names: list[str], above: list[Row], is_name: Callable[[str], object]
) -> bool:
    """It says so, or it is about nothing and has the sum of a column."""
    if names:
        return bool(_TOTAL.match(names[0])) and not is_name(names[0])

    def is_sum(place: int, cell: str) -> bool:
        cells = [each for other in above for each in other.cells[place : place + 1] if each]
        if len(cells) < 2 or not all(map(is_numeral, [cell, *cells])):
            return False
        return bool(0 < sum(map(numeral_value, cells)) == numeral_value(cell))

    return any(_TOTAL.match(cell) or is_sum(place, cell) for place, cell in enumerate(row.cells))


def _with_units(header: Row, rows: list[Row], keys: Sequence[int]) -> tuple[Row, list[Row]]:
    """A first row with no numbers, and nothing in the columns of the `keys`, has units."""
    units = [cell.strip("[]()-") for cell in rows[0].cells] if rows else []
    if not units or any(any(units[key : key + 1]) for key in keys) or any(map(is_numeral, units)):
        return header, rows
    pairs = zip_longest(header.cells, units[: len(header.cells)])
    return Row([f"{name} ({unit})" if unit else name for name, unit in pairs], header.line), rows[
        1:
    ]


def read_headed(header: Row, rows: list[Row], ends: Ends, options: Options) -> Records:
    for end, given in zip(ends, (options.source_column, options.target_column), strict=True):
        if position(given or "", header.cells) != end:
            _require_one_column(header, header.cells[end], "give the ends' columns by position")
    notes: list[str] = []
    header, rows = body_of(header, rows, ends, lambda _: False, notes)
    header = header._replace(cells=told_apart(_with_ids(header.cells, rows, options)))
    names = [header.cells[end] for end in ends]
    rivalry = [] if options.source_column else _other_ends(header, rows, ends)
    edges = []
    for row in rows:
        attributes = headed_attributes(header, row)
        for name in names:
            attributes.pop(name, None)
        edges.append(edge_in(row, *ends, attributes))
    records = Records.of_edges(edges)
    records.header, records.ends, records.warnings = header.cells, tuple(names), rivalry
    records.notes += [f"ends from {quoted(names[0])} and {quoted(names[1])}", *notes]
    return records


def _with_ids(headings: list[str], rows: list[Row], options: Options) -> list[str]:
    """A first column with no heading holds ids, unless it counts the rows and none is needed."""
    if headings[0] or "id" in map(plain, headings) or not rows:
        return headings
    serial = rows[0].cells[0].isdecimal() and lookalikes.first_is_serial([r.cells for r in rows])
    return headings if serial and not options.given("link_table") else ["id", *headings[1:]]


def headed_attributes(header: Row, row: Row) -> Attributes:
    """The cells of a row that have a value and a heading."""
    if len(row.cells) != len(header.cells):
        if any(row.cells[len(header.cells) :]):
            raise line_error(
                row.line, f"{len(row.cells)} values under {len(header.cells)} headings"
            )
        for heading, cell, after in zip(header.cells, row.cells, row.cells[1:], strict=False):
            if cell in ("0", "1") and after.isdigit() and means_probability(heading):
                raise line_error(
                    row.line, f"put {cell},{after} in quotes, or write it with a point"
                )
    return {
        name: cell for name, cell in zip(header.cells, row.cells, strict=False) if name and cell
    }


def _require_one_column(header: Row, heading: str, remedy: str) -> None:
    if len(rivals := [cell for cell in header.cells if plain(cell) == plain(heading)]) > 1:
        choice = " and ".join(map(quoted, rivals))
        raise line_error(header.line, f"the columns {choice} mean the same; {remedy}")


def _other_ends(header: Row, rows: list[Row], ends: Ends) -> list[str]:
    """Start and end may be years, and from and to may be dates, beside the nodes' own columns."""
    vague = [plain(header.cells[end]) for end in ends] == ["start", "end"]
    for other in end_pairs(header.cells):
        if set(other) & set(ends):
            continue
        filled = [row for row in rows if all(any(row.cells[end : end + 1]) for end in other)]
        ours, theirs = (_pattern(filled, each) for each in (ends, other))
        if 2 * len(filled) <= len(rows) or ours == theirs or not (vague or _meet(theirs)):
            continue
        taken, rival = (" and ".join(quoted(header.cells[i]) for i in e) for e in (ends, other))
        message = line_error(
            header.line,
            f"the ends could be {taken}, or {rival}; "
            "choose with --source-column and --target-column",
        )
        if not _meet(ours) or (vague and _meet(theirs)):
            raise message
        return [f"{message} (the first two are taken)"]
    return []


def _pattern(rows: list[Row], ends: Ends) -> list[Sequence[int]]:
    """The edges, with nodes numbered as they come, so that ids and names give the same."""
    numbers: dict[str, int] = {}
    names = (["".join(row.cells[end : end + 1]) for end in ends] for row in rows)
    return [[numbers.setdefault(name, len(numbers)) for name in pair] for pair in names]


def _meet(edges: list[Sequence[int]]) -> bool:
    """Whether some node is in both columns."""
    return not {u for u, _ in edges}.isdisjoint(v for _, v in edges)


def _read_headless(rows: list[Row], options: Options, signs: Signs) -> Records:
    if options.source_column:
        return _read_by_position(rows, options)
    warnings: list[str] = []
    rows, directed = without_marks(rows)
    if rows and not (options.no_header or signs.weighted):
        warnings += lookalikes.check_first_rows(rows, signs.delimited)
        require_edge_first(rows, signs.usually_headed)
    if any(map(is_position, options.columns_named)):
        records = _read_by_position(rows, options)
    else:
        warnings += () if signs.weighted else lookalikes.check_columns(rows)
        records = read_edge_rows(rows, signs.weighted)
    records.directed, records.warnings = directed, warnings
    return records


def _read_by_position(rows: list[Row], options: Options) -> Records:
    """Each column is known by its number, and none is a probability unless it is named."""
    ends = [int(name) - 1 for name in (options.source_column or "1", options.target_column or "2")]
    header = [str(n) for n in range(1, 1 + max((len(row.cells) for row in rows), default=0))]
    edges = []
    for row in rows:
        cells = enumerate(row.cells)
        values = {header[place]: cell for place, cell in cells if cell and place not in ends}
        edges.append(edge_in(row, ends[0], ends[1], values))
    records = Records.of_edges(edges)
    records.header, records.ends = header, tuple(header[end] for end in ends if header[end:])
    records.notes.append(f"ends from columns {ends[0] + 1} and {ends[1] + 1}")
    return records
