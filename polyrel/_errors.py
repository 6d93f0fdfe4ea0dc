"""The errors that polyrel raises on purpose."""

import reprlib


class PolyrelError(Exception):
    """Base of every error that polyrel raises on purpose."""

    __module__ = "polyrel"


class InputError(PolyrelError, ValueError):
    """A file, graph, terminal, probability or option cannot be used as given."""

    __module__ = "polyrel"


class TooLargeError(PolyrelError):
    """The exact answer needs more memory than the budget allows."""

    __module__ = "polyrel"


_QUOTER = reprlib.Repr()
_QUOTER.maxstring = _QUOTER.maxother = 80


def quoted(thing: object) -> str:
    """A user's value as it stands in a message: short, with control characters escaped."""
    try:
        return _QUOTER.repr(thing)
    except ValueError:  # Python refuses to print an int of more than 4,300 digits
        return "a very long number"
