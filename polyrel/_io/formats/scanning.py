"""What the parsers of text formats have in common."""

import io
import re
from collections.abc import Iterator

from gmpy2 import mpq

from polyrel._errors import quoted
from polyrel._io.limits import MOST_EDGES, MOST_NODES, require_at_most
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Place, Row, line_error
from polyrel._problem.values import exact_value, is_number

_LONGEST_COUNT = 18
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_COMMENTS = re.compile(r"(?:\s+|(?://|#)[^\n]*|/\*.*?\*/)*+", re.DOTALL)


def begins_with(pattern: re.Pattern[str], text: str) -> bool:
    """After any blank lines and comments."""
    comments = _COMMENTS.match(text)
    return bool(pattern.match(text, comments.end() if comments else 0))


def exact_number(word: str, line: Place, meaning: str) -> mpq:
    if word.isdecimal() and word.isascii() and len(word) < 19:  # as most of a large file is
        return mpq(int(word))
    if not is_number(word) or word.endswith("%") or (number := exact_value(word)) is None:
        raise line_error(line, f"{meaning} is a number, and {quoted(word)} is not")
    return number


def require_words(row: Row, count: int, expected: str) -> None:
    if len(row.cells) < count:
        raise line_error(row.line, f"expected {expected}, and found {quoted(' '.join(row.cells))}")


def word_rows(text: str, comments: str = "") -> Iterator[Row]:
    """The lines that have words, lazily. A line that begins with one of `comments` has none."""
    for number, line in enumerate(io.StringIO(text), start=1):
        if (words := line.split()) and words[0][0] not in comments:
            yield Row(words, number)


def quoted_words(line: str) -> list[str]:
    return [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]


def is_count(word: str) -> bool:
    return word.isascii() and word.isdecimal() and len(word) <= _LONGEST_COUNT


def count_in(row: Row, place: int) -> int:
    if not is_count(word := "".join(row.cells[place : place + 1])):
        raise line_error(row.line, f"expected a whole number, and found {quoted(word)}")
    return int(word)


def edge_count_in(row: Row, place: int) -> int:
    """The number that a header declares, so that too many are refused before they are read."""
    require_at_most(count := count_in(row, place), MOST_EDGES, "edges")
    return count


def numbered_nodes(count: int, line: int, first: int = 1) -> list[NodeRecord]:
    """Their names are text, as in tables."""
    require_at_most(count, MOST_NODES, "nodes")  # a few bytes can claim any number
    return [NodeRecord(str(number), {}, line) for number in range(first, first + count)]


def numbered_edge(row: Row, place: int, attributes: Attributes) -> EdgeRecord:
    """The one between the two numbers from `place` on."""
    source, target = (str(count_in(row, end)) for end in (place, place + 1))
    return EdgeRecord(source, target, attributes, row.line)


def require_stated_count(stated: int, found: int, things: str, line: int) -> None:
    if stated != found:
        hint = "; is the file cut short?" if found < stated else ""
        raise line_error(line, f"this gives {stated} as the number of {things}, not {found}{hint}")
