"""Adjacency lists in which line i has the neighbours of node i, as METIS and Chaco read them."""

import re
from itertools import dropwhile

from polyrel._errors import InputError, counted
from polyrel._io.formats.neighbours import is_symmetric, read_neighbours
from polyrel._io.formats.scanning import count_in, is_count, word_rows
from polyrel._io.limits import MOST_EDGES, MOST_NODES, require_at_most
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row
from polyrel._runtime.budget import Budget

_BYTES_PER_WORD = 300
_MOST_COMMENTS = 1000
_FEWEST_ENTRIES = 6  # fewer could agree by chance
_NOT_A_NUMBER = re.compile(r"^(?![ \t]*+[%#])[0-9 \t]*+[^0-9\s]", re.MULTILINE)


def recognises(text: str) -> bool:
    if _NOT_A_NUMBER.search(text):
        return False
    return bool(_lists(text, asked=False) or _missing_lines(text))


def parse(text: str, options: Options) -> Records:
    if not (lists := _lists(text, asked=True)):
        if missing := _missing_lines(text):
            raise InputError(
                f"this begins like a METIS graph, but has no line for {counted(missing, 'node')}; "
                "is it cut short? If it is a list of edges, give --format edgelist"
            )
        raise InputError("line i must list the neighbours of node i, and each link be there twice")
    records = read_neighbours(lists, directed=options.directed)
    records.format = "an adjacency list, with the neighbours of node i on line i"
    return records


def _lists(text: str, asked: bool) -> list[Row] | None:
    """A blank line is a node with no neighbours, if the others then agree."""
    if not _could_be_lists(text, asked):
        return None
    words = sum(map(text.count, " \t\n"))
    Budget().require(words * _BYTES_PER_WORD, "reading its lists of neighbours")
    lines = enumerate(text.rstrip().split("\n"), start=1)
    rows = [Row(line.split(), n) for n, line in lines if not line.lstrip().startswith(("%", "#"))]
    filled = [row for row in rows if row.cells]
    # Two numbers on each line are an edge list, unless a line of counts agrees with them.
    bare = asked or (len(filled) > 2 and any(len(row.cells) != 2 for row in filled))
    for each in (filled, list(dropwhile(lambda row: not row.cells, rows))):
        if lists := _under_counts(each) or (_numbered(each) if bare else None):
            return lists
    return None


def _could_be_lists(text: str, asked: bool) -> bool:
    """To judge by its size. An edge list that would pass the limits as lists is not METIS's."""
    first = next(word_rows(text, "%#"), Row([], 0))
    lines = text.count("\n", 0, len(text.rstrip()))
    if len(first.cells) > 1 and all(map(is_count, first.cells)):
        nodes, edges = count_in(first, 0), count_in(first, 1)
        if nodes <= lines <= nodes + _MOST_COMMENTS and text.count(" ") >= edges:
            require_at_most(nodes, MOST_NODES, "nodes")
            require_at_most(edges, MOST_EDGES, "edges")
    if asked:
        require_at_most(lines - _MOST_COMMENTS, MOST_NODES, "nodes")
    return lines - _MOST_COMMENTS <= MOST_NODES


def _missing_lines(text: str) -> int:
    """How many nodes lack a line, if those that have one agree with each other and the counts."""
    rows = word_rows(text, "%#")
    counts = next(rows, Row([], 0))
    if len(counts.cells) != 2 or not all(map(is_count, counts.cells)):
        return 0
    nodes, edges = map(int, counts.cells)
    lists: dict[str, list[str]] = {}
    for node, (cells, _) in enumerate(rows, start=1):
        if node >= nodes or not all(is_count(c) and 0 < int(c) <= nodes for c in cells):
            return 0
        if any(int(c) < node and str(node) not in lists.get(c, ()) for c in cells):
            return 0
        lists[str(node)] = cells
    inner = {node: [other for other in lists[node] if other in lists] for node in lists}
    joined = sum(map(len, inner.values()))
    unlike_edges = edges >= nodes or any(len(cells) != 2 for cells in lists.values())
    fits = 2 * edges > sum(map(len, lists.values())) > joined >= _FEWEST_ENTRIES
    return nodes - len(lists) if fits and unlike_edges and is_symmetric(inner) else 0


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
