"""EPANET's input files. Whatever can carry water is a two-way link, open or not."""

import re
from collections import defaultdict

from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._io.formats.scanning import exact_number, quoted_words, require_words
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, Row, line_error

Sections = defaultdict[str, list[Row]]

_START = re.compile(
    r"^[ \t]*+\[(?:JUNCTIONS|RESERVOIRS|PIPES)\][ \t]*+(?:;|$)", re.MULTILINE | re.IGNORECASE
)
_NODE_KINDS = {"JUNCTIONS": "junction", "RESERVOIRS": "reservoir", "TANKS": "tank"}
_METRIC_FLOWS = {"LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI"}
_LINK_KINDS = {"PIPES": "pipe", "PUMPS": "pump", "VALVES": "valve"}


def recognises(text: str) -> bool:
    return bool(_START.search(text))


def parse(text: str, options: Options) -> Records:
    sections = _sections(text)
    if "CONDUITS" in sections:
        raise InputError("this is SWMM's input, not EPANET's; save its conduits as CSV")
    if not sections.keys() & _LINK_KINDS.keys():
        raise InputError("EPANET's input needs a section of [PIPES], [PUMPS] or [VALVES]")
    records = Records(_nodes(sections), _links(sections), format="EPANET input")
    flows = {
        row.cells[-1].upper() for row in sections["OPTIONS"] if row.cells[0].upper() == "UNITS"
    }
    records.length_unit = "m" if flows & _METRIC_FLOWS else "ft"
    sources = sum(node.attributes["source"] for node in records.nodes)
    records.notes.append(counted(sources, "source"))
    links = [edge.attributes for edge in records.edges]
    special = {
        "closed link": sum(link.get("status") == "closed" for link in links),
        "pump": sum(link["kind"] == "pump" for link in links),
        "valve": sum(link["kind"] == "valve" for link in links),
        "check valve": sum(link.get("status") == "cv" for link in links),
    }
    if listed := [counted(count, noun) for noun, count in special.items() if count]:
        records.notes.append(f"taken as open both ways: {', '.join(listed)}")
    return records


def _sections(text: str) -> Sections:
    sections: Sections = defaultdict(list)
    rows: list[Row] = []
    for number, written in enumerate(text.split("\n"), start=1):
        line = written.partition(";")[0].strip()
        if line.startswith("["):
            if (name := line[1:].partition("]")[0].strip().upper()) == "END":
                break
            rows = sections[name]
        elif line:
            rows.append(Row(quoted_words(line), number))
    return sections


def _nodes(sections: Sections) -> list[NodeRecord]:
    demands = _demands(sections)
    places = {row.cells[0]: _place(row) for row in sections["COORDINATES"]}
    return [
        NodeRecord(
            row.cells[0],
            {
                "kind": kind,
                "source": kind != "junction",
                "demand": max(demands.get(row.cells[0], mpq(0)), mpq(0)),
                **places.get(row.cells[0], {}),
            },
            row.line,
        )
        for section, kind in _NODE_KINDS.items()
        for row in sections[section]
    ]


def _place(row: Row) -> Attributes:
    require_words(row, 3, "a node and its two coordinates")
    try:
        return {"x": float(row.cells[1]), "y": float(row.cells[2])}
    except ValueError:
        raise line_error(row.line, f"{quoted(row.cells[1:3])} are not coordinates") from None


def _demands(sections: Sections) -> dict[str, mpq]:
    """A junction's rows in [DEMANDS] add up, and replace the demand on its own line."""
    own = {
        row.cells[0]: exact_number(row.cells[2], row.line, "a demand") if row.cells[2:] else mpq(0)
        for row in sections["JUNCTIONS"]
    }
    sources = {row.cells[0] for row in (*sections["RESERVOIRS"], *sections["TANKS"])}
    listed: dict[str, mpq] = defaultdict(mpq)
    for row in sections["DEMANDS"]:
        require_words(row, 2, "a junction and its demand")
        if (node := row.cells[0]) in own:
            listed[node] += exact_number(row.cells[1], row.line, "a demand")
        elif node not in sources and not node.upper().startswith("MULT"):  # an old option
            raise line_error(row.line, f"the demand is at {quoted(node)}, which is no junction")
    return own | listed


def _links(sections: Sections) -> list[EdgeRecord]:
    statuses = {row.cells[0]: row.cells[-1].lower() for row in sections["STATUS"]}
    links = []
    for section, kind in _LINK_KINDS.items():
        for row in sections[section]:
            require_words(row, 3, f"a {kind} and its two nodes")
            name, source, target, *values = row.cells
            attributes: Attributes = {"id": name, "kind": kind}
            if kind == "pipe":
                for key, value in zip(("length", "diameter"), values, strict=False):
                    attributes[key] = exact_number(value, row.line, f"a pipe's {key}")
            status = statuses.get(name, values[-1].lower() if kind == "pipe" and values else "")
            if status in ("closed", "cv"):
                attributes["status"] = status
            links.append(EdgeRecord(source, target, attributes, row.line))
    return sorted(links, key=lambda link: link.line)
