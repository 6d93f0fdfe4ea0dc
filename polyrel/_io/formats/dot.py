"""Graphviz's language, parsed by pydot.

networkx's conversion would drop subgraphs and defaults, so the statements are walked here.
"""

import re
import threading
import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.formats.scanning import begins_with
from polyrel._io.limits import MOST_EDGES, require_at_most, require_shallow
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, line_error

_START = re.compile(r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?\s*\{', re.IGNORECASE)
_NOT_SYNTAX = re.compile(r'"(?:[^"\\]|\\.)*+"?|(?://|#)[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_NAME = re.compile(r'"((?:[^"\\]|\\.)*)"|(<.*>)|([^:]*)', re.DOTALL)
_DEEPEST = 8  # pydot takes twice as long for each level
_MOST_CHARACTERS = 5_000_000
_PARSER_LOCK = threading.Lock()


def recognises(text: str) -> bool:
    return begins_with(_START, text)


def parse(text: str, options: Options) -> Records:
    require_at_most(len(text), _MOST_CHARACTERS, "characters of DOT")
    syntax = _NOT_SYNTAX.sub('""', text)
    require_shallow(syntax, _DEEPEST)
    graph = _parsed(text)
    directed = graph["type"] == "digraph"
    if re.search(r"--" if directed else r"->", re.sub(r"<[^<>]*>", "", syntax)):
        raise InputError("a graph has only -- between its nodes, and a digraph only ->")
    walk = _Walk()
    walk.statements(graph, {}, {})
    edges = _strict(walk.edges, directed) if graph["strict"] else walk.edges
    nodes = [
        NodeRecord(name, attributes, f"node {quoted(name)}")
        for name, attributes in walk.nodes.items()
    ]
    records = Records(nodes, edges, directed=directed, format="DOT")
    if directed and any(edge.attributes.get("dir", "forward") != "forward" for edge in edges):
        records.warnings.append(
            "dir only changes how an arc is drawn; for links, give --undirected"
        )
    return records


def _parsed(text: str) -> Any:
    with _PARSER_LOCK, warnings.catch_warnings(action="ignore"):  # of pyparsing's old names
        from pydot.dot_parser import graphparser
        from pyparsing import ParseBaseException

        try:  # pydot's own function would print errors, and ignore what follows them
            graphs = graphparser.parse_string(text, parse_all=True)
        except ParseBaseException as error:
            raise line_error(error.lineno, f"bad DOT near {quoted(error.line.strip())}") from None
        except (TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"bad DOT: {error}") from None
    if len(graphs) != 1:
        raise InputError(f"expected one graph, and found {len(graphs)}")
    return graphs[0].obj_dict


class _Walk:
    def __init__(self) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[EdgeRecord] = []
        self._groups: dict[int, list[str]] = {}  # a group in the middle of a chain comes twice

    def statements(
        self, graph: Any, node_defaults: Attributes, edge_defaults: Attributes
    ) -> list[str]:
        """Take in a graph or subgraph, and give the nodes that it mentions."""
        mentioned: list[str] = []
        for kind, statement in sorted(_statements(graph), key=lambda item: item[1]["sequence"]):
            attributes = _attributes(statement)
            keyword = statement["name"].lower() if kind == "nodes" else ""
            if kind == "subgraphs":
                mentioned += self.statements(statement, node_defaults, edge_defaults)
            elif keyword == "node":
                node_defaults = node_defaults | attributes
            elif keyword == "edge":
                edge_defaults = edge_defaults | attributes
            elif kind == "edges":
                tails, heads = (
                    self._ends(p, node_defaults, edge_defaults) for p in statement["points"]
                )
                require_at_most(len(self.edges) + len(tails) * len(heads), MOST_EDGES, "edges")
                for u, v in product(tails, heads):
                    place = f"the edge from {quoted(u)} to {quoted(v)}"
                    self.edges.append(EdgeRecord(u, v, edge_defaults | attributes, place))
                mentioned += tails + heads
            elif keyword != "graph":
                mentioned += self._ends(statement["name"], node_defaults, edge_defaults)
                self.nodes[mentioned[-1]].update(attributes)
        return list(dict.fromkeys(mentioned))

    def _ends(self, point: Any, node_defaults: Attributes, edge_defaults: Attributes) -> list[str]:
        if isinstance(point, str):
            self.nodes.setdefault(name := _unquoted(point), dict(node_defaults))
            return [name]
        if id(point) not in self._groups:
            self._groups[id(point)] = self.statements(point, node_defaults, edge_defaults)
        return self._groups[id(point)]


def _statements(graph: Any) -> Iterator[tuple[str, Any]]:
    for kind in ("nodes", "edges", "subgraphs"):
        for statements in graph[kind].values():
            yield from ((kind, statement) for statement in statements)


def _attributes(statement: Any) -> Attributes:
    for key, value in statement["attributes"].items():
        if value is None:  # as the tail of p=1e3 would be
            raise InputError(f"the attribute {quoted(key)} has no value; put values in quotes")
    return {_unquoted(key): _unquoted(value) for key, value in statement["attributes"].items()}


def _unquoted(word: str) -> str:
    """Also without a port, as in ``a:north``."""
    match = _NAME.match(word)
    assert match
    in_quotes, html, bare = match.groups("")
    return in_quotes.replace('\\"', '"') or html or bare


def _strict(edges: list[EdgeRecord], directed: bool) -> list[EdgeRecord]:
    """In a strict graph, an edge that comes again is the same edge."""
    found: dict[object, EdgeRecord] = {}
    for edge in edges:
        first = found.setdefault(edge[:2] if directed else frozenset(edge[:2]), edge)
        first.attributes.update(edge.attributes)
    return list(found.values())
