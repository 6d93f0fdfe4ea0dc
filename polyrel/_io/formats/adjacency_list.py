"""Adjacency lists: on each line a node, perhaps a colon or an arrow, and its neighbours."""

import io
import re
from collections.abc import Iterator
from itertools import islice

from polyrel._errors import quoted
from polyrel._io.formats.neighbours import is_symmetric, read_neighbours
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row, line_error
from polyrel._problem.values import is_number

_MARKED = re.compile(r'\s*+("[^"]*+"|[^\s:]+?)\s*+(:(?!\S*:)|->)(.*)')
_MARKED_WITH_SPACES = re.compile(r"""\s*+([^\W\d_][^:,;"{}<>]{0,99}?)\s*+(:(?=\s|$)|->)(.*)""")
_BETWEEN_COMMAS = re.compile(r""""([^"]+)"|(?<![^\s,;\[])'([^']+)'|([^\s,;\[\]][^,;\[\]\t]*)""")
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
    marks = (_mark(line) for _, line in _lines(text))
    arrows = all(mark and mark[2] == "->" for mark in marks)
    records = read_neighbours(rows, directed=options.directed or arrows)
    records.format = "an adjacency list"
    return records


def _marks_its_nodes(text: str) -> bool:
    """An arrow before a list; or a colon that is not part of a name, as in ``rack:1 b``."""
    lines = [line for _, line in islice(_lines(text), _LINES_JUDGED)]
    marks = list(map(_mark, lines))
    spaced = [mark[1] for mark in marks if mark and mark.re is _MARKED_WITH_SPACES]
    lists = "\n".join(mark[3] for mark in marks if mark)
    if "," not in lists and not any(name in lists for name in spaced):  # as in "a b: 5"
        marks = list(map(_MARKED.match, lines))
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


def _mark(line: str) -> re.Match[str] | None:
    return _MARKED.match(line) or _MARKED_WITH_SPACES.match(line)


def _unmarked(line: str) -> str:
    return f"{mark[1]},{mark[3]}" if (mark := _mark(line)) else line


def _rows(text: str) -> Iterator[Row]:
    name = _BETWEEN_COMMAS if _has_names_with_spaces(text) else _NAME
    for number, line in _lines(text):
        if names := ["".join(groups).strip() for groups in name.findall(_unmarked(line))]:
            yield Row(names, number)


def _has_names_with_spaces(text: str) -> bool:
    """Whether only commas separate names. Words that are nodes or numbers are no name together."""
    if "," not in text and ":" not in text and "->" not in text:
        return False
    lines = [line for _, line in islice(_lines(text), _LINES_JUDGED)]
    if any(mark and mark.re is _MARKED_WITH_SPACES for mark in map(_mark, lines)):
        return True
    rows = [[found[2].split() for found in _BETWEEN_COMMAS.findall(_unmarked(n))] for n in lines]
    nodes = {row[0][0] for row in rows if row and len(row[0]) == 1}
    spaced = [words for row in rows for words in row if len(words) > 1]
    apart = any(all(word in nodes or is_number(word) for word in words) for words in spaced)
    # As in "a b, c", where a space follows each node and commas part its neighbours.
    unmarked = all(len(row[0]) > 1 and len(row[-1]) == 1 for row in rows if row[1:])
    return any(len(row) > 2 for row in rows) and not (apart or unmarked)
