"""The public function that reads a network."""

import os
import warnings
from collections.abc import Mapping

from polyrel._errors import InputError, InputWarning, printable
from polyrel._io.read_options import TIMES_UP, Amount, Options
from polyrel._io.reading import interpret
from polyrel._io.text import Source, is_frame, name_of, naming_errors, read_bytes
from polyrel._problem.problem import Graph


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
    link_table: Source | None = None,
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
    node_table: Source | None = None,
    node_sheet: str | None = None,
    node_p_column: str | int | None = None,
    demand_column: str | int | None = None,
    customers_column: str | int | None = None,
    columns: Mapping[str, str | int | list[str]] | None = None,
) -> Graph:
    """Read a file as a networkx ``MultiGraph``, or ``MultiDiGraph`` if it says it is directed.

    Every edge in the file is kept, parallel ones and loops included. Nodes are named by label
    where all labels differ, else by id; ``id`` and ``label`` stay as attributes. What is likely to
    be a mistake gives an `InputWarning`. Messages name each keyword below as a flag.

    Parameters
    ----------
    path
        A file's name, ``"-"`` for standard input, or an open file, which may be compressed with
        gzip, bzip2 or xz. It may be a pandas ``DataFrame`` too, as may any other table below.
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
        A second file, or a sheet, that adds columns to the links by their ids, their ends or their
        types. Its failure data is read under the usual headings.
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
        may also give ``"source"``, ``"demand"``, ``"customers"`` and coordinates.
    demand_column, customers_column
        The columns of those two, if their headings are not the usual ones.
    columns
        Any column's role, as in ``{"nodes.node": "bus", "nodes.p": "none"}``. The role ``unused``
        takes a list of columns, about which there is then no warning.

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
        content = path if is_frame(path) else read_bytes(path)
    reading = interpret(content, path, chosen.with_both_times())
    for fault in reading.failures.faults:
        raise InputError(f"{name_of(path)}: {fault}")
    timed = chosen.given(*TIMES_UP) or "time_unit" in reading.graph.graph
    gap = reading.failures.gap(reading.graph) if timed else ""
    for message in filter(None, [*reading.warnings, gap, *reading.last_warnings()]):
        warnings.warn(printable(f"{name_of(path)}: {message}"), InputWarning, stacklevel=2)
    return reading.graph
