"""A table of the links that could be built."""

import re
import warnings
from typing import Any

from polyrel._errors import InputError, InputWarning, counted, printable, quoted
from polyrel._io.link_names import LinkNames
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.numerals import quantity
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, Row, on_line
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.columns import headed_attributes
from polyrel._io.tables.group_columns import group_names
from polyrel._io.tables.header_row import MOST_LINES_ABOVE_A_HEADER
from polyrel._io.tables.headings import end_columns, plain, told_apart
from polyrel._io.tables.link_tables import is_id
from polyrel._io.tables.new_links import NewLinks
from polyrel._io.tables.side_tables import ONE_SHEET, side_rows
from polyrel._io.text import Source, name_of, naming_errors, read_bytes
from polyrel._problem.coordinates import Atlas
from polyrel._problem.devices import kind_of
from polyrel._problem.problem import Edge, Graph, Node, require_graph
from polyrel._problem.truths import stated_truth

Candidate = tuple[Node, Node, dict[str, Any]]

_NO_DEVICE = ("none", "-")
_HEADINGS = {
    "cost": re.compile(
        r"(?:total|build|investment)?(?:costs?|price|capex|kosten|coût)(?:\W.*|eur|usd|gbp)?"
    ),
    "replaces": re.compile("replaces?|replacing|upgrades?(?:of)?|insteadof"),
    "groups": re.compile("groups?|srlgs?"),
    "devices": re.compile("devices?"),
    "first device": re.compile("fromdevice|deviceatfrom"),
    "second device": re.compile("todevice|deviceatto"),
}


def read_candidates(
    path: Source,
    G: Graph,
    *,
    cost_column: str | None = None,
    group_column: str | None = None,
    **options: Any,
) -> list[Candidate]:
    """Read a table of the links that could be built, for `best_links`.

    Each row has two nodes of `G`, in columns such as ``from`` and ``to``. It may have a ``cost``; a
    ``p``, or an ``mtbf`` and an ``mttr``; its ``groups``; a ``device`` for both ends, or a
    ``from device`` and a ``to device``; and a link that it
    ``replaces``, by its id, as ``A--B``, or as ``yes`` for the one with the same ends. A column
    that plays no part gives an `InputWarning`.

    Parameters
    ----------
    cost_column, group_column
        Their headings, if they are not the usual ones.
    options
        Those of `read_network` about failure data, such as ``failure_rate``, and ``encoding``. They
        count for the rows that have no such data of their own.

    Raises
    ------
    InputError
        If a row cannot be used, as when an end is no node. The message names the line.

    Examples
    --------
    >>> import io, networkx as nx
    >>> read_candidates(io.StringIO("from,to,cost,p\\na,c,12,0.99"), nx.path_graph("abc"))
    [('a', 'c', {'cost': mpq(12,1), 'p': '0.99'})]
    """
    require_graph(G)
    table = CandidateTable(path, Options(**options), cost_column, group_column)
    found = table.candidates(G)
    for message in table.warnings:
        warnings.warn(printable(f"{name_of(path)}: {message}"), InputWarning, stacklevel=2)
    return found


class CandidateTable:
    """Its rows can be read before the network is."""

    def __init__(
        self, path: Source, options: Options, cost_column: str | None, group_column: str | None
    ) -> None:
        self._path, self._options = path, options
        self.warnings: list[str] = []
        with naming_errors(path):
            side = side_rows(read_bytes(path), None, options.encoding, ONE_SHEET)
            header, self._ends, rows = _headed(side.rows, options)
            records = [EdgeRecord(None, None, headed_attributes(header, r), r.line) for r in rows]
            self._table = Table(records, header.cells, side.point_is_decimal)
            if not records:
                raise InputError("it lists no candidate")
            self._cost = self._table.find(cost_column) if cost_column else self._usual("cost")
            self._replaces, self._groups = self._usual("replaces"), self._usual("groups")
            if group_column and not group_column.isdecimal() and self._table.has(group_column):
                self._groups = self._table.find(group_column)
            self._devices = list(map(self._usual, ("devices", "first device", "second device")))
        self._name = next(filter(is_id, self._table.headings), None)
        self._mark = options.decimal or self._table.decimal_mark([self._cost or ""])

    @property
    def group_names(self) -> list[str]:
        cells = self._table.cells(self._groups or "")
        return list(dict.fromkeys(name for cell in cells for name in group_names(cell)))

    def summary(self) -> str:
        costs = f"costs from {quoted(self._cost)}" if self._cost else "no costs, so each costs 1"
        return f"{counted(len(self._table.records), 'candidate')}; {costs}"

    def candidates(self, graph: Graph) -> list[Candidate]:
        find_node, names = NodeFinder(graph), LinkNames(graph)
        found, links = [], []
        with naming_errors(self._path):
            for *_, cells, line in self._table.records:
                with on_line(line):
                    ends = [find_node(cells[end]) for end in self._ends if end in cells]
                    found.append(candidate := self._candidate(cells, ends, names))
                links.append(EdgeRecord(candidate[0], candidate[1], cells, line))
            data = NewLinks(
                links, self._table._replace(records=links), Atlas.of(graph), self._options
            )
        used = {*self._ends, self._cost, self._replaces, self._groups, self._name, *data.headings}
        used.update(self._devices)
        self.warnings += data.warnings
        if unused := [
            each
            for each in self._table.header
            if each and each not in used and self._table.cells(each)
        ]:
            self.warnings.append(
                f"these columns of the candidates play no part: {', '.join(map(quoted, unused))}"
            )
        return [(u, v, own | more) for (u, v, own), more in zip(found, data.found, strict=True)]

    def _candidate(self, cells: Attributes, ends: list[Node], names: LinkNames) -> Candidate:
        own: dict[str, Any] = {}
        if self._name in cells:
            own["name"] = cells[self._name]
        if self._cost:
            if self._cost not in cells:
                raise InputError("the candidate has no cost; write 0 if it is free")
            own["cost"] = quantity(cells[self._cost], self._mark)
        if self._groups in cells:
            own["groups"] = group_names(cells[self._groups])
        if self._replaces in cells and (old := _replaced(cells[self._replaces], ends, names)):
            own["replaces"], ends = old, ends or list(old[:2])
        if len(ends) < 2:
            raise InputError("a candidate needs two nodes, or a link that it replaces")
        both, *at_ends = (cells.get(heading or "") for heading in self._devices)
        if any(words := [word or both for word in at_ends]):
            stated = zip(ends, words, strict=True)
            own["devices"] = [
                (n, kind_of(w)) for n, w in stated if w and w.lower() not in _NO_DEVICE
            ]
        return ends[0], ends[1], own

    def _usual(self, meaning: str) -> str | None:
        found = [each for each in self._table.headings if _HEADINGS[meaning].fullmatch(plain(each))]
        if len(found) > 1:
            remedy = "choose with --cost-column" if meaning == "cost" else "keep one"
            raise InputError(
                f"the columns {' and '.join(map(quoted, found))} mean the same; {remedy}"
            )
        return found[0] if found else None


def _headed(rows: list[Row], options: Options) -> tuple[Row, list[str], list[Row]]:
    """The header, the headings of the ends, and the rows below."""
    named = Options(source_column=options.source_column, target_column=options.target_column)
    for place, row in enumerate(rows[:MOST_LINES_ABOVE_A_HEADER]):
        cells = told_apart(row.cells)
        if ends := end_columns(cells, named) or end_columns(cells, Options()):
            return Row(cells, row.line), [cells[end] for end in ends], rows[place + 1 :]
    if all(len(row.cells) == 2 for row in rows):
        return Row(["from", "to"], 0), ["from", "to"], rows
    raise InputError("a table of candidates needs a header such as from, to, cost")


def _replaced(word: str, ends: list[Node], names: LinkNames) -> Edge | None:
    if not word.isdecimal() and (replaces := stated_truth(word)) is not None:
        if replaces and len(ends) < 2:
            raise InputError("give the ends of the link that is replaced, or its id")
        return names.between(ends[0], ends[1]) if replaces else None
    first, *others = names.links(word)
    if others:
        raise InputError(f"{quoted(word)} is {len(others) + 1} links; name one, as in A--B [0]")
    return first
