"""The most that a file may hold. Each is far above any network that has an exact answer."""

import re
from itertools import accumulate

from polyrel._errors import InputError, TooLargeError

MOST_BYTES = 100_000_000  # also once it is decompressed
MOST_NODES = 1_000_000
MOST_EDGES = 2_000_000
MOST_CELLS = 20_000_000
DEEPEST = 50


class LimitError(TooLargeError, InputError):
    """A file passes one of the stated limits."""


def require_at_most(count: int, most: int, things: str) -> None:
    if count > most:
        raise LimitError(f"it has more than {most:,} {things}, which is the limit")


def require_shallow(without_strings: str) -> None:
    """Check brackets before a parser that would recurse into them."""
    steps = (
        1 if match.group() in "[{" else -1 for match in re.finditer(r"[\[\]{}]", without_strings)
    )
    if any(depth > DEEPEST for depth in accumulate(steps)):
        raise InputError(f"brackets are nested more than {DEEPEST} deep")
