"""Shared-risk groups in files: a column that names them, and a table of how often they fail."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, NodeRecord, line_error, require_value
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import matching
from polyrel._io.tables.probability_columns import assign_probabilities
from polyrel._io.tables.side_tables import ONE_SHEET, keyed_table, side_rows
from polyrel._io.text import Source, name_of, naming_errors, read_bytes
from polyrel._problem.problem import Component, Graph, Problem

_SEPARATORS = re.compile("[;|,\n]")
# Taken for a name, one of these would tie together all that has no group.
_NO_GROUP = {"", "-", "--", "none", "n/a", "na", "nan", "null"}
_GROUP_HEADINGS = ("group", "groupname", "srlg", "srg", "duct", "name", "groupid", "id")


def group_members(graph: Graph, header: Sequence[str], column: str) -> dict[str, list[Component]]:
    """The edges and nodes of each group that a `column` of links or of nodes names."""
    edges = Problem.from_graph(graph, None, sources=graph).edges
    links = Table([NodeRecord(edge, graph.edges[edge], 0) for edge in edges], header, True)
    nodes = Table([NodeRecord(*each, 0) for each in graph.nodes(data=True)], (), True)
    chosen = []
    if matching(column, links.headings) or not matching(column, nodes.headings):
        chosen.append((links, column := links.find(column)))
    if matching(column, nodes.headings):
        chosen.append((nodes, nodes.find(column)))
    members: dict[str, list[Component]] = {}
    for table, heading in chosen:
        for component, *_, attributes, _ in table.records:
            for name in group_names(attributes.get(heading)):
                members.setdefault(name, []).append(component)
    if not members:
        raise InputError(f"the column {quoted(column)} names no group")
    return members


def read_group_table(
    path: Source, names: Collection[str], options: Options, warnings: list[str]
) -> dict[str, Attributes]:
    """The attribute ``p`` of each group that has a row, and ``mtbf`` and ``mttr`` if given."""
    with naming_errors(path):
        side = side_rows(read_bytes(path), None, options.encoding, ONE_SHEET)
        table = keyed_table(side, _GROUP_HEADINGS)
        timed = all(matching(heading, table.headings) for heading in ("mtbf", "mttr"))
        times = {"mtbf_column": "mtbf", "mttr_column": "mttr"} if timed else {}
        own: Any = {"percent": options.percent, "decimal": options.decimal, **times}
        doubts: list[str] = []
        if not assign_probabilities(table, Options(**own), doubts):
            raise InputError("a table of groups needs a column p, or columns mtbf and mttr")
        # The options that they go on to advise are for links.
        warnings += [f"{name_of(path)}: {doubt.partition('; ')[0]}" for doubt in doubts]
        found: dict[str, Attributes] = {}
        for name, *_, attributes, line in table.records:
            if name not in names:
                raise line_error(line, f"no link or node is in the group {quoted(name)}")
            if name in found:
                raise line_error(line, f"{quoted(name)} has a second row")
            found[str(name)] = attributes
        return found


def group_names(cell: object) -> list[str]:
    words = cell if isinstance(cell, list | tuple) else _SEPARATORS.split(str(cell))
    names = (require_value(str(word).strip()) for word in words)
    return [name for name in names if name.casefold() not in _NO_GROUP]
