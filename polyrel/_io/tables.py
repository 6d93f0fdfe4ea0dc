"""CSV and edge lists: one edge a row."""

import csv
import io
import re
from collections.abc import Iterator

from polyrel._errors import InputError, quoted
from polyrel._io import columns
from polyrel._io.columns import Row
from polyrel._io.records import Records, line_error

_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\#.*|\{.*|\S+)')


def parse_table(text: str) -> Records:
    """CSV or an edge list, as the first line suggests."""
    first = first_content_line(text)
    delimiter = _delimiter(first)
    if delimiter == "\t" or delimiter not in _bare(first):
        return parse_edge_list(text)
    if _splits_two_ways(first, delimiter) and not columns.end_columns(first.split(delimiter)):
        raise InputError(
            f"cannot tell whether spaces or {quoted(delimiter)} separate the values; "
            "give the format, csv or edgelist"
        )
    return parse_csv(text)


def parse_csv(text: str) -> Records:
    """Values between commas, semicolons or tabs, usually under a header."""
    rows = list(_csv_rows(text, _delimiter(first_content_line(text))))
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
    rows = []
    for number, line in enumerate(text.split("\n"), start=1):
        if "\t" in line and _splits_two_ways(line, "\t"):
            raise line_error(
                number, "both tabs and spaces separate values; if only tabs do, give the format csv"
            )
        if words := list(_words(line)):
            rows.append(Row(words, number))
    if columns.starts_with_header(rows):  # in doubt it is an edge: these seldom have a header
        return columns.read_headed(rows[0], rows[1:])
    return columns.read_headless(rows)


def first_content_line(text: str) -> str:
    """The first line that is neither blank nor a comment."""
    match = re.search(r"^[^\S\n]*[^\s#].*", text, re.MULTILINE)
    return match.group().strip() if match else ""


def _bare(line: str) -> str:
    """The line with no text in quotes, and without a comment or attributes at its end."""
    return re.sub(r"\s[{#].*", "", " " + re.sub(r'"[^"]*"', "x", line)).strip()


def _delimiter(line: str) -> str:
    return max(",;\t", key=_bare(line).count)


def _splits_two_ways(line: str, delimiter: str) -> bool:
    cells = _bare(line).split(delimiter)
    return len(cells) > 1 and any(" " in cell.strip() for cell in cells)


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
