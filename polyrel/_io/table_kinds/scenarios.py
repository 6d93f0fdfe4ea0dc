"""A table of scenarios: a row for each scenario and component, or a column for each scenario."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.link_names import LinkNames
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.read_options import Options
from polyrel._io.records import Record, on_line
from polyrel._io.roles import SCENARIOS
from polyrel._io.tables.keys import UNHEADED
from polyrel._io.tables.side_tables import no_key, read_table
from polyrel._io.tables.table import Table, require_named
from polyrel._io.text import Source, naming_errors
from polyrel._problem.problem import Component, Graph

_Key = tuple[str, Component]  # "link", "node" or "group", and which


class ScenarioTable(NamedTuple):
    """Its probabilities are of failing, each the double nearest to what the table says."""

    table: Table
    names: list[str]
    q: dict[_Key, dict[str, float]]  # by the scenario's name
    weights: dict[str, float]  # empty if it has none


def read_scenarios(
    source: Source,
    graph: Graph,
    groups: Mapping[str, Component],
    options: Options,
    cells: str | None,
) -> ScenarioTable:
    """`groups` are by their words. `cells` is p or q, where each scenario has a column."""
    with naming_errors(source):
        table = read_table(SCENARIOS, source, options, graph.has_node)
        require_named([table])
        found, about = ScenarioTable(table, [], {}, {}), _subjects(table, graph, groups)
        (_by_rows if table.column("scenario") else _by_columns)(found, about, cells)
        if not (found.names and found.q):
            raise InputError("it has no scenario")
        for name in found.names if found.weights else ():
            if name not in found.weights:
                raise InputError(f"scenario {quoted(name)} has no weight, and others have")
        return found


def _by_rows(
    found: ScenarioTable, about: Callable[[Record], list[_Key]], cells: str | None
) -> None:
    table = found.table
    given = {role: heading for role in "pq" if (heading := table.column(role))}
    if len(given) != 1:
        raise InputError(
            "it needs one column of probabilities: p, of working, or q, of failing; name it with "
            f"{table.flag('p')} or {table.flag('q')}"
        )
    ((role, heading),), weight = given.items(), table.column("weight")
    if cells not in (None, role):
        raise InputError(
            f"--scenario-cells says {cells}, and the column {quoted(heading)} has {role}"
        )
    names: dict[str, None] = {}
    for row in table.records:
        with on_line(row.line):
            if not (name := row.attributes.get(table.columns["scenario"] or "")):
                raise InputError("the row names no scenario")
            names[name] = None
            if weight in row.attributes:
                own = float(_share(row, weight))
                if found.weights.setdefault(name, own) != own:
                    raise InputError(f"scenario {quoted(name)} has two different weights")
            keys = about(row)  # a row with none only gives a scenario its weight
            if not keys and heading in row.attributes:
                raise InputError("the row names no link, node or group")
            for key in keys:
                _enter(found, key, name, _share(row, heading), role)
    found.names.extend(names)
    table.notes.append("a row for each scenario and component")


def _by_columns(
    found: ScenarioTable, about: Callable[[Record], list[_Key]], cells: str | None
) -> None:
    table = found.table
    if cells is None:
        raise InputError(
            "with a column for each scenario, say whether the cells are probabilities of working "
            "or of failing, with --scenario-cells p or q. If a column names the scenarios, give "
            f"{table.flag('scenario')}"
        )
    keys = [table.columns[role] for role in table.columns if SCENARIOS.roles[role].is_key]
    found.names.extend(h for h in table.header if h not in table.uses and h != UNHEADED)
    table.uses.update(dict.fromkeys(found.names, "a scenario"))
    for row in table.records:
        with on_line(row.line):
            words = [row.attributes[key] for key in keys if key in row.attributes]
            if len(words) == 1 and words[0].lower() in ("weight", "weights"):
                if found.weights:
                    raise InputError("the weights have a second row")
                found.weights.update((name, float(_share(row, name))) for name in found.names)
                continue
            if not (subjects := about(row)):
                raise InputError("the row names no link, node or group")
            for key in subjects:
                for name in found.names:
                    _enter(found, key, name, _share(row, name), cells)
    table.notes.append(f"a column for each scenario, of {cells}")


def _subjects(
    table: Table, graph: Graph, groups: Mapping[str, Component]
) -> Callable[[Record], list[_Key]]:
    """What a row is about. An id may stand for several links, as for the circuits of one line."""
    names, find_node = LinkNames(graph), NodeFinder(graph.nodes)
    headings = [table.column(role) for role in ("link", "source", "target", "node", "group")]
    if not any(headings):
        if UNHEADED not in table.header:
            raise no_key(SCENARIOS, table.header, "link")
        headings[0] = table.use("link", UNHEADED)

    @cache
    def named(link: str, source: str, target: str, node: str, group: str) -> list[_Key]:
        if bool(link or source or target) + bool(node) + bool(group) > 1:
            raise InputError("a row is about one link, one node or one group")
        if group and group not in groups:
            raise InputError(f"no link or node is in the group {quoted(group)}")
        if node or group:
            return [("node", find_node(node)) if node else ("group", groups[group])]
        if not (source or target):
            return [("link", edge) for edge in (names.links(link) if link else ())]
        ends = find_node(source), find_node(target)
        return [
            ("link", e)
            for e in (
                names.with_id(link, headings[0] or "", ends) if link else [names.between(*ends)]
            )
        ]

    return lambda row: named(*(row.attributes.get(heading or "", "") for heading in headings))


def _share(row: Record, heading: str) -> mpq:
    if not is_numeral(cell := row.attributes.get(heading, "")):
        raise InputError(f"under {quoted(heading)}, {quoted(cell)} is not a number")
    value = numeral_value(cell) / (100 if "%" in heading and "%" not in cell else 1)
    if not 0 <= value <= 1:
        raise InputError(f"under {quoted(heading)}, {cell} does not lie between 0 and 1")
    return value


def _enter(found: ScenarioTable, key: _Key, name: str, value: mpq, role: str) -> None:
    if name in (own := found.q.setdefault(key, {})):
        raise InputError(f"{key[0]} {quoted(key[1])} has a second value in scenario {quoted(name)}")
    own[name] = float(value if role == "q" else 1 - value)
