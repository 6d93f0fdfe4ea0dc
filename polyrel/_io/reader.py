"""Reading a network file: its text, its format, and the graph."""

import codecs
import os
import re
from collections.abc import Callable
from pathlib import Path

from polyrel._errors import InputError, quoted
from polyrel._io.gml import parse_gml
from polyrel._io.graphml import parse_graphml
from polyrel._io.probability_columns import ProbabilityColumns
from polyrel._io.records import Records, line_error
from polyrel._io.tables import first_content_line, parse_csv, parse_edge_list, parse_table
from polyrel._problem.problem import Graph
from polyrel._runtime.budget import Budget

_Parser = Callable[[str], Records]

_PARSERS: dict[str, _Parser] = {
    "gml": parse_gml,
    "graphml": parse_graphml,
    "csv": parse_csv,
    "edgelist": parse_edge_list,
}
_SUFFIXES = {".gml": "gml", ".graphml": "graphml", ".csv": "csv", ".tsv": "csv"}
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_GML_START = re.compile(r"^[^\S\n]*graph\s*\[", re.MULTILINE)
_OTHER_FORMAT = re.compile(r"[{\[*?]|(strict\s+)?(di)?graph\b[^\n]*\{|%%MatrixMarket")
_CHUNK_BYTES = 1 << 20
_MEMORY_PER_BYTE = 100  # a line of twelve bytes becomes an edge of a networkx multigraph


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
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    if format is not None and format not in _PARSERS:
        raise InputError(f"unknown format {quoted(format)}; use {', '.join(_PARSERS)}")
    file = Path(path)
    budget = Budget(subject=str(file))
    try:
        with budget.guard():
            text = _decode(_read(file, budget))
            parse = _PARSERS[format] if format else _recognise(text, file.suffix)
            records = parse(text)
            records.directed |= directed
            ProbabilityColumns(p_column, class_column).apply(records.edges)
            return records.to_graph()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _read(file: Path, budget: Budget) -> bytes:
    """In pieces, since a pipe does not say how long it is."""
    content = bytearray()
    with file.open("rb") as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            content += chunk
            budget.require(len(content) * _MEMORY_PER_BYTE, "reading it")
    return bytes(content)


def _decode(content: bytes) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    declared = _XML_ENCODING.match(content)
    encoding = next(marked, declared.group(1).decode() if declared else "UTF-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise line_error(line, f"this is not {encoding} text; save the file as UTF-8") from None
    except (LookupError, UnicodeError):
        raise line_error(1, f"unknown encoding {quoted(encoding)}") from None
    if "\0" in text:
        raise InputError("this is not a text file, or is UTF-16 with no byte-order mark")
    return text.replace("\r\n", "\n").replace("\r", "\n")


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
