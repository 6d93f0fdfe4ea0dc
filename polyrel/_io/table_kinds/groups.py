"""Shared-risk groups in files: a column that names them, and a table of how often they fail."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.failure_data.record import FailureRecord
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, NodeRecord, Place, line_error, require_value
from polyrel._io.roles import GROUPS
from polyrel._io.tables.keys import key_column
from polyrel._io.tables.side_tables import no_key, read_table
from polyrel._io.tables.table import Table, require_named
from polyrel._io.text import Source, naming_errors
from polyrel._problem.problem import Component, Graph, Problem

_SEPARATORS = re.compile("[;|,\n]")
# Taken for a name, one of these would tie together all that has no group.
_NO_GROUP = {"", "-", "--", "none", "n/a", "na", "nan", "null"}


class StatedGroup(NamedTuple):
    members: list[Component]
    attributes: Attributes  # its failure data
    word: str  # for it in options and tables


StatedGroups = dict[Hashable, StatedGroup]


def stated_groups(graph: Graph, tables: Sequence[Table], more: Sequence[str]) -> StatedGroups:
    """Those that the columns of these tables name, and some `more` that have no members yet."""
    members: dict[str, list[Component]] = {}
    named = [table for table in tables if table.columns.get("group")]
    if not more:
        require_named(tables, ["group"])
    edges = Problem.from_graph(graph, None, sources=graph).edges if named else ()
    for table in named:
        of_links = ((edge, graph.edges[edge]) for edge in edges)
        for component, own in graph.nodes.items() if table.kind.name == "nodes" else of_links:
            for name in group_names(own.get(table.columns["group"] or "")):
                members.setdefault(name, []).append(component)
    column = named[0].options.named("links", "group") or "group" if named else "group"
    if named and not members:
        raise InputError(f"the column {quoted(named[0].columns['group'])} names no group")
    members |= {word: [] for word in more if word not in members}
    # Groups and nodes are often both numbered, and a result must tell them apart.
    prefix = "" if members.keys().isdisjoint(map(str, graph)) else f"{column} "
    return {prefix + w: StatedGroup([*dict.fromkeys(own)], {}, w) for w, own in members.items()}


def give_failure_data(
    groups: StatedGroups, path: Source | None, options: Options, failures: FailureRecord
) -> Table | None:
    """From the options, and from the table of groups if there is one, which is returned."""
    table, words = None, {group.word for group in groups.values()}
    rows: dict[str, tuple[Place, Attributes]] = {}
    if path is not None:
        if not groups:
            raise InputError("--group-table needs --group-column")
        with naming_errors(path):
            also = [name] if (name := options.named("links", "group")) else []
            table = read_table(GROUPS, path, options, words.__contains__, also=also)
            require_named([table])
            also = [table.find(name) for name in also if not name.isdecimal() and table.has(name)]
            key = key_column(table, "group", lambda _, word: word if word in words else None, also)
            if not key:
                raise no_key(GROUPS, table.header, "group")
            for row in table.records:
                word = row.attributes.get(key, "")
                if (word := word if word in words else word.removesuffix(".0")) not in words:
                    raise line_error(row.line, f"no link or node is in the group {quoted(word)}")
                if word in rows:
                    raise line_error(row.line, f"{quoted(word)} has a second row")
                rows[word] = row.line, row.attributes
    records = {
        word: NodeRecord(name, own, *rows.get(word, (f"group {quoted(name)}", {})))
        for name, (_, own, word) in groups.items()
    }
    failures.give_groups(records, table)
    return table


def group_names(cell: object) -> list[str]:
    words = cell if isinstance(cell, list | tuple) else _SEPARATORS.split(str(cell))
    names = (require_value(str(word).strip()) for word in words)
    return [name for name in names if name.casefold() not in _NO_GROUP]
