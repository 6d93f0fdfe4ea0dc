"""From the rows of a table to edges: which row is the header, and what each column means."""

import re
from typing import NamedTuple

from polyrel._errors import quoted
from polyrel._io.records import EdgeRecord, Records, line_error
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


class Row(NamedTuple):
    cells: list[str]
    line: int


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """Where a header has the two ends of an edge; None if this is no header."""
    headings = [_plain(cell) for cell in cells]
    for source, target in _END_HEADINGS:
        if source in headings and target in headings:
            return headings.index(source), headings.index(target)
    return None


def starts_with_header(rows: list[Row]) -> bool:
    """Whether the first row names columns: ``u v`` is an edge if u or v is a node elsewhere."""
    columns = end_columns(rows[0].cells) if rows else None
    if columns is None:
        return False
    return len(rows) == 1 or not (_reappears(rows, columns) or any(map(is_number, rows[0].cells)))


def read_headed(header: Row, rows: list[Row]) -> Records:
    """Columns other than the ends become attributes, the probability under the name ``p``."""
    source, target = end_columns(header.cells) or (0, 1)
    names = ["p" if _plain(cell) in _PROBABILITY_HEADINGS else cell for cell in header.cells]
    roles = [_plain(name) for name in names]
    for role in ("p", roles[source], roles[target]):
        rivals = [cell for cell, other in zip(header.cells, roles, strict=True) if other == role]
        if len(rivals) > 1:
            choice = " and ".join(map(quoted, rivals))
            raise line_error(header.line, f"the columns {choice} mean the same; rename all but one")
    edges = []
    for row in rows:
        if any(row.cells[len(names) :]):
            raise line_error(row.line, f"{len(row.cells)} values under {len(names)} headings")
        if end_columns(row.cells) and row.cells == header.cells:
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
        edges.append(_edge(row, 0, 1, {"p": row.cells[2]} if any(row.cells[2:]) else {}))
    return Records.of_edges(edges)


def could_be_unknown_header(rows: list[Row]) -> bool:
    """Whether the first row, taken for an edge, would touch no other and hold no number."""
    return len(rows) > 1 and not (_reappears(rows, (0, 1)) or any(map(is_number, rows[0].cells)))


def _reappears(rows: list[Row], columns: tuple[int, int]) -> bool:
    first, *rest = ([row.cells[c] for c in columns if c < len(row.cells)] for row in rows)
    return any(cell in first for ends in rest if ends != first for cell in ends)


def _edge(row: Row, source: int, target: int, attributes: dict[str, str]) -> EdgeRecord:
    if len(row.cells) <= max(source, target) or not (row.cells[source] and row.cells[target]):
        raise line_error(row.line, f"an edge needs two nodes, and this has {quoted(row.cells)}")
    return EdgeRecord(row.cells[source], row.cells[target], attributes, row.line)


def _plain(heading: str) -> str:
    return re.sub(r"[\s_-]", "", heading).casefold()
