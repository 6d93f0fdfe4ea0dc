"""From the rows of a table to edges: which row is the header, and what each column means."""

import ast
import re
from typing import NamedTuple

from polyrel._errors import quoted
from polyrel._io.records import Attributes, EdgeRecord, Records, line_error
from polyrel._problem.values import is_number

_END_HEADINGS = (
    ("source", "target"),
    ("from", "to"),
    ("u", "v"),
    ("src", "dst"),
    ("source", "destination"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
)
_PROBABILITY_HEADINGS = ("p", "probability", "reliability", "availability")
_LONGEST_ATTRIBUTES = 10_000


class Row(NamedTuple):
    cells: list[str]
    line: int


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """Where a header has the two ends of an edge; None if this is no header."""
    headings = [plain(cell) for cell in cells]
    for source, target in _END_HEADINGS:
        if source in headings and target in headings:
            return headings.index(source), headings.index(target)
    return None


def starts_with_header(rows: list[Row]) -> bool | None:
    """Whether the first row names the columns; None if it could as well be an edge."""
    cells = rows[0].cells if rows else []
    named = end_columns(cells)
    ends = set(cells[:2])
    others = [set(row.cells[:2]) for row in rows[1:]]
    if not cells or any(is_number(cell) or cell.startswith("{") for cell in cells):
        if named and others and not any(ends & other for other in others):
            raise line_error(
                rows[0].line,
                f"cannot tell whether {quoted(cells)} is a header or an edge; "
                "begin the file with a header in which no heading is a number",
            )
        return False
    if named and any(cells[2:]):
        return True
    joined = any(ends & other and ends != other for other in others)
    # In doubt: "u, v" where u is a node too, and unknown words that would be an edge on their own.
    if named:
        return None if joined else True
    return False if joined or len(rows) == 1 else None


def read_headed(header: Row, rows: list[Row]) -> Records:
    """Columns other than the ends become attributes, the probability under the name ``p``."""
    source, target = end_columns(header.cells) or (0, 1)
    names = [attribute_name(cell) for cell in header.cells]
    roles = [plain(name) for name in names]
    for role in ("p", roles[source], roles[target]):
        rivals = [cell for cell, other in zip(header.cells, roles, strict=True) if other == role]
        if len(rivals) > 1:
            choice = " and ".join(map(quoted, rivals))
            raise line_error(header.line, f"the columns {choice} mean the same; rename all but one")
    edges = []
    for row in rows:
        if any(row.cells[len(names) :]):
            raise line_error(row.line, f"{len(row.cells)} values under {len(names)} headings")
        if row.cells == header.cells:
            raise line_error(row.line, "the header is repeated")
        attributes = {
            name: cell
            for column, (name, cell) in enumerate(zip(names, row.cells, strict=False))
            if name and cell and column not in (source, target)
        }
        edges.append(_edge(row, source, target, attributes))
    return Records.of_edges(edges)


def read_headless(rows: list[Row]) -> Records:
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
    return Records.of_edges(edges)


def _third_value(row: Row) -> Attributes:
    third = row.cells[2]
    if is_number(third):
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
    return EdgeRecord(row.cells[source], row.cells[target], attributes, row.line)


def attribute_name(heading: str) -> str:
    return "p" if plain(heading) in _PROBABILITY_HEADINGS else heading


def plain(heading: str) -> str:
    return re.sub(r'[\s_"-]', "", heading).casefold()
