"""From the rows of a table to edges: which row is the header, and which columns are the ends."""

import ast
from collections import Counter

from polyrel._errors import InputError, quoted
from polyrel._io.read_options import Options
from polyrel._io.records import (
    Attributes,
    EdgeRecord,
    Records,
    Row,
    line_error,
    on_line,
    require_value,
)
from polyrel._io.tables.headings import end_columns, means_probability, plain
from polyrel._io.tables.matrices import read_matrix
from polyrel._io.tables.numerals import is_numeral

MOST_LINES_ABOVE_A_HEADER = 50

_LONGEST_ATTRIBUTES = 10_000
_HEADER_FLAGS = "give --source-column and --target-column, or --no-header"


def read_rows(rows: list[Row], options: Options, *, usually_headed: bool) -> Records:
    """An adjacency matrix, or an edge a row, with a header or without."""
    if (matrix := read_matrix(rows, options)) is not None:
        return matrix
    place = None if options.no_header or not rows else _header_place(rows, options, usually_headed)
    records = (
        _read_headless(rows)
        if place is None
        else _read_headed(rows[place], rows[place + 1 :], options)
    )
    records.only_edges = True
    if place:
        records.notes.append(f"header on line {rows[place].line}")
    return records


def headed_attributes(header: Row, row: Row) -> Attributes:
    """The cells of a row that have a value and a heading."""
    if any(row.cells[len(header.cells) :]):
        raise line_error(row.line, f"{len(row.cells)} values under {len(header.cells)} headings")
    for heading, cell, after in zip(header.cells, row.cells, row.cells[1:], strict=False):
        split = cell in ("0", "1") and after.isdigit() and means_probability(heading)
        if split and len(row.cells) != len(header.cells):
            raise line_error(row.line, f"put {cell},{after} in quotes, or write it with a point")
    return {
        name: cell for name, cell in zip(header.cells, row.cells, strict=False) if name and cell
    }


def require_distinct(header: Row) -> None:
    """Of two columns with one heading, a reader could see only the second."""
    for heading, count in Counter(filter(None, header.cells)).items():
        if count > 1:
            raise line_error(header.line, f"{count} columns are headed {quoted(heading)}")


def _header_place(rows: list[Row], options: Options, usually_headed: bool) -> int | None:
    for place, row in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        ends = end_columns(row.cells, options)
        if ends and (options.source_column or _is_header(rows, place, ends, usually_headed)):
            _require_no_edge_above(rows, place, ends)
            return place + _continues_header(row, rows[place + 1 : place + 2], ends)
    if options.source_column:
        names = f"{quoted(options.source_column)} and {quoted(options.target_column)}"
        raise InputError(f"no header has the columns {names}")
    _require_edge_first(rows, usually_headed)
    return None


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
    if (numeric and others and not joined) or (not numeric and usually_headed and not place):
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


def _require_edge_first(rows: list[Row], usually_headed: bool) -> None:
    """With no header that we know, the first row may still be one, or a title, or the counts."""
    first, *rest = rows
    nodes = {node for row in rest for node in row.cells[:2]}
    ends = first.cells[:2]
    if len(first.cells) == 2 and ends[1] == str(len(rest)) and ends[0] == str(len(nodes)):
        raise line_error(
            first.line,
            "this could be an edge, or the numbers of nodes and edges; "
            f"give --skip-lines {first.line}, or --no-header",
        )
    if not rest or nodes.intersection(ends) or any(map(is_numeral, first.cells)):
        return
    with_values = all(row.cells[2:] and is_numeral(row.cells[2]) for row in rest)
    unlike = with_values or all(map(is_numeral, nodes))
    if (usually_headed or unlike or any(first.cells[2:])) and not first.cells[-1].startswith("{"):
        raise _header_or_edge(first)


def _header_or_edge(row: Row) -> InputError:
    return line_error(
        row.line,
        f"cannot tell whether {quoted(row.cells)} is a header, a title or an edge; "
        f"{_HEADER_FLAGS}, or --skip-lines {row.line}",
    )


def _read_headed(header: Row, rows: list[Row], options: Options) -> Records:
    source, target = end_columns(header.cells, options) or (0, 1)
    ends = header.cells[source], header.cells[target]
    for end in ends:
        if len(rivals := [cell for cell in header.cells if plain(cell) == plain(end)]) > 1:
            choice = " and ".join(map(quoted, rivals))
            raise line_error(header.line, f"the columns {choice} mean the same; rename all but one")
    require_distinct(header)
    edges = []
    for row in rows:
        if row.cells != header.cells:  # as where two exports were put together
            attributes = headed_attributes(header, row)
            others = {name: cell for name, cell in attributes.items() if name not in ends}
            edges.append(_edge(row, source, target, others))
    records = Records.of_edges(edges)
    records.header = header.cells
    records.notes.append(f"ends from {quoted(ends[0])} and {quoted(ends[1])}")
    return records


def _read_headless(rows: list[Row]) -> Records:
    """Each row has two nodes, and perhaps a probability."""
    edges = []
    for row in rows:
        if any(row.cells[3:]):
            raise line_error(
                row.line,
                f"expected two nodes and at most a probability, and found {len(row.cells)} "
                "values; name the columns in a header, such as source, target, p",
            )
        edges.append(_edge(row, 0, 1, _third_value(row) if any(row.cells[2:]) else {}))
    records = Records.of_edges(edges)
    if any(is_numeral(cell) for row in rows for cell in row.cells[2:]):
        records.p_origin = "the third column"
    return records


def _third_value(row: Row) -> Attributes:
    third = row.cells[2]
    if is_numeral(third):
        return {"p": third}
    if third.startswith("{") and len(third) < _LONGEST_ATTRIBUTES:
        try:
            attributes = ast.literal_eval(third)  # builds literals only, and runs nothing
        except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
            attributes = None
        if isinstance(attributes, dict):
            return {str(key): value for key, value in attributes.items()}
    # Otherwise "New York Boston" would be read as an edge from New to York.
    raise line_error(
        row.line,
        f"the third value, {quoted(third)}, is not a number; "
        "put names with spaces or commas in quotes, or name the columns in a header",
    )


def _edge(row: Row, source: int, target: int, attributes: Attributes) -> EdgeRecord:
    if len(row.cells) <= max(source, target) or not (row.cells[source] and row.cells[target]):
        raise line_error(row.line, f"an edge needs two nodes, and this has {quoted(row.cells)}")
    with on_line(row.line):
        ends = require_value(row.cells[source]), require_value(row.cells[target])
    return EdgeRecord(*ends, attributes, row.line)
