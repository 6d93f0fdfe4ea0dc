"""A network as it was read: its graph, the account of its tables, and its failure data."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from polyrel._errors import quoted
from polyrel._io.failure_data.layers import Typed
from polyrel._io.failure_data.lengths import format_unit
from polyrel._io.failure_data.record import FailureRecord
from polyrel._io.likely_mistakes import doubts, drop_stranded, idle_options, summary
from polyrel._io.parsing import parse_file
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Records
from polyrel._io.roles import FAILURE_ROLES, LINKS, NODES
from polyrel._io.table_kinds.link_table import join_link_table
from polyrel._io.table_kinds.links import leave_out_of_service, repeat_parallel, table_of_links
from polyrel._io.table_kinds.nodes import join_node_table, own_nodes
from polyrel._io.tables.columns import read_frame
from polyrel._io.tables.frames import frame_rows
from polyrel._io.tables.table import Table, require_named
from polyrel._io.tables.unused import unused_note, unused_warnings
from polyrel._io.tables.workbooks import ZIP_SIGNATURE
from polyrel._io.text import Source, is_frame, name_of, naming_errors
from polyrel._io.word_lists import apply_p_file
from polyrel._problem.problem import Graph, Node


@dataclass
class Reading:
    graph: Graph
    failures: FailureRecord
    tables: list[Table]  # a caller that reads more of them adds them here
    summary: str = ""
    warnings: list[str] = field(default_factory=list)
    terminals: Sequence[Node] = ()  # those that the file states

    @classmethod
    def of_graph(
        cls, graph: Graph, name: str, options: Options, typed: Typed, traced: bool
    ) -> "Reading":
        """For a network that no file describes, and that has only its attributes."""
        links = [
            EdgeRecord(u, v, own, f"edge {quoted((u, v))}") for u, v, own in graph.edges(data=True)
        ]
        nodes = [NodeRecord(node, own, f"node {quoted(node)}") for node, own in graph.nodes.items()]
        tables = [
            Table(kind=kind, options=options, name=name, records=records)
            for kind, records in ((LINKS, links), (NODES, nodes))
        ]
        failures = FailureRecord(graph, options, typed, traced)
        for table in tables:
            require_named([table], table.kind.roles.keys() - {"group"})
        failures.give_links(links, tables[0])
        failures.give_nodes(nodes, tables[1])
        return cls(graph, failures, tables, warnings=tables[0].warnings)

    def last_warnings(self) -> Iterator[str]:
        """About the columns and options that play no part, once all that may use them is read."""
        for table in self.tables:
            yield from unused_warnings(table, self.tables)
        yield from self.failures.unheeded_options()
        for key in self.tables[0].options.columns or ():
            if all(table.kind.name != key.partition(".")[0] for table in self.tables):
                yield f"--column {key} plays no part, since no such table is read"


def interpret(
    content: Any, path: Source, options: Options, typed: Typed | None = None, traced: bool = False
) -> Reading:
    """The `content` is a file's bytes, or a data frame."""
    name = name_of(path)
    with naming_errors(path):
        if is_frame(content):
            records = read_frame(frame_rows(content), options)
        else:
            records = parse_file(content, name, options)
        records.directed |= options.directed
        records.terminals = [] if options.ignore_terminals else records.terminals
        records.attributes |= format_unit(records.length_unit)
        records.name_nodes()
        links = [table_of_links(records, options, name)]
    if options.given("link_table"):
        with naming_errors(source := options.link_table):
            is_sheet = (
                _is_workbook(content) and isinstance(source, str) and not os.path.exists(source)
            )
            links.append(
                join_link_table(
                    records, links[0], *(content, source) if is_sheet else (source, None)
                )
            )
    if options.p_file:
        apply_p_file(records, options.p_file, options)
    with naming_errors(path):
        graph = _graph(records, links)
        nodes = [own_nodes(graph, records, options, name)]
    if options.given("node_table", "node_sheet"):
        source = options.node_table if options.given("node_table") else content
        with naming_errors(path if source is content else source):
            nodes.append(join_node_table(graph, nodes[0], records.nodes_left_out, source))
    with naming_errors(path):
        require_named(nodes, NODES.roles.keys() - {"group"})
        drop_stranded(records, graph, [*_failure_headings(nodes)])
        failures = FailureRecord(graph, options, typed or Typed(), traced)
        failures.give_links(
            links[0].records, links[0], next(iter(links[1:]), None), records.p_origin
        )
        failures.give_nodes([node for node in nodes[0].records if node[0] in graph], *nodes)
    records.notes += unused_note(links[0], only_numbers=True) if records.header else []
    for side in (*links[1:], *nodes[1:]):
        records.notes += [*side.notes, *unused_note(side)]
        records.warnings += [f"{side.name}: {warning}" for warning in side.warnings]
    found = [*records.warnings, *doubts(records, graph), *idle_options(records, options)]
    return Reading(
        graph, failures, links + nodes, summary(records, graph), found, records.terminals
    )


def _is_workbook(content: object) -> bool:
    return isinstance(content, bytes) and content.startswith(ZIP_SIGNATURE)


def _graph(records: Records, tables: Sequence[Table]) -> Graph:
    """With the links that the rows stand for. Either table may say which those are."""
    own, options = tables[0], tables[0].options
    require_named(
        tables,
        LINKS.roles.keys()
        - {"source", "target", "group", *["length"] * (options.length_column == "coordinates")},
    )
    whole = table_of_links(records, options, own.name) if tables[1:] else own
    for side in tables[1:]:
        require_named([side])
        whole.uses |= own.uses | side.uses
        for role in side.named.keys() & {"status", "count"}:
            whole.take_named(role, (side.columns[role] or "none") + side.said.get(role, ""), "")
    before = {h for h, use in whole.uses.items() if use not in ("status", "count")}
    leave_out_of_service(records, whole)
    repeat_parallel(records, whole)
    for table in tables:
        table.uses |= {h: whole.uses[h] for h in table.unused() if h in whole.uses.keys() - before}
    if options.undirected:
        records.merge_opposite_arcs({"p", *_failure_headings(tables)})
    graph = records.to_graph()
    own.records = [*records.edges, *records.open_edges]
    return graph


def _failure_headings(tables: Sequence[Table]) -> Iterator[str]:
    for table in tables:
        yield from table.usual("p")
        yield from filter(None, map(table.columns.get, (*FAILURE_ROLES[:-1], "length")))
