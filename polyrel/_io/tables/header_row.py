"""Which row of a table is its header, if any."""

import re

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import is_numeral
from polyrel._io.read_options import Options, is_position
from polyrel._io.records import Row, line_error
from polyrel._io.tables import lookalikes
from polyrel._io.tables.headings import (
    end_columns,
    named_ends,
    names_a_heading,
)

MOST_LINES_ABOVE_A_HEADER = 50


def header_place(rows: list[Row], options: Options, usually_headed: bool) -> int | None:
    for place, row in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        ends = end_columns(row.cells, options)
        named = names_a_heading(row.cells, options)
        if ends and (named or _is_header(rows, place, ends, usually_headed)):
            _require_no_edge_above(rows, place, ends)
            return place + _continues_header(row, rows[place + 1 : place + 2], ends)
    if is_position(options.source_column) and is_position(options.target_column):
        return 0 if _heads_columns_by_position(rows, options) else None
    if options.source_column:
        raise no_such_columns(options)
    return 0 if _is_default_header(rows[0].cells, rows[1:]) else None


def _is_default_header(cells: list[str], rows: list[Row]) -> bool:
    """That of columns with no names: pandas' numbers after its index, or R's V1, V2."""
    names = cells[not cells[0] :]
    if not cells[0] and lookalikes.is_numbering(names):
        return True
    from_r = len(names) > 1 and names == [f"V{n}" for n in range(1, len(names) + 1)]
    alike = (re.fullmatch(r"V\d+", cell) for row in rows for cell in row.cells)
    return from_r and bool(rows) and not any(alike)


def no_such_columns(options: Options) -> InputError:
    names = f"{quoted(options.source_column)} and {quoted(options.target_column)}"
    return InputError(f"no header has the columns {names}")


def _heads_columns_by_position(rows: list[Row], options: Options) -> bool:
    """Whether the first row is a header, where the ends are given as numbers."""
    first, *rest = rows
    numbers = [str(options.source_column), str(options.target_column)]
    if not rest or not (ends := named_ends(first.cells, options)):
        return False
    as_headings = all(number in first.cells for number in numbers)
    for place, cell in enumerate(first.cells):
        below = {is_numeral(row.cells[place]) for row in rest if any(row.cells[place : place + 1])}
        if below == {not is_numeral(cell)} and (as_headings or not is_numeral(cell)):
            return True
    nodes = {row.cells[end] for row in rest for end in ends if end < len(row.cells)}
    joined = any(first.cells[end] in nodes for end in ends)
    if as_headings and joined and lookalikes.is_numbering(first.cells):
        raise line_error(
            first.line,
            "cannot tell whether this is a header of numbers or an edge; give --no-header, "
            f"with --skip-lines {first.line} if it is a header, and count columns from 1",
        )
    return not joined and (as_headings or not any(map(is_numeral, first.cells)))


def completed_header(header: Row, rows: list[Row], options: Options, row_names: bool) -> Row:
    """With a heading for R's row names, and for a column that is asked for."""
    cells = header.cells
    if cells[0] == "#" and all(len(row.cells) < len(cells) for row in rows):
        cells = cells[1:]  # it began a comment, and heads no column
    elif _has_row_names(cells, [row.cells for row in rows], options, row_names):
        cells = ["", *cells]
    asked = options.columns_named
    cells = [c or (str(n) if str(n) in asked else "") for n, c in enumerate(cells, start=1)]
    return Row(cells, header.line)


def _has_row_names(header: list[str], rows: list[list[str]], options: Options, hint: bool) -> bool:
    """Each row has one value more than there are headings, and the first is its number."""
    ends = end_columns(header, options) or (0, 1)
    if not rows or any(len(cells) != len(header) + 1 or not cells[-1] for cells in rows):
        return False
    shifted, plain = ([[cells[end + step] for end in ends] for cells in rows] for step in (1, 0))
    if any(is_numeral(name) and "." in name for pair in shifted for name in pair):
        return False
    if hint:
        return len({cells[0] for cells in rows}) == len(rows)
    is_tidy = lookalikes.is_tidy
    return lookalikes.first_is_serial(rows) and is_tidy(shifted) and not is_tidy(plain)


def _continues_header(header: Row, below: list[Row], ends: tuple[int, int]) -> bool:
    """In a header two rows deep, the ends are merged downwards, and other headings across."""
    return len(set(header.cells)) < len(header.cells) and any(
        all(row.cells[end : end + 1] == [header.cells[end]] for end in ends)
        and not any(map(is_numeral, row.cells))
        for row in below
    )


def _is_header(rows: list[Row], place: int, ends: tuple[int, int], usually_headed: bool) -> bool:
    """Whether a row with the usual headings is a header: nodes may be called u and v."""
    cells = rows[place].cells
    others = [set(row.cells[:2]) for row in rows if row.cells != cells]
    joined = any(other.intersection(cells[:2]) for other in others)
    numeric = any(is_numeral(cell) or cell.startswith("{") for cell in cells)
    if not numeric and (any(cells[2:]) or not joined):
        return not (place and joined and ends == (0, 1))
    numbered = all(cell[-1:].isdecimal() for cell in cells[:2])  # like node0 and node1
    doubtful = usually_headed and not (numeric or place or numbered)
    if (numeric and others and not joined) or doubtful:
        raise _header_or_edge(rows[place])
    return False


def _require_no_edge_above(rows: list[Row], place: int, ends: tuple[int, int]) -> None:
    """Sorting a sheet can move its header in among the edges."""
    if not place:
        return
    below = {row.cells[end] for row in rows[place + 1 :] for end in ends if end < len(row.cells)}
    terse = len(rows[place].cells[ends[0]]) == 1  # u and v make likelier nodes than headings
    for row in rows[:place]:
        names = [row.cells[end] for end in ends if end < len(row.cells) and row.cells[end]]
        like_an_edge = len(set(names)) == 2 and len(row.cells) <= len(rows[place].cells)
        if like_an_edge and (terse or below.intersection(names)):
            raise line_error(
                row.line,
                "this is above the header, and could be an edge; move it, or give "
                f"--skip-lines {rows[place].line - 1} or --no-header",
            )


def require_edge_first(rows: list[Row], usually_headed: bool) -> None:
    """With no header that we know, the first row may still be one, or a title, or the counts."""
    first, *rest = rows
    nodes = {node for row in rest for node in row.cells[:2]}
    ends = first.cells[:2]
    if not rest or nodes.intersection(ends) or any(map(is_numeral, first.cells)):
        return
    with_values = all(row.cells[2:] and is_numeral(row.cells[2]) for row in rest)
    unlike = with_values or all(map(is_numeral, nodes))
    if (usually_headed or unlike or any(first.cells[2:])) and not first.cells[-1].startswith("{"):
        raise _header_or_edge(first)


def _header_or_edge(row: Row) -> InputError:
    could_be_an_edge = len(row.cells) <= 3 and all(map(is_numeral, filter(None, row.cells[2:])))
    as_an_edge = ", or --no-header" if could_be_an_edge else ""
    return line_error(
        row.line,
        f"cannot tell whether {quoted(row.cells)} is a header, a title or an edge; "
        f"give --source-column and --target-column{as_an_edge}, or --skip-lines {row.line}",
    )
