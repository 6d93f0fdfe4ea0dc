"""GraphML, read with expat.

networkx's reader merges parallel edges that share an id or a ``key``, ignores declared
defaults, and rounds decimals to floats. Each of those changes the answer without a word.
"""

from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from polyrel._errors import InputError, quoted
from polyrel._io.records import (
    Attributes,
    EdgeRecord,
    NodeRecord,
    Records,
    line_error,
    lossless_real,
)

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_CONVERTERS: dict[str, Callable[[str], object]] = {
    "boolean": lambda text: _TRUTH[text.strip().lower()],
    "int": int,
    "long": int,
    "float": lossless_real,
    "double": lossless_real,
}
_LINE = " line"  # no XML attribute can have this name


def parse_graphml(text: str) -> Records:
    root = _parse_xml(text)
    if root.tag != "graphml":
        raise _error(root, f"this XML is not GraphML: it begins with {quoted(root.tag)}")
    graphs = list(root.iter("graph"))
    if len(graphs) != 1:
        place = graphs[1] if graphs else root
        raise _error(place, f"expected one graph with none nested in it, and found {len(graphs)}")
    (graph,) = graphs
    for hyperedge in graph.iter("hyperedge"):
        raise _error(hyperedge, "hyperedges are not supported")

    keys = _Keys(root.findall("key"))
    records = Records(attributes=keys.attributes(graph))
    for node in graph.iter("node"):
        attributes = keys.attributes(node)
        drawn_label = (node.findtext(".//NodeLabel") or "").strip()  # where yEd keeps it
        if drawn_label:
            attributes.setdefault("label", drawn_label)
        records.nodes.append(NodeRecord(_required(node, "id"), attributes, _line(node)))

    default = records.directed = graph.get("edgedefault") == "directed"
    for edge in graph.iter("edge"):
        directed = _TRUTH.get(edge.get("directed", ""), default)
        if records.edges and directed != records.directed:
            raise _error(edge, "directed and undirected edges are mixed")
        records.directed = directed
        source, target = _required(edge, "source"), _required(edge, "target")
        records.edges.append(EdgeRecord(source, target, keys.attributes(edge), _line(edge)))
    return records


class _Keys:
    """The declared attributes: their names, types and defaults."""

    def __init__(self, keys: list[Element]) -> None:
        self._declared = {_required(key, "id"): key for key in keys}
        self._defaults = [(key, default) for key in keys for default in key.findall("default")]

    def attributes(self, owner: Element) -> Attributes:
        scopes = (owner.tag, "all")
        stated = [(key, value) for key, value in self._defaults if key.get("for", "all") in scopes]
        for data in owner.findall("data"):
            name = _required(data, "key")
            if name not in self._declared:
                raise _error(data, f"the key {quoted(name)} is not declared")
            stated.append((self._declared[name], data))
        return {
            key.get("attr.name", key.attrib["id"]): _typed(key, holder)
            for key, holder in stated
            if (holder.text or "").strip()
        }


def _typed(key: Element, holder: Element) -> object:
    kind, text = key.get("attr.type", "string"), holder.text or ""
    try:
        return _CONVERTERS.get(kind, str)(text)
    except (KeyError, ValueError):
        raise _error(holder, f"{quoted(text)} is not of the declared type {kind}") from None


def _parse_xml(text: str) -> Element:
    """The tree without namespace prefixes, each element knowing its line."""
    builder, parser = TreeBuilder(), expat.ParserCreate()

    def start(tag: str, attributes: dict[str, str]) -> None:
        builder.start(tag.rpartition(":")[2], {**attributes, _LINE: str(parser.CurrentLineNumber)})

    def refuse_entity(*_: object) -> None:
        raise line_error(parser.CurrentLineNumber, "XML entity declarations are not accepted")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise line_error(error.lineno, f"bad XML: {expat.ErrorString(error.code)}") from None
    return builder.close()


def _required(element: Element, attribute: str) -> str:
    if attribute not in element.attrib:
        raise _error(element, f"the {element.tag} has no {attribute}")
    return element.attrib[attribute]


def _line(element: Element) -> int:
    return int(element.attrib[_LINE])


def _error(element: Element, message: str) -> InputError:
    return line_error(_line(element), message)
