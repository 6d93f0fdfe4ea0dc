"""What a parser finds in a file, and the graph that it stands for."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import MAX_PREC, Context, Decimal, InvalidOperation
from typing import Any, NamedTuple, cast

from polyrel._errors import InputError, quoted
from polyrel._io.limits import MOST_EDGES, MOST_NODES, require_at_most
from polyrel._io.quantities.numerals import with_point
from polyrel._problem.problem import Graph, new_graph
from polyrel._problem.values import exact_value
from polyrel._runtime.budget import Budget

# The caller's context may round, or pass over errors.
EXACT_DECIMALS = Context(MAX_PREC, Emin=-999, Emax=999, clamp=0, traps=[InvalidOperation])

_BYTES_PER_NODE_OR_EDGE = 700
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|NV|NO VALUE|DIV/0!|[^\W\d]+[!?])|Err:5\d\d|#.* in cell [A-Z]+\d+"
)

Attributes = dict[str, Any]
Place = int | str  # a line's number, or words where the parser gives none


class Row(NamedTuple):
    cells: list[str]
    line: int


class NodeRecord(NamedTuple):
    id: Hashable
    attributes: Attributes
    line: Place
    added: Attributes = {}  # noqa: RUF012  (the cells of its row in a side table; never changed)


class EdgeRecord(NamedTuple):
    source: Hashable
    target: Hashable
    attributes: Attributes
    line: Place
    added: Attributes = {}  # noqa: RUF012


Record = NodeRecord | EdgeRecord


@dataclass
class Records:
    """A file's content."""

    nodes: list[NodeRecord] = field(default_factory=list)
    edges: list[EdgeRecord] = field(default_factory=list)
    attributes: Attributes = field(default_factory=dict)
    directed: bool = False
    terminals: list[str] = field(default_factory=list)  # the ids that the file states
    format: str = ""
    header: list[str] = field(default_factory=list)  # if the edges are the rows of a table
    ends: tuple[str, ...] = ()  # the headings of their ends
    only_edges: bool = False  # whether any two words in a row make an edge
    point_is_decimal: bool = False  # whether 1.000 is surely one
    length_unit: str = ""  # of the attribute length, where the format fixes it
    demand_unit: str = ""  # likewise
    p_origin: str = ""  # where the attribute p came from, if not from a heading
    remarks: str = ""  # the title and comments above the header
    named_by_id: bool = False  # even if all labels differ
    node_header: list[str] = field(default_factory=list)  # if the nodes are the rows of a table
    understood: set[str] = field(default_factory=set)  # attributes that the format has heeded
    left_out: list[EdgeRecord] = field(default_factory=list)  # as out of service
    nodes_left_out: set[str] = field(default_factory=set)
    open_edges: list[EdgeRecord] = field(default_factory=list)  # links, were a switch closed
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of_edges(cls, edges: list[EdgeRecord]) -> "Records":
        """For the formats in which a node exists by being the end of an edge."""
        lines = {end: edge.line for edge in edges for end in (edge.source, edge.target)}
        return cls([NodeRecord(name, {"label": name}, line) for name, line in lines.items()], edges)

    def ends_of(self, edge: EdgeRecord) -> Hashable:
        """The same for parallel edges."""
        return edge[:2] if self.directed else frozenset(edge[:2])

    def leave_out(self, places: set[int]) -> None:
        """Take out the edges at these positions."""
        self.left_out += [edge for place, edge in enumerate(self.edges) if place in places]
        self.edges = [edge for place, edge in enumerate(self.edges) if place not in places]

    def lists_both_ways(self) -> bool:
        """Whether there are edges between different nodes, and each has one that leads back."""
        arcs = Counter(edge[:2] for edge in self.edges if edge.source != edge.target)
        return bool(arcs) and all(arcs[u, v] == arcs[v, u] for u, v in arcs)

    def merge_opposite_arcs(self, headings: Collection[str] = ("p",)) -> None:
        """Make it undirected. An edge and one that leads back become one link.

        The two must agree under the `headings`.
        """
        arcs: dict[Hashable, list[EdgeRecord]] = defaultdict(list)
        matched: Counter[Hashable] = Counter()  # a deque for each pair would take 600 bytes
        links = []
        for edge in self.edges:
            back = edge.target, edge.source
            if edge.source == edge.target or matched[back] == len(arcs.get(back, ())):
                arcs[edge[:2]].append(edge)
                links.append(edge)
                continue
            pair = edge, arcs[back][matched[back]]
            matched[back] += 1
            if any(len({_essence(e.attributes.get(key)) for e in pair}) > 1 for key in headings):
                raise line_error(edge.line, "this link has another probability the other way round")
        self.edges, self.directed = links, False

    def name_nodes(self) -> None:
        """By label where all labels differ, else by id. The id stays as an attribute."""
        if not self.nodes:
            raise InputError("no nodes or edges found")
        require_at_most(len(self.nodes), MOST_NODES, "nodes")
        labels = [node.attributes.get("label") for node in self.nodes]
        labelled = all(isinstance(label, str | int | float) and label != "" for label in labels)
        by_label = labelled and len(set(labels)) == len(labels) and not self.named_by_id
        names: dict[Hashable, Any] = {}
        for node, label in zip(self.nodes, labels, strict=True):
            if node.id in names:
                raise line_error(node.line, f"a second node has the id {quoted(node.id)}")
            names[node.id] = label if by_label else node.id
        for source, target, _, line, _ in self.edges:
            if source not in names or target not in names:
                end = target if source in names else source
                raise line_error(line, f"the edge ends at {quoted(end)}, which is no node's id")
        for terminal in self.terminals:
            if terminal not in names:
                raise InputError(f"the terminal {quoted(terminal)} is no node")
        self.terminals = [names[each] for each in dict.fromkeys(self.terminals)]
        self.nodes = [
            NodeRecord(names[n], {**own, "id": n}, line) for n, own, line, _ in self.nodes
        ]
        for edges in (self.edges, self.open_edges, self.left_out):
            for place, (u, v, *rest) in enumerate(edges if by_label else ()):
                if (ends := (names.get(u, u), names.get(v, v))) != (u, v) or type(u) is not str:
                    edges[place] = EdgeRecord(*ends, *rest)  # type: ignore[arg-type]

    def to_graph(self) -> Graph:
        """With every edge. From now on, the attributes of each record are the graph's own."""
        require_at_most(len(self.edges), MOST_EDGES, "edges")
        Budget().require((len(self.nodes) + len(self.edges)) * _BYTES_PER_NODE_OR_EDGE, "its graph")
        graph: Any = new_graph(directed=self.directed, multigraph=True)
        graph.graph.update(self.attributes)
        graph.add_nodes_from(node.id for node in self.nodes)
        for place, ((name, attributes, *rest), own) in enumerate(
            zip(self.nodes, graph.nodes.values(), strict=True)
        ):
            own.update(attributes)
            self.nodes[place] = NodeRecord(name, own, *rest)  # type: ignore[arg-type]
        for place, (u, v, attributes, line, added) in enumerate(self.edges):
            own = graph.get_edge_data(u, v, graph.add_edge(u, v))
            own.update(attributes)
            self.edges[place] = EdgeRecord(u, v, own, line, added)
        if self.open_edges:
            graph.graph["open_links"] = [edge[:3] for edge in self.open_edges]
        if self.terminals:
            graph.graph["terminals"] = self.terminals
        return cast(Graph, graph)


def _essence(cell: object) -> object:
    """The same for 0.9, 0,9 and 90%."""
    return exact_value(with_point(cell) if isinstance(cell, str) else cell) or str(cell)


def line_error(line: Place, message: str) -> InputError:
    return InputError(f"line {line}: {message}" if isinstance(line, int) else f"{line}: {message}")


@contextmanager
def on_line(line: Place, subject: str = "") -> Iterator[None]:
    """Put the line's number, and what on it is being read, on an error in the block."""
    try:
        yield
    except InputError as error:
        raise line_error(line, f"{subject}: {error}" if subject else str(error)) from None


def one_spelling(text: str) -> str:
    """With accents composed, and without the characters that nobody can see."""
    return text if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def clean_cell(cell: str) -> str:
    """Without padding, odd spaces, or the wrapping that keeps Excel from reading it as a number."""
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return cell if cell.isascii() else re.sub(r"[^\S\n\t]", " ", one_spelling(cell)).strip()


def cell_text(value: object) -> str:
    """A value as a cell. Programs write the number 7 as 7.0 in a column that has gaps."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    return "" if value is None or value != value else clean_cell(str(value))


def require_value(cell: str) -> str:
    """Refuse a spreadsheet's mark of an error. Taken for a name, it would join unrelated links."""
    if _SPREADSHEET_ERROR.fullmatch(cell):
        uncalculated = cell.startswith("#NO VALUE")
        remedy = "open the workbook in a spreadsheet and save it" if uncalculated else "correct it"
        raise InputError(f"{quoted(cell)} is an error in place of a value; {remedy}")
    return cell


def lossless_real(text: str) -> float | Decimal:
    """A float where it prints as the same decimal, and a `Decimal` where it would lose digits."""
    try:
        exact = Decimal(text, EXACT_DECIMALS)
    except InvalidOperation:
        raise ValueError(text) from None
    nearest = float(text)
    return nearest if not exact.is_finite() or Decimal(repr(nearest)) == exact else exact
