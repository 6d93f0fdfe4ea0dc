"""Reading a network file: its text, its format, and the graph."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from polyrel._errors import InputError, quoted
from polyrel._io.gml import parse_gml
from polyrel._io.graphml import parse_graphml
from polyrel._io.probability_columns import ProbabilityColumns
from polyrel._io.records import Records
from polyrel._io.tables import first_content_line, parse_csv, parse_edge_list, parse_table
from polyrel._io.text import naming_errors, read_text
from polyrel._problem.problem import Graph

_Parser = Callable[[str], Records]

_PARSERS: dict[str, _Parser] = {
    "gml": parse_gml,
    "graphml": parse_graphml,
    "csv": parse_csv,
    "edgelist": parse_edge_list,
}
_SUFFIXES = {".gml": "gml", ".graphml": "graphml", ".csv": "csv", ".tsv": "csv"}
_GML_START = re.compile(r"^[^\S\n]*graph\s*\[", re.MULTILINE)
_OTHER_FORMAT = re.compile(r"[{\[*?]|(strict\s+)?(di)?graph\b[^\n]*\{|%%MatrixMarket")


def read_network(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool = False,
    p_column: str | None = None,
    class_column: str | None = None,
) -> Graph:
    """Read a file as a networkx ``MultiGraph``, or ``MultiDiGraph`` if it says it is directed.

    Every edge in the file is kept, parallel ones and loops included. Nodes are named by label
    where all labels differ, else by id; ``id`` and ``label`` stay as attributes.

    Parameters
    ----------
    format
        ``"gml"``, ``"graphml"``, ``"csv"`` or ``"edgelist"``. By default the file's content and
        suffix decide.
    directed
        Read every edge as an arc from its first node to its second, whatever the file says.
    p_column
        The column or attribute that gives each edge its ``"p"``: a number or a name.
    class_column
        Or one whose values, whatever they are, become the names of symbols.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the file and the line.
    TooLargeError
        If the graph would not fit in memory.

    Examples
    --------
    >>> G = read_network("examples/abilene.gml")
    >>> len(G), G.number_of_edges(), G.nodes["Seattle"]["id"]
    (11, 14, 1)
    """
    if format is not None and format not in _PARSERS:
        raise InputError(f"unknown format {quoted(format)}; use {', '.join(_PARSERS)}")
    with naming_errors(path):
        text = read_text(path)
        parse = _PARSERS[format] if format else _recognise(text, Path(path).suffix)
        records = parse(text)
        records.directed |= directed
        ProbabilityColumns(p_column, class_column).apply(records.edges)
        return records.to_graph()


def _recognise(text: str, suffix: str) -> _Parser:
    first = first_content_line(text)
    if first.startswith("<"):
        return parse_graphml
    if _GML_START.search(text):
        return parse_gml
    if suffix.lower() in _SUFFIXES:
        return _PARSERS[_SUFFIXES[suffix.lower()]]
    if _OTHER_FORMAT.match(first):
        raise InputError("this is not GML, GraphML, CSV or an edge list")
    return parse_table
