"""The Trivial Graph Format of yEd: the nodes, a line with #, and the edges."""

import re

from polyrel._errors import InputError
from polyrel._io.formats.scanning import require_words, word_rows
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, Row
from polyrel._problem.values import is_number

_DIVIDER = re.compile(r"^[ \t]*+#[ \t]*+$", re.MULTILINE)


def recognises(text: str) -> bool:
    """An edge list may have an empty comment, but its lines above it are no list of nodes."""
    if not _DIVIDER.search(text):
        return False
    nodes, edges = _parts(text)
    ids = {row.cells[0] for row in nodes}
    declared = all(len(row.cells) > 1 and ids.issuperset(row.cells[:2]) for row in edges)
    if not (edges and declared and len(ids) == len(nodes)):
        return False
    like_edges = [row.cells for row in nodes if _could_be_an_edge(row.cells)]
    if len(like_edges) < len(nodes):
        return True
    # Otherwise ids must be numbers, as yEd's are, and labels neither nodes nor probabilities.
    return all(
        name.isdecimal()
        and (label == name or not is_number(label))
        and all(map(str.isdecimal, rest))
        for name, label, *rest in like_edges
    )


def parse(text: str, options: Options) -> Records:
    if not _DIVIDER.search(text):
        raise InputError("TGF has a line with only # between its nodes and its edges")
    nodes, edges = _parts(text)
    records = Records(format="TGF")
    records.nodes = [NodeRecord(row.cells[0], _label(row.cells[1:]), row.line) for row in nodes]
    for row in edges:
        require_words(row, 2, "the two ends of an edge")
        records.edges.append(
            EdgeRecord(row.cells[0], row.cells[1], _label(row.cells[2:]), row.line)
        )
    return records


def _parts(text: str) -> tuple[list[Row], list[Row]]:
    rows = list(word_rows(text))
    divider = next((row.line for row in rows if row.cells == ["#"]), 0)
    rows = [row for row in rows if not row.cells[0].startswith("#")]
    return [row for row in rows if row.line < divider], [row for row in rows if row.line > divider]


def _could_be_an_edge(words: list[str]) -> bool:
    return len(words) == 2 or (len(words) > 2 and (is_number(words[2]) or words[2][0] in "{#"))


def _label(words: list[str]) -> Attributes:
    return {"label": " ".join(words)} if words else {}
