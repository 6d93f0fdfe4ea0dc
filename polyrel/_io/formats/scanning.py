"""What the parsers of text formats have in common."""

import re

from gmpy2 import mpq

from polyrel._errors import quoted
from polyrel._io.records import Row, line_error
from polyrel._problem.values import exact_value, is_number

_COMMENTS = re.compile(r"(?:\s+|(?://|#)[^\n]*|/\*.*?\*/)*+", re.DOTALL)


def begins_with(pattern: re.Pattern[str], text: str) -> bool:
    """After any blank lines and comments."""
    comments = _COMMENTS.match(text)
    return bool(pattern.match(text, comments.end() if comments else 0))


def exact_number(word: str, line: int, meaning: str) -> mpq:
    if not is_number(word) or word.endswith("%") or (number := exact_value(word)) is None:
        raise line_error(line, f"{meaning} is a number, and {quoted(word)} is not")
    return number


def require_words(row: Row, count: int, expected: str) -> None:
    if len(row.cells) < count:
        raise line_error(row.line, f"expected {expected}, and found {quoted(' '.join(row.cells))}")
