"""A table of the links that could be built."""

from typing import Any

from polyrel._errors import InputError, counted, quoted
from polyrel._io.failure_data.layers import Typed
from polyrel._io.failure_data.lengths import Lengths
from polyrel._io.failure_data.record import FailureRecord
from polyrel._io.link_names import LinkNames
from polyrel._io.node_finder import NodeFinder
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, on_line
from polyrel._io.roles import CANDIDATES
from polyrel._io.table_kinds.groups import group_names
from polyrel._io.tables.side_tables import no_key, read_table
from polyrel._io.tables.table import require_named, value_in
from polyrel._io.tables.tallies import ITS_OWN_UNIT, Tally
from polyrel._io.tables.unused import warn_about
from polyrel._io.text import Source, naming_errors
from polyrel._problem.devices import kind_of
from polyrel._problem.problem import Edge, Graph, Node, require_graph
from polyrel._problem.truths import stated_truth

Candidate = tuple[Node, Node, dict[str, Any]]

_DEVICES = ("device", "source_device", "target_device")


def read_candidates(
    path: Source,
    G: Graph,
    *,
    cost_column: str | None = None,
    group_column: str | None = None,
    **options: Any,
) -> list[Candidate]:
    """Read a table of the links that could be built, for `best_links`.

    Each row has two nodes of `G`, in columns such as ``from`` and ``to``. It may have a ``cost``,
    whole or per unit of length; a ``p``, or an ``mtbf`` and an ``mttr``; its ``groups``; a
    ``device`` for both ends, or a ``from device`` and a ``to device``; and a link that it
    ``replaces``, by its id, as ``A--B``, or as ``yes`` for the one with the same ends. A column
    that plays no part gives an `InputWarning`. The table may be a data frame.

    Parameters
    ----------
    cost_column, group_column
        Their headings, if they are not the usual ones.
    options
        Those of `read_network` about failure data, such as ``failure_rate``, which count for the
        rows that have no such data of their own; and ``columns`` and ``encoding``.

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
    chosen = Options(**options).naming(
        {"candidates.cost": cost_column, "links.group": group_column}
    )
    listed = CandidateTable(path, G, chosen)
    found = listed.candidates(G, FailureRecord(G, chosen, Typed()))
    warn_about(listed.table)
    # `best_links` works out a probability from the mean times.
    return [
        (u, v, {k: own[k] for k in own if k != "p" or "mtbf" not in own}) for u, v, own in found
    ]


class CandidateTable:
    """Its groups are known as soon as it is read, and its candidates once the network is final."""

    def __init__(self, path: Source, graph: Graph, options: Options) -> None:
        self._path = path
        with naming_errors(path):
            table = self.table = read_table(CANDIDATES, path, options, NodeFinder(graph.nodes).get)
            if not table.records:
                raise InputError("it lists no candidate")
            require_named([table], CANDIDATES.roles.keys() - {"source", "target"})
            for role in ("cost", "replaces", "group", *_DEVICES):
                table.column(role)
            if not (table.columns.get("source") or table.columns.get("replaces")):
                raise no_key(CANDIDATES, table.header, "source")
            if named := table.column("name", table.usual("name")[:1].__contains__):
                table.notes.append(f"names from {quoted(named)}")
            self._cost = Tally(table, "cost") if table.columns.get("cost") else None
        costs = self._cost and f"costs from {quoted(self._cost.heading)}"
        table.notes[:0] = (
            counted(len(table.records), "candidate"),
            costs or "no costs, so each costs 1",
        )

    @property
    def group_names(self) -> list[str]:
        cells = self.table.cells(self.table.columns.get("group") or "")
        return list(dict.fromkeys(name for cell in cells for name in group_names(cell)))

    def candidates(self, graph: Graph, failures: FailureRecord) -> list[Candidate]:
        table, names, links = self.table, LinkNames(graph), []
        find_node = NodeFinder(graph.nodes).in_columns(table, ("source", "target"))
        with naming_errors(self._path):
            for row in table.records:
                cells = {role: value_in(row.attributes, h) for role, h in table.columns.items()}
                with on_line(row.line):
                    words = (
                        row.attributes.get(table.columns.get(r) or "") for r in ("source", "target")
                    )
                    ends = [find_node(word) for word in words if word and word != "-"]
                    links.append(
                        EdgeRecord(*self._candidate(cells, ends, names), row.line, row.attributes)
                    )
            by_length = bool(self._cost and self._cost.is_per_length)
            lengths = failures.give_new_links(links, table, by_length)
            for link in links if self._cost else ():
                with on_line(link.line):
                    link.attributes["cost"] = self._whole_cost(link, lengths)
        return [link[:3] for link in links]

    def _candidate(self, cells: Attributes, ends: list[Node], names: LinkNames) -> Candidate:
        own: dict[str, Any] = {"name": cells["name"]} if cells.get("name") else {}
        if self._cost:
            own["cost"] = None
        if cells.get("group"):
            own["groups"] = group_names(cells["group"])
        if cells.get("replaces") and (old := self._replaced(cells["replaces"], ends, names)):
            own["replaces"], ends = old, ends or list(old[:2])
        if len(ends) < 2:
            table = self.table
            flags = f"{table.flag('source')} and {table.flag('target')}"
            hint = f"; name two of {quoted(table.headings)} with {flags}"
            fault = "a candidate needs two nodes, or a link that it replaces"
            raise InputError(fault + hint * (not table.columns.get("source")))
        both, *at_ends = map(cells.get, _DEVICES)
        if any(words := [word or both for word in at_ends]):
            stated = zip(ends, words, strict=True)
            own["devices"] = [(n, kind_of(w)) for n, w in stated if w and w.lower() != "none"]
        return ends[0], ends[1], own

    def _whole_cost(self, link: EdgeRecord, lengths: Lengths) -> Any:
        if not (cost := self._cost and self._cost.read(link.added)):
            raise InputError("the candidate has no cost; write 0 if it is free")
        if not cost.per:
            return cost.number
        if (
            length := lengths.exposure(link, None if cost.per == ITS_OWN_UNIT else cost.per)
        ) is None:
            raise InputError(
                f"its cost is per {cost.per}, and it has no length; give the whole cost, or name a "
                f"column of lengths with {self.table.flag('length')}"
            )
        return cost.number * length

    def _replaced(self, word: str, ends: list[Node], names: LinkNames) -> Edge | None:
        """A word such as f or N may be a link's id, or may say that the row replaces nothing."""
        replaces = None if word[0].isdecimal() else stated_truth(word)
        if word.lower() == "none" and not names.ids.named(word):
            return None
        if replaces is not None and (known := names.ids.named(word)):
            heading = str(self.table.columns["replaces"])
            others = {
                c
                for c in self.table.cells(heading)
                if stated_truth(c) is None or not names.ids.named(c)
            }
            in_place = {*ends} <= {*names.problem.edges[known[0]][:2]}
            if in_place or (others and all(stated_truth(cell) is None for cell in others)):
                replaces = None
            elif not others:
                raise InputError(
                    f"{quoted(word)} in {quoted(heading)} could be a link's id, or mean "
                    f"{'yes' if replaces else 'no'}; write yes or no, or the link as A--B"
                )
        if replaces is not None:
            if replaces and len(ends) < 2:
                raise InputError("give the ends of the link that is replaced, or its id")
            return names.between(ends[0], ends[1]) if replaces else None
        first, *more = names.links(word)
        if more:
            raise InputError(f"{quoted(word)} is {len(more) + 1} links; name one, as in A--B [0]")
        return first
