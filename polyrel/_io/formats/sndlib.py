"""The two formats of SNDlib. Only nodes and links are read: its demands are not links."""

import re
from xml.etree.ElementTree import Element

from polyrel._errors import InputError, quoted
from polyrel._io.formats.scanning import begins_with
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Records, line_error
from polyrel._io.xml_text import element_error, line_of, parse_xml, required, root_tag
from polyrel._problem.coordinates import IN_DEGREES

_START = re.compile(r"\?SNDlib native format|NODES\s*\(")
_SECTION = re.compile(r"([A-Z_]+) *\(")
_NODE = re.compile(r"([^\s()]+)(?:\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\))?")
_LINK = re.compile(r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)[^()]*(?:\([^()]*\))?")


def recognises(text: str) -> bool:
    return root_tag(text) == "network" or begins_with(_START, text)


def parse(text: str, options: Options) -> Records:
    return _read_xml(parse_xml(text)) if root_tag(text) else _read_text(text)


def _read_xml(root: Element) -> Records:
    records = Records(format="SNDlib XML")
    if root.find("networkStructure/nodes[@coordinatesType='geographical']") is not None:
        records.attributes |= IN_DEGREES
    for node in root.findall("networkStructure/nodes/node"):
        place = {axis.tag: (axis.text or "").strip() for axis in node.findall("coordinates/*")}
        records.nodes.append(NodeRecord(required(node, "id"), place, line_of(node)))
    for link in root.findall("networkStructure/links/link"):
        source, target = ((link.findtext(end) or "").strip() for end in ("source", "target"))
        if not (source and target):
            raise element_error(link, "the link needs a source and a target")
        records.edges.append(EdgeRecord(source, target, {"id": link.get("id")}, line_of(link)))
    return records


def _read_text(text: str) -> Records:
    records = Records(format="SNDlib text", attributes=dict(IN_DEGREES))
    section, closed = "", set()
    for number, written in enumerate(text.split("\n"), start=1):
        line = written.partition("#")[0].strip()
        if not line:
            continue
        if section not in ("NODES", "LINKS"):
            section = opening.group(1) if (opening := _SECTION.fullmatch(line)) else ""
        elif line == ")":
            closed.add(section)
            section = ""
        elif section == "NODES" and (node := _NODE.fullmatch(line)):
            name, x, y = node.groups()
            records.nodes.append(NodeRecord(name, {"x": x, "y": y} if x else {}, number))
        elif section == "LINKS" and (link := _LINK.fullmatch(line)):
            records.edges.append(EdgeRecord(link[2], link[3], {"id": link[1]}, number))
        else:
            raise line_error(number, f"cannot read {quoted(line)} among the {section}")
    if len(closed) < 2 or section in closed:
        raise InputError("expected whole sections of NODES and LINKS; is the file cut short?")
    return records
