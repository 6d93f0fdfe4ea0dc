"""CSV and edge lists: from text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from polyrel._errors import InputError, quoted
from polyrel._io.columns import MOST_LINES_ABOVE_A_HEADER, read_rows
from polyrel._io.headings import end_columns
from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.numerals import is_numeral
from polyrel._io.options import Options
from polyrel._io.records import Records, Row, clean_cell, line_error

_DELIMITERS = ",;\t|"
_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\#.*|\{.*|\S+)')
# A lone # among headings is that of a column of row numbers.
_COMMENT = re.compile(r" *(?:#(?![,;|\t]\w+[,;|\t])|//|%+(?:\s|$)|sep=.$)")
_ONE_COMMA_IN_A_NUMBER = re.compile(r"[^,;]+\s[^,;\s]+\s+\d*,\d+(?:[eE][+-]?\d+)?%?")
_LAST_COMMENT = re.compile(r"(?:\s*+[#%].*+(?=\s*+[#%]))*+\s*+([#%]++ *+)(.{1,200})\n")
_LONGEST_HEADER = 100_000


def parse_table(text: str, options: Options) -> Records:
    """CSV or an edge list, as the header or the first line suggests."""
    if _header_delimiter(text, options):
        return parse_csv(text, options)
    first = _typical_line(text)
    delimiter = _delimiter(first)
    if delimiter == "\t" and _only_tabs_separate(text):
        return parse_csv(text, options)
    bare = _bare(first)
    if delimiter == "\t" or delimiter not in bare or _ONE_COMMA_IN_A_NUMBER.fullmatch(bare):
        return parse_edge_list(text, options)
    if _splits_two_ways(first, delimiter):
        raise InputError(
            f"cannot tell whether spaces or {quoted(delimiter)} separate the values; "
            "give --format csv or edgelist"
        )
    return parse_csv(text, options)


def parse_csv(text: str, options: Options) -> Records:
    """Values between commas, semicolons, tabs or bars, usually under a header."""
    delimiter = _header_delimiter(text, options) or _delimiter(_typical_line(text))
    records = read_rows(list(csv_rows(text, delimiter)), options, usually_headed=True)
    records.format = records.format or ("TSV" if delimiter == "\t" else "CSV")
    records.point_is_decimal = delimiter == ","
    return records


def parse_edge_list(text: str, options: Options) -> Records:
    """Values between spaces: two nodes, then a probability or networkx's ``{'p': 0.9}``."""
    records = read_rows(list(_spaced_rows(text)), options, usually_headed=False)
    records.format = records.format or "an edge list"
    return records


def with_header_uncommented(text: str, options: Options) -> str:
    """``# source target weight`` just above the first edge says what the columns are."""
    above = _LAST_COMMENT.match(text)
    if above and not options.no_header:
        first = next(_content_lines(text), "")
        headings, cells = (re.split(r"[\s,;|]+", line.strip()) for line in (above[2], first))
        fits = end_columns(headings, options) == (0, 1) and min(3, len(cells)) <= len(
            headings
        ) <= len(cells)
        if fits and not _header_delimiter(text, options) and not end_columns(cells, options):
            return text[: above.start(1)] + text[above.start(2) :]
    return text


def any_rows(text: str) -> list[Row]:
    """Those of a table whose headings are unknown."""
    lines = list(islice(_content_lines(text), MOST_LINES_ABOVE_A_HEADER))
    delimiter = max(";\t,|", key=lambda mark: sum(mark in _bare(line) for line in lines))
    return list(csv_rows(text, delimiter) if delimiter in "".join(lines) else _spaced_rows(text))


def csv_rows(text: str, delimiter: str) -> Iterator[Row]:
    require_at_most(text.count("\n"), 2 * MOST_EDGES, "lines")
    lines = _without_comments(text, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for written in reader:
            if any(cells := [clean_cell(cell) for cell in written]):
                yield Row(cells, line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise line_error(line, f"bad CSV: {error}") from None


def _spaced_rows(text: str) -> Iterator[Row]:
    require_at_most(text.count("\n"), 2 * MOST_EDGES, "lines")
    for number, line in enumerate(text.split("\n"), start=1):
        if _COMMENT.match(line):
            continue
        if "\t" in line and _splits_two_ways(line, "\t"):
            raise line_error(
                number, "both tabs and spaces separate values; if only tabs do, give --format csv"
            )
        if words := list(_words(line)):
            yield Row(words, number)


def _content_lines(text: str) -> Iterator[str]:
    """Those that are neither blank nor comments."""
    lines = (match.group()[:_LONGEST_HEADER].strip(" ") for match in re.finditer(r".+", text))
    return (line for line in lines if line.strip() and not _COMMENT.match(line))


def _typical_line(text: str) -> str:
    """The first line, unless it has no delimiter and so may be a title."""
    lines = list(islice(_content_lines(text), 3))
    return next(
        (line for line in lines if re.search("[,;]", _bare(line))), lines[0] if lines else ""
    )


def _header_delimiter(text: str, options: Options) -> str | None:
    """A title may have any marks in it, but a header shows which one counts."""
    for line in islice(_content_lines(text), MOST_LINES_ABOVE_A_HEADER):
        for delimiter in _DELIMITERS:
            if end_columns(line.split(delimiter), options):
                return delimiter
    return None


def _only_tabs_separate(text: str) -> bool:
    rows = [line.split("\t") for line in _content_lines(text)]
    spaced = [row for row in rows if any(" " in cell.strip() for cell in row)]
    even = len({len(row) for row in rows}) == 1 and "#" not in text and "{" not in text
    return (
        even
        and (not rows[0][0] or bool(spaced))
        and not any(len(r) == 2 and is_numeral(r[1]) for r in spaced)
    )


def _bare(line: str) -> str:
    """The line with no text in quotes, and without a comment or attributes at its end."""
    return re.sub(r"\s[{#].*", "", " " + re.sub(r'"[^"]*"', "x", line)).strip()


def _delimiter(line: str) -> str:
    bare = _bare(line)
    # Beside another mark, commas are decimal ones.
    return next(
        (mark for mark in ";\t" if mark in bare), "," if "," in bare or "|" not in bare else "|"
    )


def _splits_two_ways(line: str, delimiter: str) -> bool:
    cells = _bare(line).split(delimiter)
    return len(cells) > 1 and any(" " in cell.strip() for cell in cells)


def _without_comments(text: str, delimiter: str) -> Iterator[str]:
    padded_quote = re.compile(f'" +(?=[{delimiter}\n]|$)')  # which the csv module would refuse
    for number, line in enumerate(io.StringIO(text), start=1):
        start = line.lstrip(" ")
        if re.match(r"#\w", start) and delimiter in start.rstrip(delimiter + "\n"):
            raise line_error(
                number, "this could be a comment or an edge; put a space after #, or quote the name"
            )
        yield "\n" if _COMMENT.match(line) else padded_quote.sub('"', line)


def _words(line: str) -> Iterator[str]:
    for match in _WORD.finditer(line.strip()):
        in_quotes, bare = match.groups("")
        if not bare.startswith("#"):
            yield bare or clean_cell(in_quotes)
