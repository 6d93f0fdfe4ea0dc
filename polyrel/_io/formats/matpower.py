"""MATPOWER's case files. They are MATLAB programs, of which only the matrices are read."""

import re
from collections import defaultdict

from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._io.formats.matpower_code import read_matrices
from polyrel._io.formats.scanning import exact_number
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Records, Row, line_error

_COLUMNS = {
    "bus": {"BUS_I": 0, "BUS_TYPE": 1, "PD": 2},
    "gen": {"GEN_BUS": 0, "GEN_STATUS": 7, "PMAX": 8, "PMIN": 9},
    "branch": {"F_BUS": 0, "T_BUS": 1, "BR_STATUS": 10},
    "switch": {"F_BUS": 0, "T_BUS": 1, "STATE": 4, "STATUS": 6},  # of PowerModels
    "dcline": {"F_BUS": 0, "T_BUS": 1},
    "branchdc": {"F_BUS": 0, "T_BUS": 1},  # of MatACDC
}
_PLACES = {name: place for columns in _COLUMNS.values() for name, place in columns.items()}
_PLACES["PG"] = 1
_REFERENCE, _ISOLATED = 3, 4

_START = re.compile(r"^[ \t]*+(?:\w++\.)?(?:bus|branch)[ \t]*+=[ \t]*+\[", re.MULTILINE)

Matrices = defaultdict[str, list[Row]]


def recognises(text: str) -> bool:
    return bool(_START.search(text))


def parse(text: str, options: Options) -> Records:
    records = Records(format="a MATPOWER case", demand_unit="mw")
    matrices = defaultdict(list, read_matrices(text, _COLUMNS, records.warnings))
    if not matrices.keys() >= {"bus", "branch"}:
        raise InputError("a MATPOWER case needs the matrices mpc.bus and mpc.branch")
    running = [row for row in matrices["gen"] if _number(row, "GEN_STATUS") > 0]
    _read_buses(matrices["bus"], running, records)
    _read_links(matrices, records)
    switches = sum("kind" in edge.attributes for edge in records.left_out)
    left_out = {
        ("branch", "branches"): len(records.left_out) - switches,
        ("switch", "switches"): switches,
        ("generator", "generators"): len(matrices["gen"]) - len(running),
        ("isolated bus", "isolated buses"): len(records.nodes_left_out),
    }
    if listed := [f"{count} {nouns[count > 1]}" for nouns, count in left_out.items() if count]:
        records.notes.append(f"left out as out of service: {', '.join(listed)}")
    if direct_current := len(matrices["dcline"]) + len(matrices["branchdc"]):
        records.warnings.append(
            f"only branches are links, which leaves out {counted(direct_current, 'DC line')}"
        )
    return records


def _read_buses(buses: list[Row], running: list[Row], records: Records) -> None:
    types = {_bus(row, "BUS_I"): _number(row, "BUS_TYPE") for row in buses}
    sources = set()
    loads: dict[str, mpq] = defaultdict(mpq)
    for row in running:
        if (bus := _bus(row, "GEN_BUS")) not in types:
            raise line_error(row.line, f"the generator is at {quoted(bus)}, which is no bus")
        load, balances = _dispatchable_load(row), types[bus] == _REFERENCE
        if load and (not balances or _number(row, "PG") < 0):
            loads[bus] += load
        elif balances or _can_generate(row):
            sources.add(bus)
    negative = 0
    for row in buses:
        bus, own = _bus(row, "BUS_I"), _number(row, "PD")
        if types[bus] == _ISOLATED:
            records.nodes_left_out.add(bus)
        else:
            supply = {"source": bus in sources, "demand": max(own, mpq(0)) + loads.get(bus, 0)}
            records.nodes.append(NodeRecord(bus, supply, row.line))
            negative += own < 0 and bus not in sources
    records.notes.append(counted(len(sources - records.nodes_left_out), "source"))
    if loads:
        records.notes.append(
            f"dispatchable loads add to the demand of {counted(len(loads), 'node')}"
        )
    if negative:
        records.notes.append(
            f"taken as neither demand nor source: {counted(negative, 'negative load')}"
        )


def _read_links(matrices: Matrices, records: Records) -> None:
    for name, conditions in (("branch", ["BR_STATUS"]), ("switch", ["STATE", "STATUS"])):
        for number, row in enumerate(matrices[name], start=1):
            ends = _bus(row, "F_BUS"), _bus(row, "T_BUS")
            own = {"id": number} if name == "branch" else {"id": f"switch {number}", "kind": name}
            serves = all(_number(row, column) for column in conditions)
            kept = serves and records.nodes_left_out.isdisjoint(ends)
            (records.edges if kept else records.left_out).append(EdgeRecord(*ends, own, row.line))


def _number(row: Row, column: str) -> mpq:
    place = _PLACES[column]
    return exact_number(row.cells[place], row.line, f"column {place + 1}")


def _bus(row: Row, column: str) -> str:
    if (number := _number(row, column)).denominator != 1:
        word = row.cells[_PLACES[column]]
        raise line_error(row.line, f"{quoted(word)} is not the number of a bus")
    return str(number)


def _is_infinite(row: Row, column: str) -> bool:
    return row.cells[_PLACES[column]].lstrip("+-").lower() == "inf"


def _can_generate(row: Row) -> bool:
    return _is_infinite(row, "PMAX") or _number(row, "PMAX") > 0


def _dispatchable_load(row: Row) -> mpq:
    """The most that a generator takes, if it can only take."""
    if len(row.cells) <= _PLACES["PMIN"] or _can_generate(row):
        return mpq(0)
    return max(-_number(row, "PG" if _is_infinite(row, "PMIN") else "PMIN"), mpq(0))
