"""Adjacency lists: on each line a node, perhaps a colon or an arrow, and its neighbours."""

import io
import re
from collections.abc import Iterator
from itertools import islice

from polyrel._errors import quoted
from polyrel._io.formats.neighbours import is_symmetric, read_neighbours
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row, line_error

_MARKED = re.compile(r'\s*+("[^"]*+"|[^\s:]+?)\s*+(:(?!\S*:)|->)(.*)')
_NAME = re.compile(r""""([^"]+)"|'([^']+)'|([^\s,;\[\]]+)""")
_NOT_A_NAME = re.compile(r"[+-]?\d*\.\d+|\{.*")  # a weight, or attributes
_FROM_NETWORKX = re.compile(r"#.*\n# GMT .*\n#")
_WIDEST_EDGE_LIST = 3
_LINES_JUDGED = 50


def recognises(text: str) -> bool:
    if _FROM_NETWORKX.match(text) or _marks_its_nodes(text):
        return True
    lists: dict[str, list[str]] = {}
    for (node, *neighbours), _ in _rows(text):
        if node in lists or len({node, *neighbours}) <= len(neighbours):
            return False
        lists[node] = neighbours
    widths = [len(neighbours) + 1 for neighbours in lists.values()]
    if len(lists) < 3 or max(widths) < _WIDEST_EDGE_LIST:
        return False
    if is_symmetric(lists):  # three such rows are also a triangle's edges, with weights
        return len(lists) > 3 or len(set(widths)) > 1
    # Rows that no edge list has, and that name only nodes with a row of their own.
    closed = all(each in lists for neighbours in lists.values() for each in neighbours)
    odd = 1 in widths[1:] or max(widths) > _WIDEST_EDGE_LIST
    return closed and odd and len(set(widths)) > 1


def parse(text: str, options: Options) -> Records:
    rows = list(_rows(text))
    for row in rows:
        for word in filter(_NOT_A_NAME.fullmatch, row.cells[1:]):
            raise line_error(row.line, f"an adjacency list has only nodes, not {quoted(word)}")
    marks = (_MARKED.match(line) for _, line in _lines(text))
    arrows = all(mark and mark[2] == "->" for mark in marks)
    records = read_neighbours(rows, directed=options.directed or arrows)
    records.format = "an adjacency list"
    return records


def _marks_its_nodes(text: str) -> bool:
    """An arrow before a list; or a colon that is not part of a name, as in ``rack:1 b``."""
    marks = [_MARKED.match(line) for _, line in islice(_lines(text), _LINES_JUDGED)]
    arrows = [mark[3] for mark in marks if mark and mark[2] == "->"]
    if len(arrows) == len(marks) and any(", " in rest for rest in arrows):
        return True
    rests = [mark[3] for mark in marks if mark and mark[2] == ":" and ":" not in mark[3]]
    if not marks or len(rests) < len(marks):
        return False
    if all(rest[:1] in ("", " ", "\t", "[") for rest in rests):
        return True
    rows = list(_rows(text))
    nodes = {row.cells[0] for row in rows}
    return len(nodes) == len(rows) and any(nodes.intersection(row.cells[1:2]) for row in rows)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, written in enumerate(io.StringIO(text), start=1):
        line = re.sub(r"(?:^|\s)(?:#|//|%\s).*", "", written).strip()
        if line.strip(",;[]"):
            yield number, line


def _rows(text: str) -> Iterator[Row]:
    for number, line in _lines(text):
        unmarked = f"{mark[1]} {mark[3]}" if (mark := _MARKED.match(line)) else line
        if names := ["".join(groups) for groups in _NAME.findall(unmarked)]:
            yield Row(names, number)
