"""GraphML.

networkx's reader merges parallel edges that share an id or a ``key``, ignores declared
defaults, and rounds decimals to floats. Each of those changes the answer without a word.
"""

from xml.etree.ElementTree import Element

from polyrel._errors import quoted
from polyrel._io.formats.yed import Heads, heed_arrowheads
from polyrel._io.read_options import Options
from polyrel._io.records import (
    Attributes,
    EdgeRecord,
    NodeRecord,
    Records,
)
from polyrel._io.xml_text import element_error, line_of, parse_xml, required, root_tag, typed_value
from polyrel._problem.truths import stated_truth


def recognises(text: str) -> bool:
    """Any XML that no other format has claimed, so that it is refused by its name."""
    return root_tag(text) is not None


def parse(text: str, options: Options) -> Records:
    root = parse_xml(text)
    if root.tag != "graphml":
        raise element_error(root, f"this XML, {quoted(root.tag)}, is not GraphML, GEXF or SNDlib's")
    graphs = list(root.iter("graph"))
    if len(graphs) != 1:
        place = graphs[1] if graphs else root
        raise element_error(
            place, f"expected one graph with none nested in it, and found {len(graphs)}"
        )
    (graph,) = graphs
    for hyperedge in graph.iter("hyperedge"):
        raise element_error(hyperedge, "hyperedges are not supported")

    keys = _Keys(root.findall("key"))
    records = Records(attributes=keys.attributes(graph), format="GraphML")
    for node in graph.iter("node"):
        attributes = keys.attributes(node)
        drawn_label = (node.findtext(".//NodeLabel") or "").strip()  # where yEd keeps it
        if drawn_label:
            attributes.setdefault("label", drawn_label)
        records.nodes.append(NodeRecord(required(node, "id"), attributes, line_of(node)))

    default = records.directed = graph.get("edgedefault") == "directed"
    for edge in graph.iter("edge"):
        own = stated_truth(edge.get("directed") or None)
        directed = default if own is None else own
        if records.edges and directed != records.directed:
            raise element_error(edge, "directed and undirected edges are mixed")
        records.directed = directed
        source, target = required(edge, "source"), required(edge, "target")
        named = (
            {"id": edge.attrib["id"]} if options.given("link_table") and "id" in edge.attrib else {}
        )
        attributes = named | keys.attributes(edge)
        records.edges.append(EdgeRecord(source, target, attributes, line_of(edge)))
    drawn = [edge.find(".//Arrows") for edge in graph.iter("edge")]
    if any(arrows is not None for arrows in drawn):
        heed_arrowheads(records, list(map(_heads, drawn)), options)
    return records


def _heads(arrows: Element | None) -> Heads:
    if arrows is None:
        return False, True
    return arrows.get("source", "none") != "none", arrows.get("target", "none") != "none"


class _Keys:
    """The declared attributes: their names, types and defaults."""

    def __init__(self, keys: list[Element]) -> None:
        self._declared = {required(key, "id"): key for key in keys}
        self._defaults = [(key, default) for key in keys for default in key.findall("default")]

    def attributes(self, owner: Element) -> Attributes:
        scopes = (owner.tag, "all")
        stated = [(key, value) for key, value in self._defaults if key.get("for", "all") in scopes]
        for data in owner.findall("data"):
            name = required(data, "key")
            if name not in self._declared:
                raise element_error(data, f"the key {quoted(name)} is not declared")
            stated.append((self._declared[name], data))
        return {
            key.get("attr.name", key.attrib["id"]): typed_value(
                holder.text or "", key.get("attr.type", ""), holder
            )
            for key, holder in stated
            if (holder.text or "").strip()
        }
