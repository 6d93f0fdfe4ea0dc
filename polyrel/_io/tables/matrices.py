"""Adjacency matrices, with or without the nodes' names."""

from collections.abc import Sequence
from itertools import dropwhile
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.quantities.numerals import is_numeral, with_point
from polyrel._io.read_options import Options
from polyrel._io.records import (
    EdgeRecord,
    NodeRecord,
    Records,
    Row,
    line_error,
    on_line,
    require_value,
)
from polyrel._io.tables.headings import end_columns
from polyrel._problem.values import exact_value

_NO_LINK = ("", "-")
_WIDEST_EDGE_LIST = 3


class _Matrix(NamedTuple):
    names: list[str]  # of the columns
    rows: dict[str, Row]  # with the entries alone
    labelled: bool

    def entries(self) -> dict[tuple[str, str], mpq]:
        """Those that are not zero."""
        found = {}
        for name, row in self.rows.items():
            for other, cell in zip(self.names, row.cells, strict=False):
                if cell not in ("0", *_NO_LINK) and (value := exact_value(with_point(cell))):
                    found[name, other] = value
        return found


def read_matrix(rows: list[Row], options: Options) -> Records | None:
    """None if the rows are no matrix, and the options do not say that they are."""
    forced = options.format == "matrix" or options.matrix_values
    if not forced and (options.format == "edgelist" or options.source_column or options.no_header):
        return None
    below_title = list(dropwhile(lambda row: sum(map(bool, row.cells)) < 2, rows))
    matrix = below_title and (_labelled(below_title, options) or _bare(below_title))
    if not matrix:
        if forced:
            raise InputError("this is not a square matrix of numbers, with or without names")
        return None
    entries = matrix.entries()
    if not (forced or matrix.labelled or _evidently_a_matrix(matrix, entries)):
        return None
    return _records(matrix, entries, options)


def _labelled(rows: list[Row], options: Options) -> _Matrix | None:
    """A row of names, perhaps after a corner, and as many rows, perhaps each after its name."""
    header, *body = rows
    corner, names = header.cells[: -len(body)], header.cells[-len(body) :]
    square = len(corner) <= 1 and len(set(names)) == len(body) > 1
    if not square or end_columns(header.cells, options):
        return None
    could_be_edges = len(header.cells) <= _WIDEST_EDGE_LIST
    if {row.cells[0] for row in body} == set(names):
        entries = {row.cells[0]: row._replace(cells=row.cells[1:]) for row in body}
        if corner:
            fits = not (could_be_edges and corner[0] and is_numeral(names[-1]))
        else:
            fits = all(len(row.cells) == len(names) + 1 for row in body)
            fits &= len(names) > 2 or not any(map(is_numeral, names))
    else:
        entries = dict(zip(names, body, strict=True))
        fits = not corner and all(len(row.cells) == len(names) for row in body)
        if fits and could_be_edges:
            hollow = all(row.cells[place] == "0" for place, row in enumerate(body))
            fits = hollow and len(names) > 2 and not any(map(is_numeral, names))
    if fits and not could_be_edges:
        for row in rows:
            with on_line(row.line):
                for cell in row.cells:
                    require_value(cell)
    fits = fits and _numeric(list(entries.values()), len(names))
    return _Matrix(names, entries, True) if fits else None


def _bare(rows: list[Row]) -> _Matrix | None:
    if any(len(row.cells) != len(rows) for row in rows) or not _numeric(rows, len(rows)):
        return None
    names = list(map(str, range(len(rows))))
    return _Matrix(names, dict(zip(names, rows, strict=True)), False)


def _numeric(rows: Sequence[Row], size: int) -> bool:
    return all(len(row.cells) <= size for row in rows) and all(
        cell in _NO_LINK or is_numeral(cell)
        for cell in {cell for row in rows for cell in row.cells}
    )


def _evidently_a_matrix(matrix: _Matrix, entries: dict[tuple[str, str], mpq]) -> bool:
    """Two or three rows of as many numbers are more often edges."""
    if len(matrix.names) > _WIDEST_EDGE_LIST:
        return True
    symmetric = all(entries.get((v, u)) == value for (u, v), value in entries.items())
    binary, hollow = set(entries.values()) <= {1}, all(u != v for u, v in entries)
    if len(matrix.names) == _WIDEST_EDGE_LIST and hollow and (symmetric or binary):
        return True
    if symmetric and (hollow or binary):
        raise InputError(
            "this could be a matrix or a list of edges; give --format matrix or edgelist"
        )
    return False


def _records(matrix: _Matrix, entries: dict[tuple[str, str], mpq], options: Options) -> Records:
    meaning = options.matrix_values
    nodes = [NodeRecord(name, {"label": name}, matrix.rows[name].line) for name in matrix.names]
    records = Records(nodes, format="an adjacency matrix", p_origin="the entries")
    position = {name: place for place, name in enumerate(matrix.names)}
    for (u, v), value in entries.items():
        line, mirrored = matrix.rows[u].line, entries.get((v, u))
        if not meaning and value != 1:
            raise line_error(
                line,
                f"the entry {quoted(matrix.rows[u].cells[position[v]])} is not 0 or 1; say what "
                "the entries are with --matrix-values probabilities, counts or weights",
            )
        if not options.directed and mirrored != value and (mirrored or not options.undirected):
            raise line_error(
                line,
                f"the matrix is not symmetric between {quoted(u)} and {quoted(v)}; "
                "give --directed, or --undirected if only half is filled in",
            )
        if options.directed or not mirrored or position[u] <= position[v]:
            edge = EdgeRecord(u, v, {}, line)
            records.edges += entry_edges(edge, value, meaning, len(records.edges))
    return records


def entry_edges(edge: EdgeRecord, value: mpq, meaning: str | None, so_far: int) -> list[EdgeRecord]:
    """What an entry of a matrix stands for, given `Options.matrix_values`."""
    if meaning == "counts" and (value < 0 or value.denominator != 1):
        raise line_error(edge.line, "a count of links is a whole number")
    copies = int(value) if meaning == "counts" else 1
    require_at_most(so_far + copies, MOST_EDGES, "edges")
    key = {"probabilities": "p", "weights": "weight"}.get(meaning or "")
    return [edge._replace(attributes={key: value} if key else {}) for _ in range(copies)]
