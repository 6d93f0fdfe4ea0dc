"""EPANET's input files. Whatever can carry water is a two-way link, open or not."""

import re
from collections import defaultdict

from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._io.formats.epanet_demands import Demand, Sections, option, read_demands
from polyrel._io.formats.scanning import exact_number, is_count, quoted_words, require_words
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, Row, line_error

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
    records = Records(edges=_links(sections), format="EPANET input", understood={"status"})
    records.nodes = _nodes(sections, read_demands(sections, records))
    flow = option(sections, "UNIT")
    unit = flow.cells[-1].upper() if flow else "GPM"
    records.length_unit = "m" if unit in _METRIC_FLOWS else "ft"
    records.demand_unit = unit.lower().replace("si", "lps")
    sources = [node.attributes["kind"] for node in records.nodes if node.attributes["source"]]
    inflows = sources.count("junction")
    records.notes.append(
        counted(len(sources), "source")
        + f", with {counted(inflows, 'inflow')} (a negative demand)" * bool(inflows)
    )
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


def _nodes(sections: Sections, demands: dict[str, Demand]) -> list[NodeRecord]:
    places = {row.cells[0]: _place(row) for row in sections["COORDINATES"]}
    nodes = []
    for section, kind in _NODE_KINDS.items():
        for (name, *_), line in sections[section]:
            base, mean = demands.get(name, Demand())
            supply = {"source": kind != "junction" or mean < 0, "demand": max(mean, mpq(0))}
            attributes = {"kind": kind, **supply, "base_demand": base, **places.get(name, {})}
            nodes.append(NodeRecord(name, attributes, line))
    return nodes


def _place(row: Row) -> Attributes:
    require_words(row, 3, "a node and its two coordinates")
    try:
        return {"x": float(row.cells[1]), "y": float(row.cells[2])}
    except ValueError:
        raise line_error(row.line, f"{quoted(row.cells[1:3])} are not coordinates") from None


def _statuses(sections: Sections) -> dict[str, str]:
    """A row with two links is for all between them: by number, or else in the order of text."""
    names = [row.cells[0] for section in _LINK_KINDS for row in sections[section]]
    statuses = {}
    for row in sections["STATUS"]:
        require_words(row, 2, "a link and its status")
        first, last, *status = row.cells
        if not status:
            statuses[first] = last.lower()
            continue
        if is_count(first) and is_count(last):
            within = [n for n in names if is_count(n) and int(first) <= int(n) <= int(last)]
        else:
            within = [name for name in names if first <= name <= last]
        statuses |= dict.fromkeys(within, status[-1].lower())
    return statuses


def _links(sections: Sections) -> list[EdgeRecord]:
    statuses = _statuses(sections)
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
