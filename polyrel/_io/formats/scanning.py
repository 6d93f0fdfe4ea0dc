"""What the parsers of text formats have in common."""

import re

_COMMENTS = re.compile(r"(?:\s+|(?://|#)[^\n]*|/\*.*?\*/)*+", re.DOTALL)


def begins_with(pattern: re.Pattern[str], text: str) -> bool:
    """After any blank lines and comments."""
    comments = _COMMENTS.match(text)
    return bool(pattern.match(text, comments.end() if comments else 0))
