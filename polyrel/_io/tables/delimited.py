"""CSV and edge lists: from text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterator

from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row, clean_cell, line_error
from polyrel._io.tables import separators
from polyrel._io.tables.columns import Signs, read_rows
from polyrel._io.tables.preamble import Preamble

_INSIDE_A_LINE = re.compile(r";[ \t]*+[^\n]")
_ROW_NAME = re.compile(r'^"\d+"', re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\#.*|\{.*|\S+)')


def parse(text: str, format: str | None, options: Options) -> Records:
    """CSV, usually under a header; or values between spaces, usually not."""
    preamble = Preamble.of(text)
    require_at_most(preamble.edge_count // 2, MOST_EDGES, "edges")  # each may be counted twice
    text = separators.with_header_uncommented(text, options)
    if not _INSIDE_A_LINE.search(text):
        text = text.replace(";", "")  # which then only end lines
    delimiter = None
    if format == "csv" or (format != "edgelist" and separators.is_delimited(text, options)):
        delimiter = separators.delimiter_of_links(text, options)
    rows = list(_csv_rows(text, delimiter) if delimiter else _spaced_rows(text))
    signs = Signs(
        usually_headed=bool(delimiter),
        delimited=bool(delimiter) or "\t" in text,
        weighted=bool(preamble.konect),
        row_names=len(_ROW_NAME.findall(text)) >= len(rows) - 1 > 0,
    )
    records = read_rows(rows, options, signs)
    records.format = records.format or {None: "an edge list", "\t": "TSV"}.get(delimiter, "CSV")
    records.point_is_decimal = delimiter == ","
    preamble.apply(records, options)
    return records


def any_rows(text: str) -> list[Row]:
    """Those of a table whose headings are unknown."""
    delimiter = separators.commonest_delimiter(text)
    return list(_csv_rows(text, delimiter) if delimiter else _spaced_rows(text))


def _csv_rows(text: str, delimiter: str) -> Iterator[Row]:
    require_at_most(text.count("\n"), 2 * MOST_EDGES, "lines")
    quote = _quotation_mark(text, delimiter)
    lines = _without_comments(text, delimiter, quote)
    reader = csv.reader(
        lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True
    )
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
        if separators.COMMENT.match(line):
            continue
        if "\t" in line and separators.splits_two_ways(line, "\t"):
            raise line_error(
                number, "both tabs and spaces separate values; if only tabs do, give --format csv"
            )
        if words := list(_words(line)):
            yield Row(words, number)


def _quotation_mark(text: str, delimiter: str) -> str:
    """The single one, if it closes each cell that it opens, and no cell is in double quotes."""
    if "'" not in text:
        return '"'
    start = rf"(?<![^{delimiter}\n]) *+"
    rest, found = re.subn(rf"{start}'(?:[^'\n]|'')*+' *+(?![^{delimiter}\n])", "", text)
    return "'" if found and not re.search(f"{start}['\"]", rest) else '"'


def _without_comments(text: str, delimiter: str, quote: str) -> Iterator[str]:
    padded_quote = re.compile(f"{quote} +(?=[{delimiter}\n]|$)")  # the csv module would refuse it
    for number, line in enumerate(io.StringIO(text), start=1):
        start = line.lstrip(" ")
        if re.match(r"#\w", start) and delimiter in start.rstrip(delimiter + "\n"):
            raise line_error(
                number, "this could be a comment or an edge; put a space after #, or quote the name"
            )
        yield "\n" if separators.COMMENT.match(line) else padded_quote.sub(quote, line)


def _words(line: str) -> Iterator[str]:
    for match in _WORD.finditer(line.strip()):
        in_quotes, bare = match.groups("")
        if not bare.startswith("#"):
            yield bare or clean_cell(in_quotes)
