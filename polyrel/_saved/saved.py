"""Polynomials and diagrams in files: a line that checks the rest, a line of JSON, and arrays."""

import hashlib
import json
import os
from typing import Any

from gmpy2 import mpz

from polyrel._api.diagram import Diagram
from polyrel._errors import InputError, quoted
from polyrel._io.text import SAVED_SIGNATURE, Source, naming_errors, read_bytes, write_atomically
from polyrel._polynomial.display import write_integer
from polyrel._polynomial.polynomial import ReliabilityPolynomial
from polyrel._saved.saved_diagram import format_version, pack_diagram, unpack_diagram

_FORMAT_VERSIONS = (1, 2, 3, 4)


def save(result: ReliabilityPolynomial | Diagram, path: str | os.PathLike[str]) -> None:
    """Write a polynomial or a diagram. If that fails, any older file stays as it was."""
    fields: dict[str, Any]
    if isinstance(result, ReliabilityPolynomial):
        kind, arrays = "polynomial", b""
        fields = {"counts": list(map(write_integer, result.counts))}
        fields |= {} if result.monotone else {"monotone": False}
    elif isinstance(result, Diagram):
        kind, (fields, arrays) = "diagram", pack_diagram(result._built)
    else:
        raise InputError(f"expected a polynomial or a diagram, not {quoted(result)}")
    description = (json.dumps(fields) + "\n").encode()
    version = format_version(result._problem) if isinstance(result, Diagram) else 1
    digest = hashlib.sha256(description)
    digest.update(arrays)
    heading = {"polyrel": kind, "format_version": version, "sha256": digest.hexdigest()}
    write_atomically(path, (json.dumps(heading) + "\n").encode(), description, arrays)


def load(path: Source, *, memory_limit: int | str | None = None) -> ReliabilityPolynomial | Diagram:
    """Read what `save` wrote. Nothing in the file is ever run.

    Raises
    ------
    InputError
        If the file is cut short, altered, or from a later release.
    """
    with naming_errors(path):
        return restore(read_bytes(path), memory_limit)


def restore(content: bytes, memory_limit: int | str | None) -> ReliabilityPolynomial | Diagram:
    if not content.startswith(SAVED_SIGNATURE):
        raise InputError("this is not a saved polynomial or diagram")
    try:
        first, description, arrays = content.split(b"\n", 2)
        heading = json.loads(first)
        if heading["format_version"] not in _FORMAT_VERSIONS:
            raise InputError(
                f"it has format version {quoted(heading['format_version'])}, and this release "
                f"reads up to {_FORMAT_VERSIONS[-1]}; upgrade polyrel"
            )
        if hashlib.sha256(memoryview(content)[len(first) + 1 :]).hexdigest() != heading["sha256"]:
            raise ValueError
        fields = json.loads(description)
        if heading["polyrel"] == "diagram":
            return Diagram(unpack_diagram(fields, arrays, memory_limit))
        if heading["polyrel"] != "polynomial" or arrays:
            raise ValueError
        counts = (int(mpz(count, 10)) for count in fields["counts"])
        return ReliabilityPolynomial(counts, monotone=fields.get("monotone", True))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, ArithmeticError):
        raise InputError("it is cut short or altered, so it cannot be trusted") from None
