"""Reading a network file: its format, its records, and the graph."""

import os
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from polyrel._errors import InputError, InputWarning, printable, quoted
from polyrel._io.foreign_formats import refuse_foreign_bytes, refuse_foreign_text
from polyrel._io.format_list import FORMATS
from polyrel._io.likely_mistakes import doubts, drop_stranded, summary
from polyrel._io.read_options import Amount, Options
from polyrel._io.records import Records
from polyrel._io.tables import delimited
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.lengths import with_lengths_by_coordinates
from polyrel._io.tables.link_rows import leave_out_of_service, repeat_parallel
from polyrel._io.tables.link_tables import apply_link_table
from polyrel._io.tables.node_tables import apply_node_table, read_own_columns
from polyrel._io.tables.probability_columns import (
    assign_to_links,
)
from polyrel._io.tables.sheets import read_sheets
from polyrel._io.tables.side_files import apply_p_file
from polyrel._io.tables.side_tables import ONE_SHEET, SideRows, side_rows
from polyrel._io.tables.switching_times import assign_switching_times
from polyrel._io.tables.workbooks import ZIP_SIGNATURE, parse_sheets
from polyrel._io.text import (
    SAVED_SIGNATURE,
    Source,
    decode,
    name_of,
    naming_errors,
    read_bytes,
    suffix_of,
)
from polyrel._problem.problem import Graph, Node
from polyrel._runtime.budget import Budget

_MEMORY_PER_BYTE = 100  # a line of twelve bytes becomes an edge of a networkx multigraph


class Parser(Protocol):
    """The module of a format."""

    def recognises(self, text: str) -> bool:
        """Whether the content shows that it is in this format."""

    def parse(self, text: str, options: Options) -> Records:
        """Its nodes and edges."""


class Reading(NamedTuple):
    graph: Graph
    summary: str
    warnings: list[str]
    terminals: list[Node]  # those that the file states
    header: Sequence[str]  # of its table of links, if it has one


def read_network(
    path: Source,
    *,
    format: str | None = None,
    directed: bool = False,
    undirected: bool = False,
    ignore_terminals: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_lines: int = 0,
    no_header: bool = False,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    matrix_values: str | None = None,
    link_table: str | os.PathLike[str] | None = None,
    status_column: str | int | None = None,
    count_column: str | int | None = None,
    p_column: str | int | None = None,
    q_column: str | int | None = None,
    mtbf_column: str | int | None = None,
    mttr_column: str | int | None = None,
    rate_column: str | int | None = None,
    length_column: str | int | None = None,
    failure_rate: Amount | None = None,
    repair_time: Amount | None = None,
    switching_column: str | int | None = None,
    class_column: str | int | None = None,
    p_file: str | os.PathLike[str] | None = None,
    percent: bool | None = None,
    decimal: str | None = None,
    node_table: str | os.PathLike[str] | None = None,
    node_sheet: str | None = None,
    node_p_column: str | int | None = None,
    demand_column: str | int | None = None,
    customers_column: str | int | None = None,
) -> Graph:
    """Read a file as a networkx ``MultiGraph``, or ``MultiDiGraph`` if it says it is directed.

    Every edge in the file is kept, parallel ones and loops included. Nodes are named by label
    where all labels differ, else by id; ``id`` and ``label`` stay as attributes. What is likely to
    be a mistake gives an `InputWarning`. Messages name each keyword below as a flag.

    Parameters
    ----------
    path
        A file's name, ``"-"`` for standard input, or an open file. It may be compressed with
        gzip, bzip2 or xz.
    format
        ``"csv"``, ``"edgelist"``, ``"xlsx"``, ``"matrix"``, ``"gml"``, ``"graphml"``, ``"json"``,
        ``"graph6"``, ``"dot"``, ``"sndlib"``, ``"matpower"``, ``"epanet"``, ``"dimacs"``,
        ``"steinlib"``, ``"mtx"``, ``"pajek"``, ``"gexf"``, ``"tgf"``, ``"tntp"``, ``"adjlist"``,
        ``"metis"``, ``"geojson"`` or ``"pandapower"``. By default the content and the name decide.
    directed, undirected
        Read every edge as an arc from its first node to its second; or as a two-way link, which
        is one link if it is listed both ways.
    ignore_terminals
        Leave out the terminals that the file states, which are otherwise ``G.graph["terminals"]``.
    encoding, sheet, skip_lines, no_header, source_column, target_column
        Where a table's edges are, if that is in doubt. Any column is named by its heading, or by
        its position from 1. Several sheets are named as in ``"lines,trafos"``.
    matrix_values
        ``"probabilities"``, ``"counts"`` or ``"weights"``, for entries other than 0 and 1.
    link_table
        A second file, or a sheet, that adds columns to the links by their ids or their ends.
    status_column, count_column
        The column that says which links are in service, perhaps with the values that mean so, as
        in ``"state=closed"``; and the one that counts parallel links. ``"none"`` heeds no column.
    p_column, q_column, class_column, p_file
        What gives each edge its ``"p"``: a column of probabilities of working, or of failing; one
        of classes, which become symbols; or a list in another file.
    mtbf_column, rate_column, failure_rate, length_column, mttr_column, repair_time
        Instead of probabilities: how often an edge fails, as a column of mean times, a column of
        rates, or one rate, which may be per unit of a column of lengths; and how long it stays
        down, as a column or one time. Edges then get ``"mtbf"`` and ``"mttr"`` too. Rates are per
        year and repairs in hours, unless a heading, or a value like ``"2 days"``, has a unit.
        With no column of lengths, or with ``length_column="coordinates"``, they come from the
        nodes' longitudes and latitudes.
    switching_column
        The column of the times that it takes to isolate a fault, for a network with devices. Edges
        get ``"switching_time"``, in hours, and so do the nodes of a table that has the column.
    percent, decimal
        Whether bare probabilities are percentages; and the decimal mark of mean times.
    node_table, node_sheet, node_p_column
        Where the nodes' probabilities are: a second file or a sheet, and the column. Such a table
        may also give ``"source"``, ``"demand"`` and ``"customers"``.
    demand_column, customers_column
        The columns of the last two, if their headings are not the usual ones.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways. The message names the line.
    TooLargeError
        If it passes a limit, or would not fit in memory.

    Examples
    --------
    >>> G = read_network("examples/abilene.gml")
    >>> len(G), G.number_of_edges(), G.nodes["Seattle"]["id"]
    (11, 14, 1)
    """
    chosen = Options(**{key: value for key, value in locals().items() if key != "path"})
    with naming_errors(path):
        content = read_bytes(path)
    reading = interpret(content, path, chosen.with_both_times())
    for message in reading.warnings:
        warnings.warn(printable(f"{name_of(path)}: {message}"), InputWarning, stacklevel=2)
    return reading.graph


def interpret(content: bytes, path: Source, options: Options, whole: bool | None = None) -> Reading:
    """`whole` is whether the caller needs a probability from the options for every link.

    If that is not known, a link that gets none is a warning.
    """
    with naming_errors(path):
        records = _records(content, name_of(path), options)
        records.directed |= options.directed
    if options.link_table:
        with naming_errors(options.link_table):
            apply_link_table(records, _link_table(content, options), options)
    if options.p_file:
        apply_p_file(records, options.p_file, options)
    with naming_errors(path):
        leave_out_of_service(records, options)
        options = with_lengths_by_coordinates(records, options)
        assign_to_links(records, options)
        if options.switching_column:
            links = Table.of_links(records)._replace(records=[*records.edges, *records.open_edges])
            assign_switching_times(links, options, records, "links")
        if records.gap and whole:
            raise InputError(records.gap)
        if records.gap and whole is None:
            records.warnings.append(records.gap)
        repeat_parallel(records, options)
        if not (options.node_table or options.node_sheet):
            read_own_columns(records, options)
        if options.ignore_terminals:
            records.terminals = []
        if options.undirected:
            records.merge_opposite_arcs()
        graph = records.to_graph()
    if options.node_table or options.node_sheet:
        with naming_errors(options.node_table or path):
            table = read_bytes(options.node_table) if options.node_table else content
            remedy = "choose a sheet with --node-sheet"
            side = side_rows(table, options.node_sheet, options.encoding, remedy)
            apply_node_table(graph, side, options, records)
    drop_stranded(records, graph)
    found = [*records.warnings, *doubts(records, graph)]
    terminals = graph.graph["terminals"] if records.terminals else []
    return Reading(graph, summary(records, graph), found, terminals, records.header)


def _link_table(network: bytes, options: Options) -> SideRows:
    """From the file of that name, or else from that sheet of the network's workbook."""
    source = cast(Source, options.link_table)
    name = name_of(source)
    if isinstance(source, str) and network.startswith(ZIP_SIGNATURE) and not os.path.exists(name):
        return side_rows(network, name, None, "")._replace(name=f"the sheet {quoted(name)}")
    return side_rows(read_bytes(source), None, options.encoding, ONE_SHEET)._replace(name=name)


def _records(content: bytes, name: str, options: Options) -> Records:
    if content.startswith(SAVED_SIGNATURE):
        raise InputError("this is a saved result, not a network; polyrel.load reads it")
    suffix = suffix_of(name)
    refuse_foreign_bytes(content, suffix)
    if content.startswith(ZIP_SIGNATURE) or options.format == "xlsx":
        return _parse_workbook(content, options)
    if options.sheet:
        raise InputError("this is not a workbook, so it has no sheets")
    Budget(subject=name).require(len(content) * _MEMORY_PER_BYTE, "reading it")
    noticed: list[str] = []
    text = decode(content, options.encoding, noticed)
    *skipped, rest = text.split("\n", options.skip_lines)
    text = "\n" * len(skipped) + rest * (len(skipped) == options.skip_lines)  # lines keep numbers
    records = _parse(text, suffix, options)
    records.warnings += noticed
    return records


def _parse_workbook(content: bytes, options: Options) -> Records:
    from polyrel._io.formats import pandapower, pandapower_tables

    sheets = read_sheets(content)
    as_a_table = options.given("format", "sheet", "source_column")
    if options.format == "pandapower" or (pandapower_tables.is_workbook(sheets) and not as_a_table):
        return pandapower.parse_workbook(sheets, options)
    return parse_sheets(sheets, options)


def _parse(text: str, suffix: str, options: Options) -> Records:
    name = options.format or _recognise(text, suffix, options)
    if name in FORMATS:
        return _parser(name).parse(text, options)
    try:
        return delimited.parse(text, name, options)
    except InputError:
        named = [each for each in FORMATS if suffix in FORMATS[each].shared_suffixes]
        if options.format or not named:
            raise
    return _parser(named[0]).parse(text, options)


def _parser(name: str) -> Parser:
    return cast(Parser, import_module(f"polyrel._io.formats.{FORMATS[name].module}"))


def _recognise(text: str, suffix: str, options: Options) -> str | None:
    """By content, and then by name. None stands for a table of some kind."""
    tabular = options.given("no_header", "source_column", "matrix_values")
    candidates = [name for name, each in FORMATS.items() if not (tabular and each.like_a_table)]
    by_name = [name for name in candidates if suffix in FORMATS[name].suffixes]
    for name in candidates:
        if not FORMATS[name].like_a_table and _parser(name).recognises(text):
            return name
    refuse_foreign_text(text)
    for name in () if by_name else candidates:
        if FORMATS[name].like_a_table and _parser(name).recognises(text):
            return name
    return by_name[0] if by_name else "csv" if suffix in (".csv", ".tsv") else None
