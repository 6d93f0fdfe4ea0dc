"""Short rows that look like an edge list, and are something else.

Where the other reading is clearly likelier, the file is refused with the flag that settles it.
Where both are plausible, the rows are edges and there is a warning.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

import networkx as nx

from polyrel._errors import InputError, quoted
from polyrel._io.formats.neighbours import is_symmetric
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.records import Row, line_error

Pairs = Sequence[Sequence[str]]

_MOST_ODD_LINES = 4  # of counts, terminals and the like
_FEWEST_FOR_A_PATTERN = 3
_COUNTED = ("nodes", "vertices", "edges", "links", "arcs", "terminals")
_SETTINGS = (
    "source",
    "target",
    "sink",
    "terminal",
    "root",
    "seed",
    "name",
    "type",
    "directed",
    "p",
)
_SETTING = re.compile(r"[^\W\d][\w -]*(?::(?:\s|$)| ?=(?![=>]))")
_NUMBER = re.compile("[0-9]{1,9}")
_SERIAL = re.compile(r"(\D*)(\d{1,9})")


def check_first_rows(rows: list[Row], delimited: bool) -> Iterator[str]:
    """For lines of counts, of terminals, or of column numbers. Yields warnings."""
    checks = (_settings, _counts, _odd_shapes, _declarations, _ring_of_neighbours)
    found: list[str] = next(filter(None, (list(check(rows)) for check in checks)), [])
    yield from found or (_column_numbers(rows) if delimited else ())


def check_columns(rows: list[Row]) -> Iterator[str]:
    """For columns that hold no nodes, or no probabilities. Yields warnings."""
    if len(rows) < _FEWEST_FOR_A_PATTERN or any(len(row.cells) < 2 for row in rows):
        return
    cells = [row.cells for row in rows]
    for place, name in enumerate(("first", "second")):
        fractions = all(re.fullmatch(r"0?[.,]\d+", each[place]) for each in cells)
        if fractions and not all(re.fullmatch(r"\d*[.,]\d+", each[1 - place]) for each in cells):
            yield f"the {name} column is read as nodes, though it looks like probabilities"
    if any(len(each) != 3 for each in cells):
        yield from _neighbours(cells)
        return
    if all(each[2] in ("1", "1.0") for each in cells):
        yield "the third column is read as probabilities, but is 1 throughout; if a weight, give -p"
    elif not any(each[2].startswith("{") or re.search("[.,/%]", each[2]) for each in cells):
        yield from _ends_elsewhere(cells)


def first_is_serial(cells: Pairs) -> bool:
    """Whether rows begin with 1, 2, 3 or e0, e1, e2, and so on."""
    matches = [match for each in cells if (match := _SERIAL.fullmatch(each[0]))]
    return (
        len(matches) == len(cells)
        and len({match[1] for match in matches}) == 1
        and int(matches[0][2]) <= 1
        and all(int(after[2]) == int(before[2]) + 1 for before, after in pairwise(matches))
    )


def is_tidy(pairs: Pairs) -> bool:
    """Whether these make a connected graph with no loop, and with few parallel links."""
    graph: nx.Graph[str] = nx.Graph([(u, v) for u, v in pairs])
    few_parallel = 5 * graph.number_of_edges() >= 4 * len(pairs)
    return few_parallel and not nx.number_of_selfloops(graph) and nx.is_connected(graph)


def _neighbours(cells: Pairs) -> Iterator[str]:
    """Rows of differing lengths, each for another node, with more nodes after the second."""
    later = {cell for each in cells for cell in each[2:] if cell}
    nodes = {cell for each in cells for cell in each[:2]}
    ragged = len(set(map(len, cells))) > 1 and len({each[0] for each in cells}) == len(cells)
    values = any(re.search("[.,/%{]", cell) for cell in later) or later <= {"0", "1"}
    if ragged and not values and 2 * len(later & nodes) >= len(later):
        message = "each row could be a node and its neighbours; if so, give --format adjlist"
        if max(map(len, cells)) > 3 or not all(map(is_numeral, later)):
            raise InputError(message)
        yield message


def _ends_elsewhere(cells: Pairs) -> Iterator[str]:
    """The third column holds nodes, if another holds the rows' numbers or one constant word."""
    first, second, third = ({each[place] for each in cells} for place in range(3))
    if first_is_serial(cells):
        fact, ends = "the first column counts the rows", (1, 2)
    elif len(first) == 1:
        fact, ends = f"the first column is always {quoted(cells[0][0])}", (1, 2)
    elif len(second) == 1:
        fact, ends = f"the second column is always {quoted(cells[0][1])}", (0, 2)
    else:
        return
    others = (first, second)[ends[0]]
    if others.isdisjoint(third) or not is_tidy([[each[end] for end in ends] for each in cells]):
        return
    message = (
        f"{fact}, and the third looks like nodes; give --source-column {ends[0] + 1} "
        "--target-column 3, or --source-column 1 --target-column 2"
    )
    if not (all(map(is_numeral, third)) and is_tidy([each[:2] for each in cells])):
        raise InputError(message)
    yield message


def _settings(rows: list[Row]) -> Iterator[str]:
    """Rows such as ``kind: ring`` or ``source = 1``, above rows that are not."""
    marked = list(takewhile(lambda row: _SETTING.match(" ".join(row.cells)), rows))
    above = marked or list(takewhile(lambda row: row.cells[0].lower() in _SETTINGS, rows))
    below = rows[len(above) :]
    if not (above and below) or any(_SETTING.match(" ".join(row.cells)) for row in below):
        return
    remedy = f"--skip-lines {above[-1].line}"
    if marked:
        raise line_error(
            rows[0].line,
            f"this looks like a setting, and not an edge; give {remedy}, or --no-header",
        )
    keys = {row.cells[0] for row in above}
    numbered = all(_NUMBER.fullmatch(cell) for row in below for cell in row.cells[:2])
    if numbered and len(keys) == len(above) and len(below) >= _FEWEST_FOR_A_PATTERN:
        message = f"this is read as an edge; if the file begins with settings, give {remedy}"
        yield str(line_error(rows[0].line, message))


def _ring_of_neighbours(rows: list[Row]) -> Iterator[str]:
    """In a ring every node has two neighbours, so their lists look like edges.

    As edges, those of an odd ring are a ring again, which is as likely to be meant.
    """
    cells = [row.cells for row in rows]
    if len(cells) <= _FEWEST_FOR_A_PATTERN or any(len(each) != 2 for each in cells):
        return
    for first in (0, 1):
        lists = {str(node): each for node, each in enumerate(cells, start=first)}
        if is_symmetric(lists) and not is_tidy(cells):
            yield "line i could list the neighbours of node i; if so, give --format metis"


def _counts(rows: list[Row]) -> Iterator[str]:
    """A first row with the numbers of nodes and of edges, and perhaps terminals below it."""
    first, *rest = rows
    stated = list(takewhile(_NUMBER.fullmatch, first.cells))
    if not (rest and len(stated) >= 2 and len(first.cells) <= 4):
        return
    a, b, *more = map(int, stated)
    for n, m in ((a, more[0]),) if a == b and more else ((a, b), (b, a)):  # a matrix has n, n, m
        extra = len(rest) - m
        if not (m and 0 <= extra < _MOST_ODD_LINES):
            continue
        at_the_end = extra and len(rest[-1].cells) != len(rest[m - 1].cells)
        edges = [row.cells for row in (rest[:m] if at_the_end else rest[extra:])]
        nodes = {node for cells in edges for node in cells[:2]}
        numbered = all(map(_NUMBER.fullmatch, nodes))
        counted_to_n = numbered and n == max(map(int, nodes)) + ("0" in nodes)
        if not (counted_to_n or n == len(nodes)):
            continue
        remedy = f"--skip-lines {rows[0 if at_the_end else extra].line}"
        message = line_error(
            first.line,
            "this could be an edge, or the numbers of nodes and edges; "
            f"give {remedy}{' and remove the last lines' if at_the_end else ''}, or --no-header",
        )
        # The usual form needs less to go on, since a short list fits one of the others by chance.
        usual = (n, m, extra) == (a, b, 0) and n == len(nodes) and len(first.cells) == 2
        if not usual and m < _FEWEST_FOR_A_PATTERN:
            continue
        below = {node for row in rest for node in row.cells[:2]}
        no_node = str(m) not in below
        if (
            all(len(cells) != len(first.cells) for cells in edges)
            or (no_node and (m > n + 1 or (str(n) not in below and not numbered)))
            or (no_node and usual and n == m)  # as an edge, a loop at a node that has no other
            or ((usual or no_node) and counted_to_n and _breaks_the_order(first.cells, edges))
        ):
            raise message
        if usual or (no_node and m > n):
            yield str(message)
            return


def _declarations(rows: list[Row]) -> Iterator[str]:
    """Lines above edges between numbers: counts that do not quite agree, or the nodes' names."""
    numeric = [all(map(_NUMBER.fullmatch, row.cells[:2])) for row in rows]
    start = max(1, len(rows) - len(list(takewhile(bool, reversed(numeric)))))
    above, edges = [row.cells for row in rows[:start]], [row.cells for row in rows[start:]]
    if len(edges) < _FEWEST_FOR_A_PATTERN or any(len(cells) < 2 for cells in above):
        return
    nodes = {int(node) for cells in edges for node in cells[:2]}
    if numeric[0] and start == 1:
        n, m = map(int, above[0][:2])
        size = len(nodes)
        stray = (n == size and m > size + 1) or (m == len(edges) and n > size + 1)
        what = "the numbers of nodes and edges" * (stray and max(nodes) <= size)
    elif all(cells[0].lower().rstrip(":") in _COUNTED for cells in above):
        what = "counts"
    else:
        named = sorted(cells[0] for cells in above) == sorted(map(str, nodes))
        what = "the nodes and their names" * (named and len({c[1] for c in above}) == len(above))
    if what:
        last = rows[start - 1].line
        message = (
            f"this is read as an edge; if the file begins with {what}, give --skip-lines {last}"
        )
        yield str(line_error(rows[0].line, message))


def _breaks_the_order(first: Sequence[str], edges: Pairs) -> bool:
    keys = [tuple(map(int, cells[:2])) for cells in (first, *edges)]
    return len(edges) > _FEWEST_FOR_A_PATTERN and keys[1:] == sorted(keys[1:]) and keys[0] > keys[1]


def _odd_shapes(rows: list[Row]) -> Iterator[str]:
    """A few rows, above or below all the others, with another number of values."""
    widths = [sum(map(bool, row.cells)) for row in rows]
    usual, count = Counter(widths).most_common(1)[0]
    start, odd = widths.index(usual), len(rows) - count
    together = all(width == usual for width in widths[start : start + count])
    if not (together and 0 < odd <= _MOST_ODD_LINES and count > odd and usual > 1):
        return
    row = rows[0] if start else rows[count]
    remedy = f"give --skip-lines {rows[start - 1].line}" if start else "remove it"
    message = line_error(
        row.line,
        f"{quoted(row.cells)} is unlike the {count} rows of {usual} values; "
        f"if it holds counts or terminals, {remedy}",
    )
    if start and min(widths[:start]) == 1:
        raise message
    if count >= _FEWEST_FOR_A_PATTERN:
        yield str(message)


def _column_numbers(rows: list[Row]) -> Iterator[str]:
    """pandas heads columns that have no names with 0, 1, 2."""
    first, *rest = rows
    if not is_numbering(first.cells) or len(rest) < _FEWEST_FOR_A_PATTERN:
        return
    message = line_error(
        first.line,
        "this could be an edge, or a header of column numbers as pandas writes it; "
        f"give --skip-lines {first.line}, or --no-header",
    )
    nodes = {node for row in rest for node in row.cells[:2]}
    thirds = [row.cells[2] for row in rest if row.cells[2:] and is_numeral(row.cells[2])]
    if nodes.isdisjoint(("0", "1")) or (
        first.cells[2:] and all(numeral_value(x) <= 1 for x in thirds)
    ):
        raise message
    ends = [row.cells[:2] for row in rows]
    is_a_path = all(before[1:] == after[:1] for before, after in pairwise(ends))
    if ("0" not in nodes and not is_a_path) or ends.count(["0", "1"]) > 1:
        yield str(message)


def is_numbering(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and list(cells) == list(map(str, range(len(cells))))
