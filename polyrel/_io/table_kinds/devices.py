"""A table of breakers, switches and ties, or one of WNTR's layers of valves."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from polyrel._errors import InputError, printable, quoted
from polyrel._io.link_names import LinkNames
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, on_line
from polyrel._io.roles import DEVICES
from polyrel._io.tables.headings import bare, plain
from polyrel._io.tables.keys import key_column
from polyrel._io.tables.service import listed_values
from polyrel._io.tables.side_tables import no_key, read_table
from polyrel._io.tables.table import Table, value_in
from polyrel._io.tables.unused import warn_about
from polyrel._io.text import Source, naming_errors
from polyrel._problem.devices import Kind, kind_of
from polyrel._problem.problem import Edge, Graph, Node, require_graph
from polyrel._problem.truths import truth

NamedDevice = tuple[Edge, Node, Kind]

_OF_WATER = re.compile("pipe|junction|valve")
_OF_POWER = re.compile("bus|line|branch|breaker|switch|trafo|fuse")
_AT_ENDS = {
    word: ends
    for ends, words in {
        (0,): "from source first start sending s",
        (1,): "to target second end receiving r",
        (0, 1): "both b",
        (): "none neither no n",
    }.items()
    for word in words.split()
}


def read_devices(
    path: Source,
    G: Graph,
    *,
    encoding: str | None = None,
    columns: Mapping[str, Any] | None = None,
) -> list[NamedDevice]:
    """Read a table of the devices of a network, for the argument `devices` of `supply`.

    The table, which may be a data frame, has the columns ``link``, ``node`` and ``kind``. A link is
    named by its id or its name; or else the columns ``from`` and ``to`` give its ends, and with no
    ``node`` the device sits at the first. With no column of kinds, as in WNTR's layers of valves,
    every device is a switch. A column such as ``normally open`` or ``status`` makes a tie of each
    device that normally lets nothing through. `columns` gives other headings their roles, as in
    ``{"devices.node": "where"}``.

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
    require_graph(G)
    table, devices = devices_in(path, G, Options(encoding=encoding, columns=columns))
    warn_about(table)
    return devices


def devices_in(path: Source, graph: Graph, options: Options) -> tuple[Table, list[NamedDevice]]:
    with naming_errors(path):
        reader = _Reader(path, graph, options)
        found: list[NamedDevice] = []
        for row in reader.table.records:
            with on_line(row.line):
                found += reader.devices(row.attributes)
        if not found:
            raise InputError("it lists no device")
    return reader.table, found


def is_water(graph: Graph) -> bool:
    """Whether its links are pipes, as those of EPANET's input are."""
    return any(own.get("kind") == "pipe" for *_, own in graph.edges(data=True))


class _Reader:
    def __init__(self, path: Source, graph: Graph, options: Options) -> None:
        self._links = links = LinkNames(graph)
        table = self.table = read_table(DEVICES, path, options, links.ids.named)
        if not table.records:
            raise InputError("it lists no device")
        has_ends = bool(table.columns.get("source"))
        if table.usual("link") or not has_ends:
            also = [] if has_ends or table.usual("link") else table.usual("name")
            key_column(table, "link", lambda h, word: tuple(links.ids.named(word, h)) or None, also)
        if len(kinds := table.usual("kind")) > 1 and "device" in map(plain, kinds):
            table.uses[min(kinds, key=lambda each: plain(each) != "device")] = "name"
        for role in ("node", "kind", "breaker", "tie", "state", "breaker_end", "switch_end"):
            table.column(role)
        table.use_as_names(table.usual("name"))
        table.notes += [
            f"ties by {quoted(table.columns[r])}" for r in ("state", "tie") if table.columns.get(r)
        ]
        self._by_ends = [role for role in ("breaker_end", "switch_end") if table.columns.get(role)]
        if not (has_ends or (table.columns.get("link") and table.columns.get("node"))):
            raise no_key(DEVICES, table.header, "node" if table.columns.get("link") else "link")
        self._node = NodeFinder(graph.nodes).in_columns(table, ("node", "source", "target"))
        self._is_true = {role: listed_values(table, role) for role in ("breaker", "tie")}
        self._usual_kind = self._kind_by_default(graph)

    def devices(self, cells: Attributes) -> Iterator[NamedDevice]:
        """One, unless parallel links share an id, or a row has a device at each end."""
        own = {role: value_in(cells, heading) for role, heading in self.table.columns.items()}
        ends = [self._node(own[end]) for end in ("source", "target") if own.get(end)]
        for role in self._by_ends:
            for node in self._at(own[role] or "none", ends):
                kind: Kind = "breaker" if role == "breaker_end" else "switch"
                yield from ((edge, node, kind) for edge in self._edges(own.get("link"), ends))
        is_tie = bool(own.get("tie")) and self._is_true["tie"](own["tie"])
        if self._by_ends and not is_tie:
            return
        word = (own["kind"] or "") if self.table.columns.get("kind") else self._usual_kind
        is_breaker = own.get("breaker") and self._is_true["breaker"](own["breaker"])
        kind = "tie" if is_tie else "breaker" if is_breaker else kind_of(word)
        if own.get("state") and self._is_open(own["state"]) != plain(word).endswith("valve"):
            kind = "tie"
        edges = self._edges(own.get("link"), ends)
        if not own.get("node") and kind != "tie" and self.table.columns.get("node"):
            raise InputError("the device has no node; give the end of its link where it sits")
        for edge in edges:
            node = self._node(own["node"]) if own.get("node") else [*ends, edge[0]][0]
            if node not in edge[:2]:
                link = printable(self._links.label(edge))
                raise InputError(f"{quoted(node)} is no end of the link {link}")
            yield edge, node, kind

    def _at(self, word: str, ends: list[Node]) -> list[Node]:
        if len(ends) == 2 and word in map(str, ends):
            return [self._node(word)]
        if (places := _AT_ENDS.get(plain(word).removesuffix("end") or "end")) is None or len(
            ends
        ) < 2:
            raise InputError(f"{quoted(word)} is no end of its link; write from, to, both or none")
        return [ends[place] for place in places]

    def _edges(self, word: str | None, ends: list[Node]) -> list[Edge]:
        if word:
            return self._links.with_id(word, str(self.table.columns["link"]), ends)
        if len(ends) < 2:
            raise InputError("the device names no link")
        return [self._links.problem.edges[self._links.problem.edge_number(ends)]]

    def _is_open(self, cell: str) -> bool:
        heading = str(self.table.columns["state"])
        state = plain(cell).removeprefix("normally")
        if state in ("open", "closed", "shut", "n/o", "n/c", "nc"):
            return state in ("open", "n/o")
        if not bare(heading).endswith(("open", "closed")):
            raise InputError(
                f"{quoted(cell)} in {quoted(heading)} is neither open nor closed; say which values "
                f"mark a tie, as in {self.table.flag('tie', f'{heading}={cell}')}"
            )
        return truth(cell) == bare(heading).endswith("open")

    def _kind_by_default(self, graph: Graph) -> str:
        """An open switch lets nothing through, and an open valve all. Most devices conduct."""
        table = self.table
        heading = table.columns.get("state")
        if not heading or table.columns.get("kind"):
            return "switch"
        words = plain(" ".join(table.header))
        if is_water(graph) or _OF_WATER.search(words):
            return "valve"
        if _OF_POWER.search(words) or graph.graph.get("demand_unit") == "MW":
            return "switch"
        opened = []
        for row in table.records:
            with on_line(row.line):
                cell = value_in(row.attributes, heading)
                opened += [cell] if cell and self._is_open(cell) else []
        kind, other = (
            ("switch", "valve") if 2 * len(opened) < len(table.records) else ("valve", "switch")
        )
        example = f"{heading}{'=' if kind == 'switch' else '!='}{','.join(sorted(set(opened)))}"
        table.warnings.append(
            f"no column says whether the devices are switches or valves, which decides what "
            f"{quoted(heading)} means; each is taken for a {kind}, and not a {other}. Say which "
            f"values mark a tie, as in {table.flag('tie', example)}"
        )
        return kind
