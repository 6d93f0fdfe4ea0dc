"""What columns say of nodes: which supply, how much each takes, and where each is."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.failure_data.probabilities import is_active_power
from polyrel._io.node_finder import NodeFinder
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, Record, Records, line_error, on_line
from polyrel._io.roles import FAILURE_ROLES, NODES
from polyrel._io.table_kinds.places import PLACE_ATTRIBUTES, read_places
from polyrel._io.tables import service
from polyrel._io.tables.headings import plain
from polyrel._io.tables.keys import UNHEADED, key_column
from polyrel._io.tables.side_tables import no_key, read_table
from polyrel._io.tables.table import IN_DOUBT, Table, value_in
from polyrel._io.tables.tallies import Tally, ratio, spelled
from polyrel._io.text import Source
from polyrel._problem.demands import attribute
from polyrel._problem.problem import Graph, Node

# Attributes with a meaning of their own. A column that is headed so, but means something else,
# must not become one.
_RESERVED = {"p", "source", "demand", "customers", *PLACE_ATTRIBUTES}
_AMOUNTS = ("demand", "customers")
_ROLE_WORDS = {
    "source": "source|supply|supplier|slack|swing|ref|reference|gen|generator|generation|producer|"
    "(?:power)?plant|reservoir|tank|well|infeed|feedin|(?:ext|external)?grid|root|quelle",
    "consumer": "demand|load|loadpoint|consumer|customer|sink|user|client|verbraucher",
    "neither": "junction|transit|transshipment|transmission|intermediate|passthrough|connection|"
    "bus|busbar|node|hub|switch|joint|tap|pole|none|other|",
}
_OF_TIMES = re.compile("year|month|day|hour|time|timestamp|date|season|period|scenario|snapshot")

_Values = dict[str, list[Any]]  # under an attribute's name, each row's value or None


def own_nodes(graph: Graph, records: Records, options: Options, name: str) -> Table:
    """The attributes of the nodes in the network's own file."""
    table = Table(
        kind=NODES,
        options=options,
        name=name,
        records=list(records.nodes),
        header=records.node_header,
        notes=records.notes,
        warnings=records.warnings,
    )
    if records.demand_unit:
        graph.graph["demand_unit"] = table.units["demand"] = spelled(records.demand_unit)
    if table.header:
        _borrow_failure_columns(table)
    values = _read(table, graph, strict=False)
    withheld = [h for h in table.headings if h != "p" and _is_withheld(table, h, values)]
    for place, node in enumerate(table.records if values or withheld else ()):
        for heading in withheld:
            node.attributes.pop(heading, None)
        node.attributes.update({k: v[place] for k, v in values.items() if v[place] is not None})
    if unit := table.units.get(table.columns.get("demand") or ""):
        graph.graph["demand_unit"] = unit
    known = {*_RESERVED, "id", "label"} - {"p"}
    table.uses = {h: h.casefold() for h in table.headings if h.casefold() in known} | table.uses
    return table


def join_node_table(
    graph: Graph, own: Table, left_out: Collection[str], source: Source | bytes
) -> Table:
    """Give the nodes its columns as attributes. The loads of several rows add up.

    `own` is the table of the nodes' own attributes, and `left_out` has those out of service.
    """
    find, options = NodeFinder(graph.nodes), own.options
    table = read_table(NODES, source, options, find.get, options.node_sheet)
    role = next((each for each in ("id", "label") if table.columns.get(each)), "node")
    if not (key := key_column(table, role, lambda _, word: find.get(word))):
        raise no_key(NODES, table.header, "node")
    if table.columns.get("status"):
        out = service.marked_by(table).out
        table.records = [row for place, row in enumerate(table.records) if place not in out]
    rows: dict[Node, list[int]] = defaultdict(list)
    find_node = find.in_columns(table, [role])
    for place, row in enumerate(table.records):
        word = row.attributes.get(key, "")
        if word in graph or word not in left_out:
            with on_line(row.line):
                rows[find_node(word)].append(place)
    _borrow_failure_columns(table)
    values = _read(table, graph, strict=True)
    if "demand" in values:
        _keep_one_unit(graph, table, values, rows)
    withheld = {key, "id", "label", UNHEADED}
    withheld |= {heading for heading in table.headings if _is_withheld(table, heading, values)}
    agreeing = [*filter(None, map(table.columns.get, (*FAILURE_ROLES, "group"))), *table.usual("p")]
    joined = []
    for node in own.records:
        if places := rows.get(node[0]):
            cells, more = _combined(table, values, places, agreeing, key)
            node.attributes.update({h: cells[h] for h in cells if h not in withheld}, **more)
            node = node._replace(line=table.place(table.records[places[0]]), added=cells)
        joined.append(node)
    own.records = joined
    table.notes.insert(0, f"nodes from {quoted(key)} of {table.name}")
    if len(rows) < sum(map(len, rows.values())):
        table.notes.append("the rows of one node are added up")
        table.warnings += _doubts_about_sums(table, key)
    return table


def _borrow_failure_columns(table: Table) -> None:
    """The names for the links' failure data serve for the nodes too, if the table has them all."""
    options = table.options
    names = {
        role: options.named("links", role) for role in FAILURE_ROLES[:-1] if role in NODES.roles
    }
    roles = [role for role, name in names.items() if name]
    if set(roles) - {"mttr"} and not (options.length_column or table.named.keys() & set(names)):
        before = dict(table.columns), dict(table.named), dict(table.uses)
        table.borrow(roles)
        if not table.named.keys() >= set(roles):
            table.columns, table.named, table.uses = before


def _read(table: Table, graph: Graph, strict: bool) -> _Values:
    """A column that makes no sense stays text, unless `strict` and the table says nothing else."""
    _settle_power(table)
    values = read_places(table, graph)
    fails = table.usual("p") or any(map(table.columns.get, FAILURE_ROLES))
    for role in ("source", *_AMOUNTS):
        try:
            if heading := _column(table, role):
                values[role] = list(_cells(table, heading, _reader(table, role)))
                table.notes.append(f"nodes' {role} from {quoted(heading)}")
        except InputError as error:
            plainly = plain(table.columns.get(role) or "") == role
            if role in table.named or (strict and not fails and (plainly or not values)):
                raise
            table.uses |= dict.fromkeys(
                [*table.usual(role), table.columns.pop(role, "") or ""], IN_DOUBT
            )
            table.warnings.append(f"the nodes' column of {role} is left as text: {error}")
    if table.column("role", partial(_has_roles, table)):
        values = _by_roles(table, graph) | values
    if table.header and "status" not in table.named:
        marked = service.marked(table, table.unused())
        table.warnings += marked.doubts
        for place in sorted(marked.out)[:1]:
            row, heading = table.records[place], marked.headings[0]
            name = row.attributes.get(table.columns.get("node") or "", row.id)  # type: ignore[union-attr]
            table.warnings.append(
                f"{quoted(heading)} marks the node {quoted(name)} as out of service, but nodes are "
                "never left out; remove its links, or give it a p of 0; or if a row is a load, "
                f"leave it out with {table.flag('status', heading)}"
            )
    if strict and not (values or fails or table.named):
        raise InputError(
            f"none of the columns {quoted(table.unused())} is headed p, source, demand or "
            "customers, or has coordinates; give one its role, as in --column nodes.demand=HEADING"
        )
    return values


def _settle_power(table: Table) -> None:
    """P is a probability to some, and active power to others."""
    for heading in table.usual("p") if "p" not in table.columns else ():
        if plain(heading) != "p":
            continue
        numbers = [numeral_value(cell) for cell in set(table.cells(heading)) if is_numeral(cell)]
        is_power = is_active_power(table, heading) or (
            heading == "P" and max(numbers, default=0) > 1 and not table.options.percent
        )
        if "demand" in table.columns or table.usual("demand") or not (is_power or heading == "P"):
            continue
        if is_power:
            table.use("demand", heading)
        table.warnings.append(
            f"the nodes' column {quoted(heading)} could be a probability or active power, and is "
            f"taken for {'power' if is_power else 'the probability of working'}; choose with "
            f"{table.flag('p', heading)} or {table.flag('demand', heading)}"
        )


def _column(table: Table, role: str) -> str | None:
    """Reactive power is no demand. A heading that is the role's own name wins, with a warning."""
    rivals = [each for each in table.usual(role) if not re.search("var|%", plain(each))]
    plainest = [each for each in rivals if re.fullmatch(rf"{role}(?:[(\[].*)?", plain(each))]
    if role not in table.columns and len(rivals) > 1 and len(plainest) == 1:
        table.warnings.append(f"{table.contest(role, rivals)} ({quoted(plainest[0])} is taken)")
        rivals = plainest
    return table.column(role, rivals.__contains__)


def _reader(table: Table, role: str) -> Callable[[Attributes], Any]:
    heading = table.columns[role]
    if role == "source":
        is_true = service.listed_values(table, role)
        return lambda cells: None if heading not in cells else is_true(str(cells[heading or ""]))
    tally = Tally(table, role)
    return lambda cells: amount.number if (amount := tally.read(cells)) else None


def _cells(table: Table, heading: str, read: Callable[[Attributes], Any]) -> Iterator[Any]:
    for row in table.records:
        try:
            yield read(row.attributes)
        except InputError as error:
            raise line_error(row.line, f"{error}, in {quoted(heading)}") from None


def _role_of(word: object) -> str | None:
    name = re.sub("(?<=.)(?:node|bus)$|(?<=[^su])s$", "", plain(str(word or "")))
    return next((role for role, words in _ROLE_WORDS.items() if re.fullmatch(words, name)), None)


def _has_roles(table: Table, heading: str) -> bool:
    return any(_role_of(cell) in ("source", "consumer") for cell in set(table.cells(heading)))


def _by_roles(table: Table, graph: Graph) -> _Values:
    """Where no demands are given, each consumer has one of 1, and nothing else has any."""
    heading = str(table.columns["role"])
    known = {cell: _role_of(cell) for cell in {"", *table.cells(heading)}}
    roles = [known[str(value_in(row.attributes, heading) or "")] for row in table.records]
    table.notes.append(f"nodes' roles from {quoted(heading)}")
    if unknown := sorted(cell for cell, role in known.items() if not role):
        table.warnings.append(
            f"{quoted(unknown)} in {quoted(heading)} is taken for neither a source nor a consumer; "
            f"list the sources as in {table.flag('source', f'{heading}=A,B')}, or give "
            f"{table.flag('role', 'none')}"
        )
    values: _Values = {"source": [role == "source" or None for role in roles]}
    if "consumer" in roles and not attribute(graph, "demand"):
        values["demand"] = [mpq(role == "consumer") for role in roles]
    return values


def _is_withheld(table: Table, heading: str, values: _Values) -> bool:
    """Whether an attribute of that name would be taken for what its column is not."""
    name, use = heading.casefold(), table.uses.get(heading)
    if name not in _RESERVED or use == IN_DOUBT or (name == "p" and heading != "p"):
        return False
    if not table.header:
        return table.dismissed(name) or use == "unused"
    return heading in values or name == "p" or (use or name) != name or name in table.named


def _keep_one_unit(
    graph: Graph, table: Table, values: _Values, rows: dict[Node, list[int]]
) -> None:
    """The table's demands join those that remain of the network's own."""
    heading, demands = table.columns.get("demand") or "", values["demand"]
    unit, known = table.units.get(heading, ""), graph.graph.get("demand_unit", "")
    if not unit or unit == known:
        table.units[heading] = known
        return
    replaced = {
        node for node, places in rows.items() if any(demands[n] is not None for n in places)
    }
    if not any(own and node not in replaced for node, own in attribute(graph, "demand").items()):
        graph.graph["demand_unit"] = unit
        if known:
            table.warnings.append(
                f"{quoted(heading)} replaces every demand, so their unit is {unit} and not {known}"
            )
    elif known:
        try:
            factor = ratio(unit.lower(), known.lower())
        except InputError as error:
            raise InputError(f"{quoted(heading)}: {error}; convert them") from None
        values["demand"] = [None if each is None else each * factor for each in demands]
        table.notes.append(f"converted from {unit} to {known}")
    else:
        table.warnings.append(f"{quoted(heading)} is in {unit}, and the other demands have no unit")


def _combined(
    table: Table, values: _Values, places: list[int], agreeing: list[str], key: str
) -> tuple[Attributes, Attributes]:
    """The cells of a node's rows, and its attributes. What does not add up must agree."""
    first, *others = places
    cells = table.records[first].attributes
    own = {name: column[first] for name, column in values.items() if column[first] is not None}
    for place in others:
        row: Record = table.records[place]
        more = {name: column[place] for name, column in values.items() if column[place] is not None}
        clashes = [h for h in agreeing if cells.get(h, x := row.attributes.get(h)) != x and x]
        clashes += [k for k in more if k in PLACE_ATTRIBUTES and own.get(k, more[k]) != more[k]]
        if clashes:
            name = quoted(row.attributes[key])
            raise line_error(
                row.line, f"{name} has a second row, with another {quoted(clashes[0])}"
            )
        cells = row.attributes | cells
        for name, value in more.items():
            adds = name in _AMOUNTS and table.columns.get(name)
            own[name] = own.get(name, 0) + value if adds else own.get(name) or value
    return cells, own


def _doubts_about_sums(table: Table, key: str) -> Iterator[str]:
    if not any(map(table.columns.get, _AMOUNTS)):
        return
    for heading in table.unused():
        if _OF_TIMES.fullmatch(plain(heading)) and len(set(table.cells(heading))) > 1:
            table.uses[heading] = IN_DOUBT
            yield (
                f"the rows of one node are added up, though {quoted(heading)} may tell them apart; "
                f"keep some, as in {table.flag('status', f'{heading}={table.cells(heading)[0]}')}"
            )
    seen = set()
    for row in table.records:
        if (cells := tuple(row.attributes.items())) in seen:
            name = quoted(row.attributes[key])
            yield str(
                line_error(row.line, f"{name} has a second row, the same, which is added too")
            )
            return
        seen.add(cells)
