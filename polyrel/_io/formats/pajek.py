"""Pajek's networks.

networkx's reader needs a line for each vertex, and skips the lists of neighbours without a word.
"""

import re
from collections.abc import Iterator

from polyrel._errors import InputError, quoted
from polyrel._io.formats.scanning import (
    count_in,
    exact_number,
    is_count,
    numbered_edge,
    numbered_nodes,
    quoted_words,
    require_stated_count,
)
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Records, Row, line_error
from polyrel._problem.values import is_number

_START = re.compile(r"(?:\s++|[%#].*+|/\*.*+|\*network\b.*+)*+\*vertices\s", re.IGNORECASE)
_NOT_OF_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def recognises(text: str) -> bool:
    return bool(_START.match(text))


def parse(text: str, options: Options) -> Records:
    records = Records(format="Pajek")
    directions = set()
    first_side = 0  # how many vertices it has, in a network with two kinds
    for heading, rows in _sections(text):
        kind = heading.cells[0].lower()
        if kind == "*vertices":
            if records.nodes:
                raise line_error(heading.line, "expected one network, and a second begins here")
            records.nodes = _vertices(heading, rows)
            first_side = count_in(heading, 2) if is_count("".join(heading.cells[2:3])) else 0
            continue
        if kind in ("*edges", "*arcs"):
            edges = [numbered_edge(row, 0, _weight(row)) for row in rows]
        elif kind in ("*edgeslist", "*arcslist"):
            edges = [edge for row in rows for edge in _neighbours(row)]
        elif kind == "*matrix":
            edges = list(_entries(heading, rows, len(records.nodes), first_side))
        else:
            raise line_error(heading.line, f"the section {quoted(kind)} is not one of Pajek's")
        two_sided = kind == "*matrix" and _is_two_sided(rows, len(records.nodes), first_side)
        part = Records(edges=edges, directed=not (kind.startswith("*edges") or two_sided))
        if kind == "*matrix" and part.lists_both_ways() and not options.directed:
            part.merge_opposite_arcs()
        directions |= {part.directed} if edges else set()
        if len(directions) > 1 and not options.undirected:
            message = "directed and undirected edges are mixed; for links, give --undirected"
            raise line_error(heading.line, message)
        records.edges += part.edges
    records.directed = True in directions
    return records


def _sections(text: str) -> list[tuple[Row, list[Row]]]:
    """A project file also has vectors and the like, each with vertices of its own."""
    sections: list[tuple[Row, list[Row]]] = []
    wanted = True
    for number, line in enumerate(text.split("\n"), start=1):
        if not (words := quoted_words(line)) or line.lstrip().startswith(("%", "#", "/*")):
            continue
        if (first := words[0].lower()) in ("*network", *_NOT_OF_THE_NETWORK):
            wanted = first == "*network"
        elif wanted and first.startswith("*"):
            sections.append((Row(words, number), []))
        elif wanted and sections:
            sections[-1][1].append(Row(words, number))
        elif wanted:
            raise InputError("a Pajek file begins with *Vertices")
    return sections


def _vertices(heading: Row, rows: list[Row]) -> list[NodeRecord]:
    from_zero = bool(rows) and count_in(rows[0], 0) == 0  # as some programs write them
    nodes = numbered_nodes(count_in(heading, 1), heading.line, first=0 if from_zero else 1)
    for row in rows:
        if not 0 <= (index := count_in(row, 0) - (not from_zero)) < len(nodes):
            raise line_error(row.line, f"there are only {len(nodes)} vertices")
        nodes[index].attributes.update(zip(["label"], row.cells[1:], strict=False))
        if len(place := row.cells[2:4]) == 2 and all(map(is_number, place)):
            nodes[index].attributes.update(zip("xy", place, strict=True))
    return nodes


def _weight(row: Row) -> dict[str, str]:
    return {"weight": row.cells[2]} if row.cells[2:] and is_number(row.cells[2]) else {}


def _neighbours(row: Row) -> Iterator[EdgeRecord]:
    for neighbour in row.cells[1:]:
        ends = [
            word.removeprefix("-") for word in (row.cells[0], neighbour)
        ]  # Pajek ignores a sign
        yield numbered_edge(Row(ends, row.line), 0, {})


def _is_two_sided(rows: list[Row], size: int, first_side: int) -> bool:
    """Whether a matrix has rows for the vertices of one kind, and columns for the others."""
    return 0 < first_side < size and sum(len(row.cells) for row in rows) != size * size


def _entries(heading: Row, rows: list[Row], size: int, first_side: int) -> Iterator[EdgeRecord]:
    skipped = first_side if _is_two_sided(rows, size, first_side) else 0
    height, width = skipped or size, size - skipped
    cells = [(cell, row.line) for row in rows for cell in row.cells]
    require_stated_count(height * width, len(cells), "entries", heading.line)
    for place, (cell, line) in enumerate(cells):
        if exact_number(cell, line, "an entry"):
            u, v = place // width + 1, skipped + place % width + 1
            yield EdgeRecord(str(u), str(v), {"weight": cell}, line)
