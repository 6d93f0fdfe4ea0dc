"""A table of nodes beside the network: their probabilities, and which supply or consume."""

from collections.abc import Callable, Sequence
from functools import partial

from polyrel._errors import InputError, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.numerals import is_numeral, quantity
from polyrel._io.read_options import Options
from polyrel._io.records import NodeRecord, Records, Row, line_error, on_line
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.columns import headed_attributes, require_one_column
from polyrel._io.tables.delimited import any_rows
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import matching, plain, told_apart
from polyrel._io.tables.probability_columns import assign_probabilities
from polyrel._io.tables.workbooks import ZIP_SIGNATURE, sheet_rows
from polyrel._io.text import decode
from polyrel._problem.problem import Graph
from polyrel._problem.truths import truth

_NODE_HEADINGS = (
    *("node", "nodename", "name", "label", "site", "city", "vertex", "nodeid", "id"),
    *("bus", "busi", "busid", "junction"),
)
_LINK_COLUMNS = ("p_column", "q_column", "mtbf_column", "rate_column", "class_column")


def apply_node_table(graph: Graph, content: bytes, options: Options, records: Records) -> None:
    """Give nodes the table's columns as attributes, and add to the notes of the `records`."""
    table = keyed_table(content, options.node_sheet, options.encoding, _NODE_HEADINGS)
    origin = assign_probabilities(table, _for_nodes(options, table.headings), records.warnings)
    supply = _read_supply(table, options, records.warnings if origin else None)
    if not (origin or supply):
        raise InputError(
            "no column is headed p, source, demand or customers; "
            "name that of the nodes' probabilities with --node-p-column"
        )
    if origin:
        records.notes.append(f"nodes' probabilities from {origin.words}")
        if origin.timed and origin.in_hours != ("time_unit" in graph.graph):
            graph.graph.pop("time_unit", None)
            records.warnings.append(
                "give the mean times of both links and nodes a unit, or neither"
            )
    records.notes += supply
    seen, find_node = set(), NodeFinder(graph)
    for name, *_, attributes, line in table.records:
        with on_line(line):
            node = find_node(str(name))
        if node in seen:
            raise line_error(line, f"{quoted(name)} has a second row")
        seen.add(node)
        graph.nodes[node].update({k: v for k, v in attributes.items() if k not in ("id", "label")})


def keyed_table(
    content: bytes, sheet: str | None, encoding: str | None, keys: Sequence[str]
) -> Table:
    """Rows named by the first of the `keys` that heads a column."""
    if point_is_decimal := content.startswith(ZIP_SIGNATURE):
        rows = sheet_rows(content, sheet)
    elif sheet:
        raise InputError("this is not a workbook, so it has no sheet of nodes")
    else:
        rows = any_rows(decode(content, encoding, []))
    if rows and all(len(row.cells) == 2 and is_numeral(row.cells[1]) for row in rows):
        rows = [Row([keys[0], "p"], 0), *rows]
    for place, header in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        words = list(map(plain, header.cells))
        key = next((header.cells[words.index(w)] for w in keys if w in words), None)
        if key and len(set(words)) > 1:
            require_one_column(header, key, "rename all but one")
            header = header._replace(cells=told_apart(header.cells))
            found = [(headed_attributes(header, row), row.line) for row in rows[place + 1 :]]
            nodes = [NodeRecord(cells.pop(key, ""), cells, line) for cells, line in found]
            return Table(nodes, header.cells, point_is_decimal)
    raise InputError(f"a table of {keys[0]}s needs a header such as {keys[0]}, p")


def _for_nodes(options: Options, headings: list[str]) -> Options:
    """The links' columns serve for the nodes too, if the table has them."""
    named = [getattr(options, key) for key in options.given(*_LINK_COLUMNS, "mttr_column")]
    shared = options.given(*_LINK_COLUMNS) and all(matching(name, headings) for name in named)
    if options.node_p_column or options.length_column or not shared:
        return Options(p_column=options.node_p_column, percent=options.percent)
    return options


def _read_supply(table: Table, options: Options, warnings: list[str] | None) -> list[str]:
    """Say which columns were read. Given `warnings`, a column that makes no sense stays text."""
    notes = []
    amounts = [*matching("demand", table.headings), *matching("customers", table.headings)]
    mark = options.decimal or table.decimal_mark(amounts)
    for name in ("source", "demand", "customers"):
        if not matching(name, table.headings):
            continue
        try:
            heading = table.find(name)
            _convert(
                table, heading, name, truth if name == "source" else partial(quantity, mark=mark)
            )
            notes.append(f"nodes' {name} from {quoted(heading)}")
        except InputError as error:
            if warnings is None:
                raise
            warnings.append(f"the nodes' column of {name} is left as text: {error}")
    return notes


def _convert(table: Table, heading: str, name: str, read: Callable[[object], object]) -> None:
    stated, values = [node for node in table.records if heading in node.attributes], []
    for node in stated:
        with on_line(node.line):
            values.append(read(node.attributes[heading]))
    for node, value in zip(stated, values, strict=True):
        node.attributes[name] = value
