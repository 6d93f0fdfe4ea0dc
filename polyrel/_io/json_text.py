"""JSON, with decimals that keep their digits and errors that name their line."""

import json
import re
from collections.abc import Callable
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.limits import require_shallow
from polyrel._io.records import line_error, lossless_real

_LONGEST_INTEGER = 100
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')


def parse_json(text: str, real: Callable[[str], object] = lossless_real) -> Any:
    require_shallow(_STRING.sub("", text))
    try:
        return json.loads(text, parse_float=real, parse_int=_integer, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise line_error(error.lineno, f"bad JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"bad JSON: the number {quoted(str(error))}") from None


def _integer(text: str) -> int | str:
    return int(text) if len(text) <= _LONGEST_INTEGER else text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """The standard parser would keep only the last value of a key."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"an object has the key {quoted(key)} twice")
        found[key] = value
    return found
