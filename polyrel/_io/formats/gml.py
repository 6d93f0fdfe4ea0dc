"""GML as people have it: repeated labels, and parallel links without ``multigraph 1``.

networkx refuses both, and rounds decimals to floats.
"""

import html
import re
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from polyrel._errors import quoted
from polyrel._io.formats.yed import Heads, heed_arrowheads
from polyrel._io.limits import DEEPEST
from polyrel._io.read_options import Options
from polyrel._io.records import (
    Attributes,
    EdgeRecord,
    NodeRecord,
    Records,
    line_error,
    lossless_real,
)

_START = re.compile(r"^[^\S\n]*+graph\s*+\[", re.MULTILINE | re.IGNORECASE)
_TOKEN = re.compile(r'\#[^\n]*|"[^"]*"|[\[\]"\n]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_INTEGER = re.compile(r"[+-]?[0-9]{1,100}")
_ENTITY = re.compile(r"&#?\w{1,32};")  # the semicolon matters: URLs hold bare ampersands
_STRUCTURE = ("graph", "node", "edge", "source", "target", "directed")


class _Entry(NamedTuple):
    key: str
    value: Any  # a number, a text, or a list of entries
    line: int


def recognises(text: str) -> bool:
    return bool(_START.search(text))


def parse(text: str, options: Options) -> Records:
    entries = _entries(_tokens(text))
    graphs = [entry for entry in entries if entry.key == "graph"]
    if len(graphs) != 1:
        line = graphs[1].line if graphs else 1
        raise line_error(line, f"expected one 'graph [ ... ]', and found {len(graphs)}")
    records = Records(format="GML")
    others = []
    for entry in _children(graphs[0]):
        if entry.key == "node":
            attributes = _attributes(_children(entry))
            records.nodes.append(NodeRecord(_id(entry, attributes, "id"), attributes, entry.line))
        elif entry.key == "edge":
            attributes = _attributes(_children(entry))
            source, target = (_id(entry, attributes, key) for key in ("source", "target"))
            records.edges.append(EdgeRecord(source, target, attributes, entry.line))
        elif entry.key == "directed":
            if entry.value not in (0, 1):
                raise line_error(entry.line, "'directed' must be 0 or 1")
            records.directed = bool(entry.value)
        elif entry.key != "multigraph":
            others.append(entry)
    records.attributes = _attributes(others)
    if any(entry[:2] == ("Creator", "yFiles") for entry in entries):
        heed_arrowheads(records, [_heads(edge.attributes) for edge in records.edges], options)
    return records


def _heads(edge: Attributes) -> Heads:
    if not isinstance(drawn := edge.get("graphics"), dict):
        return False, True
    source, target = (drawn.get(key, "none") != "none" for key in ("sourceArrow", "targetArrow"))
    older = drawn.get("arrow")
    return source or older in ("first", "both"), target or older in ("last", "both")


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for match in _TOKEN.finditer(text):
        token = match.group()
        if token == '"':
            raise line_error(line, "a quotation mark is never closed")
        if token[0] not in "#\n":
            yield token, line
        line += token.count("\n")


def _entries(tokens: Iterator[tuple[str, int]], opened: tuple[int, ...] = ()) -> list[_Entry]:
    """Read up to the next unmatched ``]``; `opened` has the line of each ``[`` around us."""
    if len(opened) > DEEPEST:
        raise line_error(opened[-1], f"lists are nested more than {DEEPEST} deep")
    entries: list[_Entry] = []
    for key, line in tokens:
        if key == "]" and opened:
            return entries
        if not _KEY.fullmatch(key):
            raise line_error(line, f"expected a key, and found {quoted(key)}")
        token, _ = next(tokens, ("]", line))
        if token == "]":
            raise line_error(line, f"{quoted(key)} has no value")
        value = _entries(tokens, (*opened, line)) if token == "[" else _scalar(token)
        entries.append(_Entry(key.lower() if key.lower() in _STRUCTURE else key, value, line))
    if opened:
        raise line_error(opened[-1], "this '[' is never closed; is the file cut short?")
    return entries


def _scalar(token: str) -> object:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity.group()), token[1:-1])
    if _INTEGER.fullmatch(token):
        return int(token)
    try:
        return lossless_real(token)
    except ValueError:
        return token


def _children(entry: _Entry) -> list[_Entry]:
    if not isinstance(entry.value, list):
        raise line_error(entry.line, f"expected '[' after {quoted(entry.key)}")
    return entry.value


def _attributes(entries: list[_Entry]) -> Attributes:
    """A key that is repeated gets the list of its values."""
    found: dict[str, list[object]] = {}
    for key, value, line in entries:
        if key in ("node", "edge"):
            raise line_error(line, f"{quoted(key)} is inside another list; is a ']' missing?")
        found.setdefault(key, []).append(_attributes(value) if isinstance(value, list) else value)
    return {key: values[0] if len(values) == 1 else values for key, values in found.items()}


def _id(entry: _Entry, attributes: Attributes, key: str) -> Hashable:
    value = attributes.pop(key, None)
    if not isinstance(value, int | str):
        raise line_error(entry.line, f"the {entry.key} needs one {key}, an integer or a text")
    return value
