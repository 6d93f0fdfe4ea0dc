"""Rows with no header, each two nodes and perhaps a value."""

import ast
import re

from polyrel._errors import quoted
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.records import (
    Attributes,
    EdgeRecord,
    Records,
    Row,
    line_error,
    on_line,
    require_value,
)

BY_POSITION = "give the ends' positions with --source-column and --target-column"

_LONGEST_ATTRIBUTES = 10_000
_LINKS = ("--", "-", "---", "<->", "<-->", "<=>", "\u2013", "\u2014", "\u2194")
_FORWARD = ("->", "-->", "=>", ">", "\u2192")
_BACKWARD = ("<-", "<--", "\u2190")
_UNSPACED = re.compile(r"([^<>-]+)(<-+>|-+>|<-+|---?)([^<>-]+)")
_BRACKETED = re.compile(r"[(\[][^()\[\]]+[)\]]")
_LINE_WORDS = ("e", "edge", "link")


def read_edge_rows(rows: list[Row], weighted: bool) -> Records:
    """The third value is a probability, unless the file says that it is `weighted`."""
    thirds = [row.cells[2] for row in rows if any(row.cells[2:3])]
    numeric = any(map(is_numeral, thirds))
    weighted = weighted or (numeric and _are_no_probabilities(thirds))
    edges = []
    for row in rows:
        if any(row.cells[3:]) and not weighted:
            raise line_error(
                row.line,
                f"expected two nodes and at most a probability, and found {len(row.cells)} "
                f"values; {BY_POSITION}, or name the columns in a header",
            )
        values = _third_value(row, "weight" if weighted else "p") if any(row.cells[2:]) else {}
        edges.append(edge_in(row, 0, 1, values))
    records = Records.of_edges(edges)
    if numeric and weighted:
        records.header, records.ends = ["source", "target", "weight"], ("source", "target")
        records.understood.add("weight")
        records.notes.append("the third column is a weight")
    elif numeric:
        records.p_origin = "the third column"
    return records


def edge_in(row: Row, source: int, target: int, attributes: Attributes) -> EdgeRecord:
    if len(row.cells) <= max(source, target) or not (row.cells[source] and row.cells[target]):
        raise line_error(row.line, f"an edge needs two nodes, and this has {quoted(row.cells)}")
    ends = row.cells[source], row.cells[target]
    if ":" in ends[0] + ends[1] or "#" in ends[0] + ends[1]:
        with on_line(row.line):
            ends = require_value(ends[0]), require_value(ends[1])
    return EdgeRecord(*ends, attributes, row.line)


def without_marks(rows: list[Row]) -> tuple[list[Row], bool]:
    """``a -- b``, ``a->b``, ``(a, b)`` and ``e a b`` as ``a b``; and whether the rows are arcs."""
    if not rows:
        return rows, False
    if all(_is_bracketed(row.cells) for row in rows):
        rows = [Row([cell.strip("()[]' ") for cell in cells], line) for cells, line in rows]
    if all(_UNSPACED.fullmatch(row.cells[0]) for row in rows) and all(
        is_numeral(cell) and not cell.isdecimal() for row in rows for cell in row.cells[1:2]
    ):
        rows = [Row([*_UNSPACED.split(cells[0])[1:4], *cells[1:]], line) for cells, line in rows]
    marks = {"".join(row.cells[1:2]) if row.cells[2:] else "" for row in rows}
    if marks <= {*_LINKS, *_FORWARD, *_BACKWARD}:
        directed = rows[0].cells[1] not in _LINKS
        for row in rows:
            if (row.cells[1] not in _LINKS) != directed:
                raise line_error(row.line, "directed and undirected edges are mixed")
        return [
            Row([v, u, *rest] if mark in _BACKWARD else [u, v, *rest], line)
            for (u, mark, v, *rest), line in rows
        ], directed
    if _begin_with_a_word(rows):
        return [Row(cells[1:], line) for cells, line in rows], False
    return rows, False


def _is_bracketed(cells: list[str]) -> bool:
    return len(cells) > 1 and bool(_BRACKETED.fullmatch("".join(cells)))


def _begin_with_a_word(rows: list[Row]) -> bool:
    """A star's centre may be called e too, but its rows then end in probabilities."""
    words = {row.cells[0] for row in rows}
    if len(words) > 1 or words.pop().lower() not in _LINE_WORDS:
        return False
    if any(len(row.cells) < 3 or row.cells[2].startswith("{") for row in rows):
        return False
    seconds, thirds = ({row.cells[place] for row in rows} for place in (1, 2))
    star = len(seconds) == len(rows) and all(len(row.cells) == 3 for row in rows)
    if star and all(map(is_numeral, thirds)):
        return not seconds.isdisjoint(thirds) and any(numeral_value(each) > 1 for each in thirds)
    return not all(is_numeral(each) and not each.isdecimal() for each in thirds)


def _are_no_probabilities(cells: list[str]) -> bool:
    """Nor percentages: lengths, as like as not."""
    values = [numeral_value(cell) for cell in set(cells) if is_numeral(cell)]
    return bool(max(values) > 100) and 2 * sum(value > 1 for value in values) > len(values)


def _third_value(row: Row, key: str) -> Attributes:
    third = row.cells[2]
    if is_numeral(third):
        return {key: third}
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
        f"put names with spaces or commas in quotes, or {BY_POSITION}",
    )
