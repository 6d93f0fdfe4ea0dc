"""SteinLib's STP, which PACE also uses for Steiner trees."""

import re
from collections import defaultdict

from polyrel._errors import InputError
from polyrel._io.formats.scanning import (
    begins_with,
    count_in,
    edge_count_in,
    numbered_edge,
    numbered_nodes,
    require_stated_count,
    word_rows,
)
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row, line_error

_START = re.compile(r"33D32945\s|SECTION[ \t]+(?:Graph|Comments?)[ \t]*\n", re.IGNORECASE)


def recognises(text: str) -> bool:
    return begins_with(_START, text)


def parse(text: str, options: Options) -> Records:
    lines = _lines(text)
    if not (sizes := lines["graph", "nodes"]):
        raise InputError("expected a SECTION Graph, with its number of Nodes")
    links, arcs = lines["graph", "e"], lines["graph", "a"]
    if links and arcs:
        raise line_error(
            max(links[0].line, arcs[0].line), "directed and undirected edges are mixed"
        )
    terminals = lines["terminals", "t"] + lines["terminals", "tp"]
    roots = lines["terminals", "root"] + lines["terminals", "rootp"]  # counted by some
    for section, word, found in (
        ("graph", "edges", links or arcs),
        ("graph", "arcs", arcs),
        ("terminals", "terminals", terminals),
    ):
        for row in lines[section, word]:
            if not (found is terminals and count_in(row, 1) == len(found) + len(roots)):
                require_stated_count(count_in(row, 1), len(found), word, row.line)

    nodes = numbered_nodes(count_in(sizes[0], 1), sizes[0].line)
    places = {row.cells[1]: row.cells[2:] for row in lines["coordinates", "dd"] if row.cells[1:]}
    for node in nodes:
        node.attributes.update(zip("xy", places.get(str(node.id), ()), strict=False))
    edges = [
        numbered_edge(row, 1, {"weight": row.cells[3]} if row.cells[3:] else {})
        for row in links or arcs
    ]
    records = Records(nodes, edges, directed=bool(arcs), format="SteinLib's STP")
    records.terminals = [str(count_in(row, 1)) for row in roots + terminals]
    return records


def _lines(text: str) -> defaultdict[tuple[str, str], list[Row]]:
    """By their section and their first word."""
    lines = defaultdict(list)
    section = ""
    for row in word_rows(text, "#"):
        word = row.cells[0].lower()
        if word in ("section", "end"):
            section = " ".join(row.cells[1:]).lower() if word == "section" else ""
        else:
            if section == "graph" and word in ("edges", "arcs"):
                edge_count_in(row, 1)
            lines[section, word].append(row)
    if section:
        raise InputError("the last section has no END; is the file cut short?")
    return lines
