"""What comes beside a network: a table of its nodes, or lists of probabilities or terminals."""

import re
from dataclasses import replace

from polyrel._errors import InputError, quoted
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options
from polyrel._io.records import NodeRecord, Records, Row, line_error
from polyrel._io.tables.columns import (
    MOST_LINES_ABOVE_A_HEADER,
    headed_attributes,
    require_distinct,
)
from polyrel._io.tables.delimited import any_rows
from polyrel._io.tables.headings import matching, plain
from polyrel._io.tables.numerals import is_numeral, with_point
from polyrel._io.tables.probability_columns import Table, assign_probabilities
from polyrel._io.tables.workbooks import ZIP_SIGNATURE, sheet_rows
from polyrel._io.text import Source, decode, naming_errors, read_text
from polyrel._problem.problem import Graph, Node
from polyrel._problem.values import probability

_NODE_HEADINGS = ("node", "nodename", "name", "label", "site", "city", "vertex", "nodeid", "id")
_LINK_COLUMNS = ("p_column", "q_column", "mtbf_column", "mttr_column", "class_column")


def apply_p_file(records: Records, path: Source, options: Options) -> None:
    """One probability for each edge, in the order of the network's file."""
    with naming_errors(path):
        words = _words(read_text(path, options.encoding))
        if len(words) != len(records.edges):
            raise InputError(f"it has {len(words)} probabilities, for {len(records.edges)} edges")
        for edge, (word, line) in zip(records.edges, words, strict=True):
            try:
                edge.attributes["p"] = probability(with_point(word) + "%" * bool(options.percent))
            except InputError as error:
                raise line_error(line, str(error)) from None


def read_terminals(path: Source, graph: Graph, encoding: str | None) -> list[Node]:
    """Names between spaces or line ends. A name with spaces has a line to itself, or quotes."""
    with naming_errors(path):
        text = read_text(path, encoding)
        lines = (
            f'"{line.strip()}"' if line.strip() in graph else line for line in text.split("\n")
        )
        find_node = NodeFinder(graph)
        nodes = [find_node(word) for word, _ in _words("\n".join(lines))]
        if not nodes:
            raise InputError("it names no terminal")
        return nodes


def apply_node_table(graph: Graph, content: bytes, options: Options) -> str:
    """Give nodes the table's columns as attributes. Say which were the probabilities."""
    if content.startswith(ZIP_SIGNATURE):
        rows = sheet_rows(content, options.node_sheet)
    elif options.node_sheet:
        raise InputError("this is not a workbook, so it has no sheet of nodes")
    else:
        rows = any_rows(decode(content, options.encoding, []))
    records = _node_records(rows)
    table = Table(records, headed=True, point_is_decimal=content.startswith(ZIP_SIGNATURE))
    origin = assign_probabilities(table, _for_nodes(options, table.headings))
    if origin is None:
        raise InputError("no column has the nodes' probabilities; name it with --node-p-column")
    seen, find_node = set(), NodeFinder(graph)
    for name, attributes, line in records:
        try:
            node = find_node(str(name))
        except InputError as error:
            raise line_error(line, str(error)) from None
        if node in seen:
            raise line_error(line, f"{quoted(name)} has a second row")
        seen.add(node)
        graph.nodes[node].update({k: v for k, v in attributes.items() if k not in ("id", "label")})
    return origin


def _node_records(rows: list[Row]) -> list[NodeRecord]:
    if rows and all(len(row.cells) == 2 and is_numeral(row.cells[1]) for row in rows):
        return [NodeRecord(name, {"p": p}, line) for (name, p), line in rows]
    for place, header in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        words = list(map(plain, header.cells))
        key = next((header.cells[words.index(w)] for w in _NODE_HEADINGS if w in words), None)
        if key and len(words) > 1:
            require_distinct(header)
            found = [(headed_attributes(header, row), row.line) for row in rows[place + 1 :]]
            return [NodeRecord(cells.pop(key, ""), cells, line) for cells, line in found]
    raise InputError("a table of nodes needs a header such as node, p")


def _for_nodes(options: Options, headings: list[str]) -> Options:
    """The links' columns serve for the nodes too, if the table has them."""
    named = [getattr(options, key) for key in _LINK_COLUMNS if getattr(options, key)]
    if options.node_p_column or not all(matching(name, headings) for name in named):
        return Options(p_column=options.node_p_column, percent=options.percent)
    return replace(options, p_file=None)


def _words(text: str) -> list[tuple[str, int]]:
    return [
        (in_quotes or bare, number)
        for number, line in enumerate(text.split("\n"), start=1)
        for in_quotes, bare in re.findall(r'"([^"]+)"|(#.*|\S+)', line)
        if not bare.startswith("#")
    ]
