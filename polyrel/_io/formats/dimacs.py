"""The DIMACS family: graphs to colour, PACE's graphs, paths, flows, and RelNet's networks."""

import re
from collections.abc import Iterable

from polyrel._errors import InputError, quoted
from polyrel._io.formats.scanning import (
    count_in,
    edge_count_in,
    is_count,
    numbered_edge,
    numbered_nodes,
    require_stated_count,
    require_words,
    word_rows,
)
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, Records, Row, line_error

_OF_ARCS = ("sp", "asn", "max", "min")
_OF_LINKS = ("edge", "edges", "col", "tw", "td", "ds", "vc", "cep", "ocr", "tww", "mat")
_COMMENTS = "cC#%"


def recognises(text: str) -> bool:
    """An edge list may have nodes called c and p, so the line after the problem's counts too."""
    rows = word_rows(text, _COMMENTS)
    problem, following = (next(rows, Row([""], 0)).cells for _ in range(2))
    if problem == ["p", "g"]:
        return following[0] == "T" or (following[0] == "e" and len(following) == 4)
    return bool(re.fullmatch(r"p [A-Za-z]+( \d+){2,}", " ".join(problem)))


def parse(text: str, options: Options) -> Records:
    rows = word_rows(text, _COMMENTS)
    problem = next(rows, Row([""], 1))
    if problem.cells[0] != "p" or len(problem.cells) < 2:
        raise line_error(problem.line, "expected the line of the problem, such as p edge 5 6")
    if (kind := problem.cells[1].lower()) == "g":
        return _relnet(rows)
    if kind not in (*_OF_LINKS, *_OF_ARCS):
        raise line_error(problem.line, f"the DIMACS problem {quoted(kind)} is not about a graph")
    records = Records(format="DIMACS", directed=kind in _OF_ARCS)
    stated = edge_count_in(problem, 3 + (kind == "ocr"))
    nodes = count_in(problem, 2) + (count_in(problem, 3) if kind == "ocr" else 0)
    records.nodes = numbered_nodes(nodes, problem.line)
    ends = {}
    for row in rows:
        if is_count(letter := row.cells[0]):  # PACE has no letters
            records.edges.append(numbered_edge(row, 0, {}))
        elif letter in ("e", "a"):
            records.directed |= letter == "a"
            weight = {"weight": row.cells[3]} if len(row.cells) == 4 else {}
            records.edges.append(numbered_edge(row, 1, weight))
        elif letter == "n" and kind == "max":
            ends[row.cells[-1]] = str(count_in(row, 1))
        elif letter not in ("n", "v", "d", "x"):  # weights, places and parameters
            raise _unknown(row)
    records.terminals = [ends[end] for end in "st" if end in ends]
    listed = len(records.edges)
    if not records.directed and records.lists_both_ways():  # as many graphs to colour do
        records.merge_opposite_arcs()
        records.notes.append("each link is listed both ways, and read once")
    if stated != len(records.edges):
        require_stated_count(stated, listed, "edges", problem.line)
    return records


def _relnet(rows: Iterable[Row]) -> Records:
    edges, terminals = [], []
    for row in rows:
        if row.cells[0] == "T":
            terminals += row.cells[1:]
        elif row.cells[0] == "e":
            require_words(row, 4, "e, two nodes and a probability")
            edges.append(EdgeRecord(row.cells[1], row.cells[2], {"p": row.cells[3]}, row.line))
        else:
            raise _unknown(row)
    records = Records.of_edges(edges)
    records.format, records.terminals = "RelNet's format", terminals
    records.p_origin = "the links' lines, as those of working"
    return records


def _unknown(row: Row) -> InputError:
    return line_error(row.line, f"no line of this format begins with {quoted(row.cells[0])}")
