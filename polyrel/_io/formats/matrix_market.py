"""Matrix Market: a square matrix, whose entries that are not zero are the edges."""

import re
from collections import Counter
from collections.abc import Iterator

from polyrel._errors import InputError, quoted
from polyrel._io.formats.scanning import (
    count_in,
    edge_count_in,
    exact_number,
    numbered_edge,
    numbered_nodes,
    require_stated_count,
    require_words,
    word_rows,
)
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, Records, Row, line_error
from polyrel._io.tables.matrices import entry_edges

_BANNER = re.compile(r"\s*+%%? *MatrixMarket\b(.*)", re.IGNORECASE)


def recognises(text: str) -> bool:
    return bool(_BANNER.match(text))


def parse(text: str, options: Options) -> Records:
    banner = match[1].lower().split() if (match := _BANNER.match(text)) else []
    if "complex" in banner:
        raise InputError("a matrix of complex numbers is not read; save its pattern")
    lines = word_rows(text, "%")
    if (sizes := next(lines, None)) is None:
        raise InputError("expected the size of the matrix")
    stated = 0 if "array" in banner else edge_count_in(sizes, 2)
    rows = list(lines)
    if (size := count_in(sizes, 0)) != count_in(sizes, 1):
        raise line_error(sizes.line, f"the matrix is not square: {quoted(sizes.cells[:2])}")
    records = Records(numbered_nodes(size, sizes.line), format="Matrix Market")
    records.p_origin = "the entries"
    # The other kinds hold one triangle, which stands for both.
    mirrored = bool({"symmetric", "skew-symmetric", "hermitian"}.intersection(banner))
    if "array" in banner:
        rows = list(_with_coordinates(rows, sizes, mirrored, "skew-symmetric" in banner))
    else:
        require_stated_count(stated, len(rows), "entries", sizes.line)
    for row in rows:
        require_words(row, 2 if "pattern" in banner or not banner else 3, "an entry")
        value = exact_number(row.cells[2], row.line, "an entry") if row.cells[2:] else 1
        if value:
            meaning = options.matrix_values or ("weights" if row.cells[2:] else None)
            records.edges += entry_edges(
                numbered_edge(row, 0, {}), value, meaning, len(records.edges)
            )
    if mirrored and options.directed:
        records.edges += [EdgeRecord(v, u, dict(a), n) for u, v, a, n, _ in records.edges if u != v]
    elif banner and not (mirrored or options.directed):
        arcs = Counter((u, v, own.get("p")) for u, v, own, *_ in records.edges)
        unequal = any(arcs[v, u, p] != count for (u, v, p), count in arcs.items())
        records.directed = unequal or not records.lists_both_ways()
        if not records.directed:
            records.merge_opposite_arcs()
    return records


def _with_coordinates(rows: list[Row], sizes: Row, mirrored: bool, hollow: bool) -> Iterator[Row]:
    """An array lists its values column by column."""
    size = count_in(sizes, 0)
    values = [(value, row.line) for row in rows for value in row.cells]
    expected = size * (size + 1 - 2 * hollow) // 2 if mirrored else size * size
    require_stated_count(expected, len(values), "entries", sizes.line)
    places = ((i, j) for j in range(size) for i in range(j + hollow if mirrored else 0, size))
    for (i, j), (value, line) in zip(places, values, strict=True):
        yield Row([str(i + 1), str(j + 1), value], line)
