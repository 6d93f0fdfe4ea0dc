"""CSV and edge lists: one edge a row."""

import ast
import csv
import io
import re
from collections.abc import Iterator

from polyrel._errors import quoted
from polyrel._io import columns
from polyrel._io.columns import Row
from polyrel._io.records import EdgeRecord, Records, line_error
from polyrel._problem.values import is_number

DELIMITERS = ",;\t"

_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\#.*|\{.*|\S+)')
_LONGEST_ATTRIBUTES = 10_000


def parse_csv(text: str) -> Records:
    """Values between commas, semicolons or tabs, usually under a header."""
    first = first_content_line(text)
    rows = list(_csv_rows(text, max(DELIMITERS, key=re.sub(r'"[^"]*"', "", first).count)))
    headed = columns.starts_with_header(rows)
    if headed is None:
        raise line_error(
            rows[0].line,
            f"cannot tell whether {quoted(rows[0].cells)} is a header or an edge; begin the file "
            "with the header source,target or from,to, whichever are not names of nodes",
        )
    return columns.read_headed(rows[0], rows[1:]) if headed else columns.read_headless(rows)


def parse_edge_list(text: str) -> Records:
    """Values between spaces: two nodes, then a probability or networkx's ``{'p': 0.9}``."""
    lines = enumerate(text.split("\n"), start=1)
    rows = [row for number, line in lines if (row := Row(list(_words(line)), number)).cells]
    if columns.starts_with_header(rows):  # in doubt it is an edge: these seldom have a header
        return columns.read_headed(rows[0], rows[1:])
    records = columns.read_headless(rows)
    records.edges = [_with_third_value_read(edge) for edge in records.edges]
    return records


def first_content_line(text: str) -> str:
    """The first line that is neither blank nor a comment."""
    match = re.search(r"^[^\S\n]*[^\s#].*", text, re.MULTILINE)
    return match.group().strip() if match else ""


def _csv_rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = _without_comments(text, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for written in reader:
            cells = [cell.replace("\N{NO-BREAK SPACE}", " ").strip() for cell in written]
            if any(cells):
                yield Row(cells, line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise line_error(line, f"bad CSV: {error}") from None


def _without_comments(text: str, delimiter: str) -> Iterator[str]:
    for number, line in enumerate(io.StringIO(text), start=1):
        start = line.lstrip(" ")
        if re.match(r"#\w", start) and delimiter in start.rstrip(delimiter + "\n"):
            raise line_error(
                number, "this could be a comment or an edge; put a space after #, or quote the name"
            )
        yield "\n" if start.startswith("#") else line


def _words(line: str) -> Iterator[str]:
    for match in _WORD.finditer(line.strip()):
        in_quotes, bare = match.groups("")
        if not bare.startswith("#"):
            yield bare or in_quotes


def _with_third_value_read(edge: EdgeRecord) -> EdgeRecord:
    third = edge.attributes.get("p")
    if third is None or is_number(third):
        return edge
    if third.startswith("{") and len(third) < _LONGEST_ATTRIBUTES:
        try:
            attributes = ast.literal_eval(third)  # builds literals only, and runs nothing
        except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
            attributes = None
        if isinstance(attributes, dict):
            return edge._replace(attributes={str(key): attributes[key] for key in attributes})
    # Otherwise "New York Boston" would be read as an edge from New to York.
    raise line_error(
        edge.line,
        f"the third value, {quoted(third)}, is not a number; put names with spaces in quotes",
    )
