"""What separates the values of a table in text, and which of its lines are comments."""

import re
from collections.abc import Iterator
from itertools import islice

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import is_numeral
from polyrel._io.read_options import Options
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns

_DELIMITERS = ",;\t|"
# A lone # among headings is that of a column of row numbers.
COMMENT = re.compile(r" *(?:#(?![,;|\t]\w+[,;|\t])|//|%+(?:\s|$)|sep=.$)")
_ONE_COMMA_IN_A_NUMBER = re.compile(r"[^,;]+\s[^,;\s]+\s+\d*,\d+(?:[eE][+-]?\d+)?%?")
_LAST_COMMENT = re.compile(r"(?:\s*+[#%].*+(?=\s*+[#%]))*+\s*+([#%]++ *+)(.{1,200})\n")
_LONGEST_HEADER = 100_000


def is_delimited(text: str, options: Options) -> bool:
    """Whether it is CSV and not an edge list, as the header or the first line suggests."""
    if _header_delimiter(text, options):
        return True
    first = _typical_line(text)
    delimiter, bare = _delimiter(first), _bare(first)
    if delimiter == "\t":
        return _only_tabs_separate(text)
    if delimiter not in bare or _ONE_COMMA_IN_A_NUMBER.fullmatch(bare):
        return False
    if splits_two_ways(first, delimiter):
        raise InputError(
            f"cannot tell whether spaces or {quoted(delimiter)} separate the values; "
            "give --format csv or edgelist"
        )
    return True


def delimiter_of_links(text: str, options: Options) -> str:
    return _header_delimiter(text, options) or _delimiter(_typical_line(text))


def commonest_delimiter(text: str) -> str | None:
    """That of a table whose headings are unknown; None if it has only spaces."""
    lines = list(islice(_content_lines(text), MOST_LINES_ABOVE_A_HEADER))
    delimiter = max(";\t,|", key=lambda mark: sum(mark in _bare(line) for line in lines))
    return delimiter if delimiter in "".join(lines) else None


def with_header_uncommented(text: str, options: Options) -> str:
    """``# source target weight`` just above the first edge says what the columns are."""
    above = _LAST_COMMENT.match(text)
    if above and not options.no_header:
        first = next(_content_lines(text), "")
        headings, cells = (re.split(r"[\s,;|]+", line.strip()) for line in (above[2], first))
        as_wide = min(3, len(cells)) <= len(headings) <= len(cells)
        has_header = _header_delimiter(text, options) or end_columns(cells, options)
        if as_wide and not has_header and end_columns(headings, options) == (0, 1):
            return text[: above.start(1)] + text[above.start(2) :]
    return text


def _content_lines(text: str) -> Iterator[str]:
    """Those that are neither blank nor comments."""
    lines = (match.group()[:_LONGEST_HEADER].strip(" ") for match in re.finditer(r".+", text))
    return (line for line in lines if line.strip() and not COMMENT.match(line))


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


def splits_two_ways(line: str, delimiter: str) -> bool:
    cells = _bare(line).split(delimiter)
    return len(cells) > 1 and any(" " in cell.strip() for cell in cells)
