"""GEXF, as Gephi writes it.

networkx's reader merges parallel edges that have no id, ignores declared defaults, and rounds
decimals to floats.
"""

from xml.etree.ElementTree import Element

from polyrel._errors import quoted
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records
from polyrel._io.xml_text import element_error, line_of, parse_xml, required, root_tag, typed_value


def recognises(text: str) -> bool:
    return root_tag(text) == "gexf"


def parse(text: str, options: Options) -> Records:
    root = parse_xml(text)
    if root.tag != "gexf" or len(graphs := root.findall("graph")) != 1:
        raise element_error(root, "expected a gexf element with one graph")
    (graph,) = graphs
    for nested in graph.iterfind("nodes/node/nodes/node"):
        raise element_error(nested, "nodes within nodes are not supported")
    records = Records(format="GEXF")
    of_nodes, of_edges = _Declared(graph, "node"), _Declared(graph, "edge")
    for node in graph.iterfind("nodes/node"):
        attributes = _own(node, "label") | of_nodes.values(node)
        for position in node.findall("position"):
            attributes = _own(position, "x", "y") | attributes
        records.nodes.append(NodeRecord(required(node, "id"), attributes, line_of(node)))

    default = graph.get("defaultedgetype", "undirected")
    kinds = {edge: edge.get("type", default) for edge in graph.iterfind("edges/edge")}
    records.directed = "directed" in (kinds.values() or [default])
    for edge, kind in kinds.items():
        if records.directed and kind == "undirected" and not options.undirected:
            message = "directed and undirected edges are mixed; for links, give --undirected"
            raise element_error(edge, message)
        ends = required(edge, "source"), required(edge, "target")
        attributes = _own(edge, "id", "label", "weight") | of_edges.values(edge)
        records.edges.append(EdgeRecord(*ends, attributes, line_of(edge)))
        if records.directed and kind == "mutual":
            records.edges.append(EdgeRecord(ends[1], ends[0], dict(attributes), line_of(edge)))
    if graph.get("mode") == "dynamic":
        records.warnings.append("the graph changes with time, and all its edges are read as one")
    return records


def _own(element: Element, *names: str) -> Attributes:
    return {name: element.attrib[name] for name in names if name in element.attrib}


class _Declared:
    """The attributes of nodes, or of edges: their titles, types and defaults."""

    def __init__(self, graph: Element, owner: str) -> None:
        declarations = graph.findall(f"attributes[@class='{owner}']/attribute")
        self._by_id = {required(each, "id"): each for each in declarations}
        self._defaults = [
            (each, d, d.text) for each in declarations for d in each.findall("default")
        ]

    def values(self, owner: Element) -> Attributes:
        stated = list(self._defaults)
        for value in owner.iterfind("attvalues/attvalue"):
            if (name := value.get("for") or required(value, "id")) not in self._by_id:
                raise element_error(value, f"the attribute {quoted(name)} is not declared")
            stated.append((self._by_id[name], value, value.get("value")))
        return {
            each.get("title", each.attrib["id"]): typed_value(text, each.get("type", ""), holder)
            for each, holder, text in stated
            if text and text.strip()
        }
