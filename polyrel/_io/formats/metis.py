"""Adjacency lists in which line i has the neighbours of node i, as METIS and Chaco read them."""

import re
from itertools import dropwhile

from polyrel._errors import InputError
from polyrel._io.formats.neighbours import is_symmetric, read_neighbours
from polyrel._io.formats.scanning import count_in, is_count
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row

_NOT_A_NUMBER = re.compile(r"^(?![ \t]*+[%#])[0-9 \t]*+[^0-9\s]", re.MULTILINE)


def recognises(text: str) -> bool:
    return not _NOT_A_NUMBER.search(text) and bool(_lists(text, asked=False))


def parse(text: str, options: Options) -> Records:
    if not (lists := _lists(text, asked=True)):
        raise InputError("line i must list the neighbours of node i, and each link be there twice")
    records = read_neighbours(lists, directed=options.directed)
    records.format = "an adjacency list, with the neighbours of node i on line i"
    return records


def _lists(text: str, asked: bool) -> list[Row] | None:
    """A blank line is a node with no neighbours, if the others then agree."""
    lines = enumerate(text.rstrip().split("\n"), start=1)
    rows = [Row(line.split(), n) for n, line in lines if not line.lstrip().startswith(("%", "#"))]
    filled = [row for row in rows if row.cells]
    # Two numbers on each line are an edge list, unless a line of counts agrees with them.
    bare = asked or (len(filled) > 2 and any(len(row.cells) != 2 for row in filled))
    for each in (filled, list(dropwhile(lambda row: not row.cells, rows))):
        if lists := _under_counts(each) or (_numbered(each) if bare else None):
            return lists
    return None


def _under_counts(rows: list[Row]) -> list[Row] | None:
    """The first line has the numbers of nodes and of edges, and may announce weights."""
    if len(rows) < 3 or not 1 <= len(rows[0].cells) <= 4 or not all(map(is_count, rows[0].cells)):
        return None
    counts, *rows = rows
    if len(counts.cells) == 1:
        return _numbered(rows) if _lists_nodes(rows, count_in(counts, 0)) else None
    code = "".join(counts.cells[2:3]).zfill(3)
    if not re.fullmatch("[01]{3}", code) or not 0 <= count_in(counts, 0) - len(rows) <= len(rows):
        return None
    node_weights = count_in(counts, 3) if counts.cells[3:] else int(code[1])
    start, step = int(code[0]) + node_weights, 1 + int(code[2])
    rows = [Row(row.cells[start::step], row.line) for row in rows]
    if sum(len(row.cells) for row in rows) != 2 * count_in(counts, 1):
        return None
    return _numbered(rows + [Row([], counts.line)] * (count_in(counts, 0) - len(rows)))


def _lists_nodes(rows: list[Row], count: int) -> bool:
    return count == len(rows) and any(len(row.cells) != 2 for row in rows)


def _numbered(rows: list[Row]) -> list[Row] | None:
    """With each node before its neighbours, counted from 1 or from 0; None unless they agree."""
    for first in (1, 0):
        lists = {str(node): row.cells for node, row in enumerate(rows, start=first)}
        if any(lists.values()) and is_symmetric(lists):
            return [
                Row([node, *row.cells], row.line) for node, row in zip(lists, rows, strict=True)
            ]
    return None
