"""What columns say of nodes: their probabilities, and which supply or consume."""

import re
from collections.abc import Callable
from functools import partial

from polyrel._errors import InputError, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.amounts import NUMERAL
from polyrel._io.quantities.numerals import quantity
from polyrel._io.read_options import Options
from polyrel._io.records import Records, line_error, on_line
from polyrel._io.tables import service
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import NODE_HEADINGS, bare, matching, plain
from polyrel._io.tables.probability_columns import Origin, assign_probabilities
from polyrel._io.tables.side_tables import SideRows, keyed_table
from polyrel._io.tables.switching_times import assign_switching_times
from polyrel._problem.problem import Graph
from polyrel._problem.truths import truth

_LINK_COLUMNS = ("p_column", "q_column", "mtbf_column", "rate_column", "class_column")
_OF_FAILURES = re.compile("mt[bt]f|failure|unavailab|unreliab|lambda|λ", re.IGNORECASE)
_USUAL = {
    "source": re.compile("issource"),
    "demand": re.compile(
        "(?:peak|max|average|avg|mean|base|total|active)?(?:demand|load|consumption|pd|pload|last|"
        "verbrauch|demanda|carga)(?:in)?(?:[kmg]?(?:wh?|va)|lps|l/s|gpm|m3/[hsd]|[mg]bps)?|p[km]w"
    ),
    "customers": re.compile(
        "(?:(?:n|no|nr|num|number|total|anzahl)(?:of)?)?"
        "(?:customers?|consumers|subscribers|households|kunden|clients|clientes)(?:count|served)?"
    ),
}


def read_own_columns(records: Records, options: Options) -> None:
    """Those of the nodes in the network's own file."""
    table = Table(records.nodes, records.node_header, point_is_decimal=True)
    origin = _assign(table, options, records)
    _read_supply(table, options, records, strict=False)
    if origin and origin.timed:
        _require_one_time_unit(origin, records.attributes, records)


def apply_node_table(graph: Graph, side: SideRows, options: Options, records: Records) -> None:
    """Give nodes the table's columns as attributes, and add to the notes of the `records`."""
    table = keyed_table(side, NODE_HEADINGS)
    origin = _assign(table, options, records)
    if not (_read_supply(table, options, records, strict=not origin) or origin):
        raise InputError(
            "no column is headed p, source, demand or customers; name one with --node-p-column, "
            "--demand-column or --customers-column"
        )
    if origin and origin.timed:
        _require_one_time_unit(origin, graph.graph, records)
    seen, find_node = set(), NodeFinder(graph)
    for name, *_, attributes, line in table.records:
        if name in records.nodes_left_out and name not in graph:
            continue
        with on_line(line):
            node = find_node(str(name))
        if node in seen:
            raise line_error(line, f"{quoted(name)} has a second row")
        seen.add(node)
        graph.nodes[node].update({k: v for k, v in attributes.items() if k not in ("id", "label")})


def _assign(table: Table, options: Options, records: Records) -> Origin | None:
    if origin := assign_probabilities(table, _for_nodes(table, options), records.warnings):
        records.notes.append(f"nodes' probabilities from {origin.words}")
    elif unread := [each for each in table.header if _is_failure_data(table, each)]:
        records.warnings.append(
            f"the nodes' column {quoted(unread[0])} is not read, so nodes do not fail by it; head "
            "their columns as those that are named for the links, or give --node-p-column"
        )
    if options.switching_column and matching(options.switching_column, table.headings):
        assign_switching_times(table, options, records, "nodes")
    marked = service.marked(table, table.headings if table.header else ())
    for place in sorted(marked.out)[:1]:
        records.warnings.append(
            f"{quoted(marked.headings[0])} marks the node {quoted(table.records[place][0])} as out "
            "of service, but nodes are never left out; remove its links, or give it a p of 0"
        )
    return origin


def _is_failure_data(table: Table, heading: str) -> bool:
    return bool(_OF_FAILURES.search(heading)) and any(map(NUMERAL.match, table.cells(heading)))


def _require_one_time_unit(origin: Origin, of_graph: dict[str, object], records: Records) -> None:
    if origin.in_hours != ("time_unit" in of_graph):
        of_graph.pop("time_unit", None)
        records.warnings.append("give the mean times of both links and nodes a unit, or neither")


def _for_nodes(table: Table, options: Options) -> Options:
    """The links' columns serve for the nodes too, if a table of nodes has them."""
    named = [getattr(options, key) for key in options.given(*_LINK_COLUMNS, "mttr_column")]
    there = (matching(n, table.headings) or matching(bare(n), table.headings) for n in named)
    shared = options.given(*_LINK_COLUMNS) and all(there)
    if options.node_p_column or options.length_column or not (shared and table.header):
        return Options(p_column=options.node_p_column, percent=options.percent)
    return options


def _read_supply(table: Table, options: Options, records: Records, strict: bool) -> bool:
    """Whether any column was read. Unless `strict`, one that makes no sense stays text."""
    asked = {"source": None, "demand": options.demand_column, "customers": options.customers_column}
    found = {
        name: [table.find(given)] if given else _usual_columns(table, name)
        for name, given in asked.items()
    }
    mark = options.decimal or table.decimal_mark([*found["demand"], *found["customers"]])
    read = False
    for name, headings in found.items():
        try:
            if len(headings) > 1:
                choice = " and ".join(map(quoted, headings))
                remedy = "keep one" if name == "source" else f"choose with --{name}-column"
                raise InputError(f"the columns {choice} could each be the {name}; {remedy}")
            for heading in headings:
                convert = truth if name == "source" else partial(quantity, mark=mark)
                _convert(table, heading, name, convert)
                records.notes.append(f"nodes' {name} from {quoted(heading)}")
                read = True
        except InputError as error:
            if asked[name] or (strict and (not read or matching(name, headings))):
                raise
            records.warnings.append(f"the nodes' column of {name} is left as text: {error}")
    return read


def _usual_columns(table: Table, name: str) -> list[str]:
    """Reactive power is no demand."""
    headings = [heading for heading in table.headings if heading in table.header]
    return matching(name, headings) or [
        heading
        for heading in headings
        if _USUAL[name].fullmatch(bare(heading)) and not re.search("var|%", plain(heading))
    ]


def _convert(table: Table, heading: str, name: str, read: Callable[[object], object]) -> None:
    stated, values = [node for node in table.records if heading in node.attributes], []
    for node in stated:
        with on_line(node.line):
            values.append(read(node.attributes[heading]))
    for node, value in zip(stated, values, strict=True):
        node.attributes[name] = value
