"""What to ask for instead, when a whole diagram is too large or too slow."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from polyrel._errors import TooLargeError

FOR_IMPORTANCE = "At any width, polyrel.certified_importance gives proved digits."
FOR_SUPPLY = "At any width, polyrel.supply with digits=6 gives proved bounds."
FOR_AVAILABILITY = "At any width, polyrel.availability with digits=6 gives proved bounds."

_FOR_RELIABILITY = (
    "At any width, polyrel.certified_reliability gives proved digits, "
    "and polyrel.unreliability_series the first terms in 1 - p."
)

_offered: ContextVar[str | None] = ContextVar("way out", default=None)


@contextmanager
def offering(way_out: str) -> Iterator[None]:
    """The sentence for the work inside the block. The outermost knows best what the user asked."""
    outer = _offered.get()
    token = _offered.set(way_out if outer is None else outer)
    try:
        yield
    finally:
        _offered.reset(token)


@contextmanager
def naming_way_out() -> Iterator[None]:
    """A refusal inside the block ends with the sentence on offer."""
    try:
        yield
    except TooLargeError as error:
        outer = _offered.get()
        if not str(error).endswith(way_out := _FOR_RELIABILITY if outer is None else outer):
            error.args = (f"{str(error).rstrip('.')}. {way_out}",)
        raise
