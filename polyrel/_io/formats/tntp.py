"""TNTP, the format of the Transportation Networks for Research. Its links are one-way."""

import re

from polyrel._errors import InputError
from polyrel._io.formats.scanning import count_in, numbered_edge, require_stated_count
from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.read_options import Options
from polyrel._io.records import Records, Row

_START = re.compile(r"(?:\s++|~.*+)*+<(?:NUMBER\s+OF|FIRST\s+THRU|END\s+OF)", re.IGNORECASE)
_LINK_COUNT = re.compile(r"<NUMBER OF LINKS>\s*+([0-9]{1,18})", re.IGNORECASE)
_HEADING = re.compile(r"[^\s(\[]+(?:\s*[(\[][^()\[\]]*[)\]])?")
_LENGTH_UNIT = re.compile(r"^[ \t]*+[~<].*?\blength *[(\[]([^()\[\]\n]+)[)\]]", re.I | re.M)
_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"


def recognises(text: str) -> bool:
    return bool(_START.match(text))


def parse(text: str, options: Options) -> Records:
    if declared := _LINK_COUNT.search(text):
        require_at_most(int(declared[1]), MOST_EDGES, "edges")
    rows: list[Row] = []
    metadata, header = {}, _COLUMNS.split()
    for number, written in enumerate(text.split("\n"), start=1):
        line = written.strip()
        if line.startswith("<"):
            tag, _, value = line[1:].partition(">")
            metadata[" ".join(tag.upper().split())] = Row(value.split(), number)
        elif line.startswith("~"):
            words = _HEADING.findall(line.strip("~; \t"))
            if not rows and [word.lower() for word in words[:2]] == _COLUMNS.split()[:2]:
                header = words
        elif words := line.partition("~")[0].replace(";", " ").split():
            rows.append(Row(words, number))
    if not (stated := metadata.get("NUMBER OF LINKS")):
        raise InputError(
            "it has no <NUMBER OF LINKS>; of a TNTP network's files, give that of _net"
        )
    require_stated_count(count_in(stated, 0), len(rows), "links", stated.line)
    records = Records.of_edges(
        [numbered_edge(row, 0, dict(zip(header[2:], row.cells[2:], strict=False))) for row in rows]
    )
    records.format, records.directed, records.header = "TNTP", True, header
    records.point_is_decimal, records.ends = True, tuple(header[:2])
    records.understood = set(header) & {"b", "power", "toll", "link_type"}
    records.length_unit = unit[1] if (unit := _LENGTH_UNIT.search(text)) else ""
    if (nodes := metadata.get("NUMBER OF NODES")) and count_in(nodes, 0) > len(records.nodes):
        unused = count_in(nodes, 0) - len(records.nodes)
        records.notes.append(f"node numbers that no link uses, and that are left out: {unused}")
    if (through := metadata.get("FIRST THRU NODE")) and (first := count_in(through, 0)) > 1:
        records.warnings.append(
            f"traffic may not pass through the nodes below {first}, but here paths do"
        )
    return records
