"""The errors that polyrel raises on purpose, and how users' text stands in messages."""

import reprlib
from typing import Any


class PolyrelError(Exception):
    """Base of every error that polyrel raises on purpose."""

    __module__ = "polyrel"


class InputError(PolyrelError, ValueError):
    """A file, graph, terminal, probability or option cannot be used as given."""

    __module__ = "polyrel"


class NotApplicableError(InputError):
    """The method that was named cannot answer this kind of question."""

    def __init__(self, method: str, reason: str) -> None:
        super().__init__(method, reason)
        self.method, self.reason = method, reason

    def __str__(self) -> str:
        return f"the method {self.method} does not apply: {self.reason}"


class TooLargeError(PolyrelError):
    """The answer needs more memory, or more time, than is allowed.

    If a certified answer was asked for, `bounds` is the best that was proved, in the same form.
    """

    __module__ = "polyrel"

    bounds: Any = None


class InputWarning(UserWarning):
    """A file was read, but something in it is likely to be a mistake."""

    __module__ = "polyrel"


_QUOTER = reprlib.Repr()
_QUOTER.maxstring = _QUOTER.maxother = 80


def quoted(thing: object) -> str:
    """A user's value as it stands in a message: short, with control characters escaped."""
    try:
        return _QUOTER.repr(thing)
    except ValueError:  # Python refuses to print an int of more than 4,300 digits
        return "a very long number"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def printable(text: str) -> str:
    """Escape control characters, so that a name in a file cannot drive the terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
