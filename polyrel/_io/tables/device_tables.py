"""A table of breakers, switches and ties, or one of WNTR's layers of valves."""

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from polyrel._errors import InputError, InputWarning, printable, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, Row, on_line
from polyrel._io.tables.columns import headed_attributes
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns, plain, told_apart
from polyrel._io.tables.link_tables import LinkFinder
from polyrel._io.tables.side_tables import ONE_SHEET, side_rows
from polyrel._io.text import Source, name_of, naming_errors, read_bytes
from polyrel._problem.devices import Kind, kind_of
from polyrel._problem.problem import Edge, Graph, Node, Problem
from polyrel._problem.truths import truth

NamedDevice = tuple[Edge, Node, Kind]

_HEADINGS = {
    "link": re.compile("(?:link|edge|branch|line|pipe|section|element)(?:id|name|no)?"),
    "node": re.compile("at|(?:at)?(?:node|bus|junction)(?:id|name|no)?"),
    "kind": re.compile("(?:device|switch)?(?:kind|type)|device"),
    "state": re.compile("(?:is)?(?:normally)?(open|closed)|(?:normal)?(?:status|state|position)"),
}


class _Columns(NamedTuple):
    """Their headings. A link is named by its id, or by its ends, or by both."""

    link: str | None
    node: str
    kind: str | None
    state: str | None
    ends: tuple[str, ...]


def read_devices(path: Source, G: Graph, *, encoding: str | None = None) -> list[NamedDevice]:
    """Read a table of the devices of a network, for the argument `devices` of `supply`.

    The table has the columns ``link``, ``node`` and ``kind``. A link is named by its id or its
    name; or else the columns ``from`` and ``to`` give its ends. With no column of kinds, as in
    WNTR's layers of valves, every device is a switch. A column such as ``normally open`` or
    ``status`` makes a tie of each device that normally lets nothing through.

    Returns
    -------
    list
        For each device, its edge, its node, and ``"breaker"``, ``"switch"`` or ``"tie"``.

    Raises
    ------
    InputError
        If a row names no link, or a node that is no end of its link. The message names the line.

    Examples
    --------
    >>> import io, networkx as nx
    >>> table = io.StringIO("from,to,node,kind\\na,b,a,fuse")
    >>> read_devices(table, nx.path_graph("abc"))
    [(('a', 'b'), 'a', 'breaker')]
    """
    finder = _Finder(G)
    with naming_errors(path):
        header, columns, rows = _headed(side_rows(read_bytes(path), None, encoding, ONE_SHEET).rows)
        found: list[NamedDevice] = []
        for row in rows:
            if cells := headed_attributes(header, row):
                with on_line(row.line):
                    found += finder.devices(cells, columns)
        if not found:
            raise InputError("it lists no device")
    unread = [each for each in header.cells if each and each not in (*columns, *columns.ends)]
    if unread and not columns.kind:
        doubt = f"every device is taken for a switch; if {quoted(unread[0])} holds their kinds"
        message = f"{name_of(path)}: no column is headed kind, so {doubt}, rename it"
        warnings.warn(printable(message), InputWarning, stacklevel=2)
    return found


def _headed(rows: list[Row]) -> tuple[Row, _Columns, list[Row]]:
    for place, row in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        cells = told_apart(row.cells)
        ends = tuple(cells[end] for end in end_columns(cells, Options()) or ())
        found = {
            name: [cell for cell in cells if pattern.fullmatch(plain(cell))]
            for name, pattern in _HEADINGS.items()
        }
        if found["node"] and (found["link"] or ends):
            if len(found["kind"]) > 1:  # beside a kind, a device is its name
                found["kind"] = [cell for cell in found["kind"] if plain(cell) != "device"]
            for name, rivals in found.items():
                if len(rivals) > 1:
                    choice = " and ".join(map(quoted, rivals))
                    raise InputError(f"the columns {choice} could each be the {name}; keep one")
            link, kind, state = (next(iter(found[key]), None) for key in ("link", "kind", "state"))
            columns = _Columns(link, found["node"][0], kind, state, ends)
            return Row(cells, row.line), columns, rows[place + 1 :]
    raise InputError("a table of devices needs a header such as link, node, kind")


class _Finder:
    """Finds the devices that a row means."""

    def __init__(self, graph: Graph) -> None:
        self._problem = Problem.from_graph(graph, None, sources=graph)
        # Each record's line is its edge's number.
        records = [
            EdgeRecord(edge[0], edge[1], graph.edges[edge], number)
            for number, edge in enumerate(self._problem.edges)
        ]
        nodes = [NodeRecord(node, {}, 0) for node in graph]
        self._links, self._node = LinkFinder(Records(nodes, records)), NodeFinder(graph)

    def devices(self, cells: Attributes, columns: _Columns) -> Iterator[NamedDevice]:
        """One, unless parallel links share an id."""
        word = cells.get(columns.kind, "") if columns.kind else "valve"
        kind = kind_of(word)
        if columns.state in cells and _blocks(word, columns.state, cells[columns.state]):
            kind = "tie"
        edges = self._edges(cells, columns)
        if columns.node not in cells and kind != "tie":
            raise InputError("the device has no node; give the end of its link where it sits")
        for edge in edges:
            node = self._node(cells[columns.node]) if columns.node in cells else edge[0]
            if node not in edge[:2]:
                link = self._problem.label(self._problem.edge_number(edge))
                raise InputError(f"{quoted(node)} is no end of the link {printable(link)}")
            yield edge, node, kind

    def _edges(self, cells: Attributes, columns: _Columns) -> list[Edge]:
        problem = self._problem
        ends = [self._node(cells[end]) for end in columns.ends if end in cells]
        if columns.link not in cells:
            if len(ends) < 2:
                raise InputError("the device names no link")
            return [problem.edges[problem.edge_number(ends)]]
        word = cells[columns.link]
        links = self._links.named(EdgeRecord(None, None, {columns.link: word}, 0), columns.link)
        links = [link for link in links if {*ends} <= {*link[:2]}]
        if not links:
            between = " between these ends" if ends else ""
            raise InputError(f"no link{between} has the id or name {quoted(word)}")
        if len({(frozenset(link[:2]), str(link.attributes.get("id"))) for link in links}) > 1:
            raise InputError(f"{quoted(word)} could be any of {len(links)} links; give its id")
        return [problem.edges[int(link.line)] for link in links]


def _blocks(kind: str, heading: str, cell: str) -> bool:
    """Whether the device normally lets nothing through: an open switch, or a closed valve."""
    named = _HEADINGS["state"].fullmatch(plain(heading))
    state = plain(cell).removeprefix("normally")
    if state not in ("open", "closed"):
        if not (named and named[1]):
            raise InputError(f"{quoted(cell)} in {quoted(heading)} is neither open nor closed")
        state = "open" if truth(cell) == (named[1] == "open") else "closed"
    return state == ("closed" if plain(kind).endswith("valve") else "open")
