"""Node-link JSON, as networkx and D3 write it, or with links under their ids."""

import re
from collections.abc import Hashable
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.foreign_formats import refuse_foreign_json
from polyrel._io.formats.scanning import begins_with
from polyrel._io.json_text import parse_json
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, clean_cell
from polyrel._io.tables.headings import end_columns
from polyrel._problem.truths import stated_truth

_START = re.compile(r'\{\s*["}]|\[\s*[\[{]')
_ENDS = (("source", "target"), ("from", "to"), ("u", "v"))


def recognises(text: str) -> bool:
    return begins_with(_START, text)


def parse(text: str, options: Options) -> Records:
    """networkx's own reader would merge parallel links, and invent nodes for misspelt ends."""
    document = parse_json(text)
    bare = not isinstance(document, dict) or _holds_links(document, options)
    fields = _lowered({"links": document} if bare else document)
    lists: list[str] = [key for key in ("links", "edges") if key in fields]
    others = [key for key in fields if key not in lists and _holds_links(fields[key], options)]
    if len(lists) != 1:
        refuse_foreign_json(document)
        if len(lists := lists or others) != 1:
            found = f", and found links under {' and '.join(map(quoted, lists))}" * bool(lists)
            raise InputError(f'expected one list of "links" or "edges"{found}')
    entries = enumerate(_listed(fields, lists[0]), start=1)
    edges = [_edge(entry, f"link {number}", options) for number, entry in entries]
    records = Records.of_edges(edges)
    if "nodes" in fields:
        listed = _listed(fields, "nodes")
        numbered = all(isinstance(each, dict) and "id" not in _lowered(each) for each in listed)
        records.nodes = [_node(entry, n) for n, entry in enumerate(listed)]
        records.edges = _with_ends_as_ids(edges, records.nodes, numbered)
    if (directed := stated_truth(fields.get("directed", False))) is None:
        raise InputError(f'"directed" is true or false, not {quoted(fields["directed"])}')
    records.directed, records.format = directed, "node-link JSON"
    records.attributes = fields["graph"] if isinstance(fields.get("graph"), dict) else {}
    records.notes += [f"links from {quoted(key)}" for key in lists if key in others]
    records.warnings += [
        f"{quoted(key)} seems to hold more links, and is not read; move them to {quoted(lists[0])}"
        for key in others
        if key not in lists
    ]
    return records


def _holds_links(value: object, options: Options) -> bool:
    entries = list(value.values()) if isinstance(value, dict) else value
    return (
        isinstance(entries, list)
        and bool(entries)
        and all(isinstance(each, dict) and _end_keys(_lowered(each), options) for each in entries)
    )


def _lowered(entry: dict[str, Any]) -> Attributes:
    known = {"nodes", "links", "edges", "directed", "id", "label", "p", "source", "target"}
    return {
        word if (word := key.strip().lower()) in known and word not in entry else key: value
        for key, value in entry.items()
        if value is not None
    }


def _listed(fields: Attributes, key: str) -> list[Any]:
    entries = fields[key]
    if isinstance(entries, dict) and all(isinstance(each, dict) for each in entries.values()):
        return [{"id": name} | _lowered(entry) for name, entry in entries.items()]
    if not isinstance(entries, list):
        raise InputError(f'"{key}" must be a list, or objects under their ids')
    return entries


def _end_keys(attributes: Attributes, options: Options) -> tuple[str, str] | None:
    keys = list(attributes)
    if not options.source_column:
        for pair in _ENDS:
            if attributes.keys() >= set(pair):
                return pair
    ends = end_columns(keys, options)
    return ends and (keys[ends[0]], keys[ends[1]])


def _node(entry: object, index: int) -> NodeRecord:
    place = f"node {index + 1}"
    attributes = _lowered(entry) if isinstance(entry, dict) else {"id": entry}
    if "name" in attributes:
        attributes.setdefault("label", attributes["name"])
    return NodeRecord(_name(attributes.pop("id", index), place), attributes, place)


def _edge(entry: object, place: str, options: Options) -> EdgeRecord:
    if isinstance(entry, list) and len(entry) == 2:
        entry = dict(zip(_ENDS[0], entry, strict=True))
    attributes = _lowered(entry) if isinstance(entry, dict) else {}
    if not (ends := _end_keys(attributes, options)):
        hint = ", or --source-column and --target-column to name them" * (len(attributes) > 1)
        raise InputError(f'{place}: it needs a "source" and a "target"{hint}')
    source, target = (_name(attributes.pop(end), place) for end in ends)
    return EdgeRecord(source, target, attributes, place)


def _name(value: object, place: str) -> Hashable:
    if isinstance(value, list):  # a tuple, as networkx writes the nodes of a grid
        return tuple(_name(part, place) for part in value)
    if isinstance(value, dict | bool) or value != value or value == "":
        raise InputError(f"{place}: {quoted(value)} cannot name a node")
    return clean_cell(value) if isinstance(value, str) else value


def _with_ends_as_ids(
    edges: list[EdgeRecord], nodes: list[NodeRecord], numbered: bool
) -> list[EdgeRecord]:
    """An end that is no node's id may be one in quotes, or without, or the label of just one.

    If nodes are only `numbered` by their positions, the ends are all positions or all labels.
    """
    ids = {node.id for node in nodes}
    ends = {end for edge in edges for end in edge[:2]}
    labels = {str(node.attributes.get("label")) for node in nodes}
    by_label = numbered and not ends <= ids and labels.issuperset(map(str, ends))
    spellings: dict[str, set[Hashable]] = {}
    for node in nodes:
        for spelling in (node.id, node.attributes.get("label", node.id))[by_label:]:
            spellings.setdefault(str(spelling), set()).add(node.id)

    def meant(end: Hashable) -> Hashable:
        found = spellings.get(str(end), ())
        return next(iter(found)) if (by_label or end not in ids) and len(found) == 1 else end

    return [edge._replace(source=meant(edge.source), target=meant(edge.target)) for edge in edges]
