"""Graphviz's language, read as Graphviz reads it.

pydot refuses parts of the language, such as negative names, and networkx's conversion drops
subgraphs and defaults. So the grammar is here: https://graphviz.org/doc/info/lang.html
"""

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.formats.scanning import begins_with
from polyrel._io.limits import DEEPEST, MOST_EDGES, require_at_most
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, line_error

_START = re.compile(
    r'(?:strict\s+)?(?:di)?graph\b\s*+(?:"[^"]*"|-?[\w.]+)?(?:\s|//.*|/\*.*?\*/)*+\{', re.IGNORECASE
)
_LETTER = r"A-Za-z_\x80-\U0010ffff"
_TOKEN = re.compile(
    rf"""(?P<space>[ \t\n\f\v]++|(?://|\#)[^\n]*+|/\*.*?\*/)
    |(?P<text>"(?:[^"\\]++|\\.)*+")
    |(?P<word>[{_LETTER}][0-9{_LETTER}]*+|-?(?:\.[0-9]++|[0-9]++(?:\.[0-9]*+)?+)(?![.{_LETTER}]))
    |(?P<mark>--|->|[{{}}\[\]=;,:+<])""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}


class _Token(NamedTuple):
    kind: str  # "word", "text", "end", or the keyword or mark itself
    value: str
    line: int


class _Subgraph:
    """It keeps its members and its defaults, for it may be opened again."""

    def __init__(self, parent: "_Subgraph | None") -> None:
        self.members: dict[str, None] = {}
        self.children: dict[str, _Subgraph] = {}
        self.lineage: list[_Subgraph] = [*parent.lineage, self] if parent else [self]
        self.defaults: dict[str, ChainMap[str, str]] = {
            kind: parent.defaults[kind].new_child() if parent else ChainMap()
            for kind in ("graph", "node", "edge")
        }


def recognises(text: str) -> bool:
    return begins_with(_START, text)


def parse(text: str, options: Options) -> Records:
    graph = _Graph(_tokens(text))
    nodes = [
        node._replace(attributes=_stated(_with_label_expanded(node, graph.name)))
        for node in graph.nodes.values()
    ]
    edges = [edge._replace(attributes=_stated(edge.attributes)) for edge in graph.edges]
    records = Records(nodes, edges, directed=graph.directed, format="DOT")
    if graph.directed and any(edge.attributes.get("dir", "forward") != "forward" for edge in edges):
        records.warnings.append(
            "dir only changes how an arc is drawn; for links, give --undirected"
        )
    return records


def _stated(attributes: Attributes) -> Attributes:
    """Graphviz writes an empty value for an attribute that is not set."""
    return {key: value for key, value in attributes.items() if value}


def _with_label_expanded(node: NodeRecord, graph_name: str) -> Attributes:
    r"""``\N`` stands for the node's name, and alone it is the same as no label."""
    label, names = node.attributes.get("label", ""), {"N": str(node.id), "G": graph_name}
    expanded = _ESCAPE.sub(lambda match: names.get(match[1], match[0]), label)
    return node.attributes | {"label": "" if label == r"\N" else expanded}


def _tokens(text: str) -> Iterator[_Token]:
    position, line = 0, 1
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            near = quoted(text[position : position + 30].partition("\n")[0])
            raise line_error(line, f"bad DOT near {near}; put values in quotes")
        written, end = match[0], match.end()
        if written == "<":
            end = _end_of_html(text, position, line)
            yield _Token("text", text[position + 1 : end - 1], line)
        elif match.lastgroup == "text":
            plain = _ESCAPE.sub(lambda m: {'"': '"', "\n": ""}.get(m[1], m[0]), written[1:-1])
            yield _Token("text", plain, line)
        elif match.lastgroup != "space":
            is_name = match.lastgroup == "word" and written.lower() not in _KEYWORDS
            yield _Token("word" if is_name else written.lower(), written, line)
        position, line = end, line + text.count("\n", position, end)
    yield _Token("end", "", line)


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        if not (depth := depth + (1 if angle[0] == "<" else -1)):
            return angle.end()
    raise line_error(line, "bad DOT: this '<' is never closed")


class _Graph:
    """A recursive descent, which makes nodes and edges as their statements go by."""

    def __init__(self, tokens: Iterator[_Token]) -> None:
        self.nodes: dict[str, NodeRecord] = {}
        self.edges: list[EdgeRecord] = []
        self._known: dict[tuple[object, str | None], EdgeRecord] = {}
        self._tokens, self._next = tokens, next(tokens)
        self._strict = self._accept("strict")
        self.directed = self._take("graph", "digraph").kind == "digraph"
        self.name = self._name() if self._at_name() else ""
        self._body(_Subgraph(None))
        if self._next.kind in ("strict", "graph", "digraph"):
            raise line_error(self._next.line, "expected one graph, and a second begins here")
        if self._next.kind != "end":
            raise self._unexpected()

    def _body(self, scope: _Subgraph) -> None:
        if len(scope.lineage) > DEEPEST:
            raise line_error(self._next.line, f"subgraphs are nested more than {DEEPEST} deep")
        self._take("{")
        while not self._accept("}"):
            if self._next.kind in scope.defaults:
                defaults = scope.defaults[self._take(*scope.defaults).kind]
                defaults.update(self._attributes())
                defaults.pop("key", None)  # which names one edge, and is no default
            elif not self._accept(";"):
                self._statement(scope)

    def _statement(self, scope: _Subgraph) -> None:
        line = self._next.line
        name = self._name() if self._at_name() else None
        if name is not None and self._accept("="):
            self._name()  # an attribute of the graph
            return
        chain = [self._ends(scope, name)]
        while self._next.kind in ("--", "->"):
            if (arrow := self._take("--", "->")).kind != ("->" if self.directed else "--"):
                message = "a graph has only -- between its nodes, and a digraph only ->"
                raise line_error(arrow.line, message)
            chain.append(self._ends(scope, self._name() if self._at_name() else None))
        attributes = self._attributes()
        if len(chain) == 1 and name is not None:
            for node in chain[0]:
                self.nodes[node].attributes.update(attributes)
        for tails, heads in pairwise(map(list, chain)):
            require_at_most(len(self.edges) + len(tails) * len(heads), MOST_EDGES, "edges")
            for tail, head in product(tails, heads):
                self._add_edge(EdgeRecord(tail, head, attributes, line), scope)

    def _ends(self, scope: _Subgraph, first: str | None) -> Iterable[str]:
        """Nodes between commas; or a subgraph's, with any that join it later in the statement."""
        if first is None:
            return self._subgraph(scope).members
        names = [self._node(first, scope)]
        while self._accept(","):
            names.append(self._node(self._name(), scope))
        return names

    def _subgraph(self, scope: _Subgraph) -> _Subgraph:
        subgraph = _Subgraph(scope)
        if self._accept("subgraph") and self._at_name():
            subgraph = scope.children.setdefault(self._name(), subgraph)
        self._body(subgraph)
        return subgraph

    def _node(self, name: str, scope: _Subgraph) -> str:
        if name not in self.nodes:
            self.nodes[name] = NodeRecord(name, dict(scope.defaults["node"]), self._next.line)
        for subgraph in scope.lineage:
            subgraph.members[name] = None
        while self._accept(":"):
            self._name()  # a port, or a point of the compass
        return name

    def _add_edge(self, edge: EdgeRecord, scope: _Subgraph) -> None:
        """An edge comes again in a strict graph, or under its key. It then takes no defaults."""
        key = edge.attributes.get("key")
        new = edge._replace(attributes=dict(scope.defaults["edge"]) | edge.attributes)
        ends = edge[:2] if self.directed else frozenset(edge[:2])
        found = new
        if self._strict or key is not None:
            found = self._known.setdefault((ends, None if self._strict else key), new)
        if found is new:
            self.edges.append(new)
        elif key in (None, found.attributes.get("key")):
            found.attributes.update(edge.attributes)

    def _attributes(self) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                if not self._accept("="):
                    message = f"the attribute {quoted(key)} has no value; put values in quotes"
                    raise line_error(self._next.line, message)
                attributes[key] = self._name()
                if self._next.kind in (",", ";"):
                    self._take(",", ";")
        return attributes

    def _at_name(self) -> bool:
        return self._next.kind in ("word", "text")

    def _name(self) -> str:
        parts = [self._take("word", "text")]
        while parts[0].kind == "text" and self._accept("+"):
            parts.append(self._take("text"))
        return "".join(part.value for part in parts)

    def _accept(self, kind: str) -> bool:
        return self._next.kind == kind and bool(self._take(kind))

    def _take(self, *kinds: str) -> _Token:
        if (token := self._next).kind not in kinds:
            raise self._unexpected()
        self._next = next(self._tokens)
        return token

    def _unexpected(self) -> InputError:
        near = "the end" if self._next.kind == "end" else quoted(self._next.value)
        return line_error(self._next.line, f"bad DOT near {near}")
