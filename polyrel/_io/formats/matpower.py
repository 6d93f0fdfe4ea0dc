"""MATPOWER's case files. They are MATLAB programs, of which only the matrices are read."""

import re
from collections.abc import Iterator

from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._io.formats.scanning import exact_number, require_words
from polyrel._io.read_options import Options
from polyrel._io.records import EdgeRecord, NodeRecord, Records, Row, line_error

# The columns, from 0, under MATPOWER's own names.
_BUS_I, _BUS_TYPE, _PD = 0, 1, 2
_GEN_BUS, _GEN_STATUS, _PMAX = 0, 7, 8
_F_BUS, _T_BUS, _BR_STATUS = 0, 1, 10
_ISOLATED = 4
_WIDTHS = {"bus": _PD + 1, "gen": _PMAX + 1, "branch": _BR_STATUS + 1, "dcline": 3}

_START = re.compile(r"^[ \t]*+(?:\w++\.)?(?:bus|branch)[ \t]*+=[ \t]*+\[", re.MULTILINE)
_MATRIX = re.compile(r"(?:^|;)\s*+(?:\w++\.)?(bus|gen|branch|dcline)\s*+=\s*+\[")
_ASSIGNMENT = re.compile(r"(?:^|;)\s*+(?:\w++\.)?(bus|gen|branch)\s*+(\([^=;]*+)?=(?!=)")
_NAMED_COLUMNS = re.compile(r",\s*+\[?([A-Z][A-Z_\s,]*+)\]?\s*+\)\s*+$")
_COLUMNS_READ = re.compile(r"\b(BUS_I|BUS_TYPE|PD|(GEN|F|T)_BUS|(GEN|BR)_STATUS|PMAX)\b")


def recognises(text: str) -> bool:
    return bool(_START.search(text))


def parse(text: str, options: Options) -> Records:
    records = Records(format="a MATPOWER case")
    matrices = _matrices(text, records.warnings)
    if not matrices.keys() >= {"bus", "branch"}:
        raise InputError("a MATPOWER case needs the matrices mpc.bus and mpc.branch")
    isolated = {
        _bus(row, _BUS_I) for row in matrices["bus"] if _number(row, _BUS_TYPE) == _ISOLATED
    }
    generators = matrices.get("gen", [])
    running = [row for row in generators if _number(row, _GEN_STATUS) > 0]
    sources = {_bus(row, _GEN_BUS): row.line for row in running if _can_generate(row)}
    for row in matrices["bus"]:
        bus = _bus(row, _BUS_I)
        supply = {"source": bus in sources, "demand": max(_number(row, _PD), mpq(0))}
        if bus not in isolated:
            records.nodes.append(NodeRecord(bus, supply, row.line))
    for bus in sorted(sources.keys() - isolated - {node.id for node in records.nodes}):
        raise line_error(sources[bus], f"the generator is at {quoted(bus)}, which is no bus")
    for number, row in enumerate(matrices["branch"], start=1):
        ends = _bus(row, _F_BUS), _bus(row, _T_BUS)
        if _number(row, _BR_STATUS) and isolated.isdisjoint(ends):
            records.edges.append(EdgeRecord(*ends, {"id": number}, row.line))

    records.notes.append(counted(len(sources.keys() - isolated), "source"))
    left_out = {
        ("branch", "branches"): len(matrices["branch"]) - len(records.edges),
        ("generator", "generators"): len(generators) - len(running),
        ("isolated bus", "isolated buses"): len(isolated),
    }
    if listed := [f"{count} {nouns[count > 1]}" for nouns, count in left_out.items() if count]:
        records.notes.append(f"left out as out of service: {', '.join(listed)}")
    if direct_current := matrices.get("dcline"):
        records.warnings.append(
            f"only branches are links, which leaves out {counted(len(direct_current), 'DC line')}"
        )
    return records


def _number(row: Row, column: int) -> mpq:
    return exact_number(row.cells[column], row.line, f"column {column + 1}")


def _bus(row: Row, column: int) -> str:
    if (number := _number(row, column)).denominator != 1:
        raise line_error(row.line, f"{quoted(row.cells[column])} is not the number of a bus")
    return str(number)


def _can_generate(row: Row) -> bool:
    return row.cells[_PMAX].lstrip("+").lower() == "inf" or _number(row, _PMAX) > 0


def _matrices(text: str, warnings: list[str]) -> dict[str, list[Row]]:
    matrices: dict[str, list[Row]] = {}
    lines = _code_lines(text)
    for number, line in lines:
        while opening := _MATRIX.search(line):
            if (name := opening[1]) in matrices:
                raise line_error(number, f"the matrix {name} is given a second time")
            matrices[name], line = _matrix(name, number, line[opening.end() :], lines)
        if (change := _ASSIGNMENT.search(line)) and _may_matter(change[2] or ""):
            message = f"this changes the matrix {change[1]}, but a case is never run; "
            warnings.append(str(line_error(number, message + "write it out with savecase")))
    return matrices


def _matrix(
    name: str, number: int, line: str, lines: Iterator[tuple[int, str]]
) -> tuple[list[Row], str]:
    """The rows up to the closing bracket, and the rest of that line."""
    rows: list[Row] = []
    while True:
        inside, closed, rest = line.partition("]")
        for cells in filter(None, (part.replace(",", " ").split() for part in inside.split(";"))):
            rows.append(Row(cells, number))
            require_words(rows[-1], _WIDTHS[name], f"{_WIDTHS[name]} columns or more")
            if len(cells) != len(rows[0].cells):
                message = f"this row has {len(cells)} values, and the first {len(rows[0].cells)}"
                raise line_error(number, message)
        if closed and rest.lstrip()[:1] not in ("", ";", ","):
            raise line_error(number, f"the matrix {name} is computed, and a case is never run")
        if closed:
            return rows, rest
        if (following := next(lines, None)) is None:
            raise line_error(number, f"the matrix {name} is never closed; is the file cut short?")
        number, line = following


def _may_matter(index: str) -> bool:
    """Many cases end by scaling their impedances, which changes nothing that is read."""
    columns = _NAMED_COLUMNS.search(index[-200:])
    return not columns or bool(_COLUMNS_READ.search(columns[1]))


def _code_lines(text: str) -> Iterator[tuple[int, str]]:
    """Without comments, and with continued lines joined."""
    depth, begun = 0, []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() == "%{":
            depth += 1
        elif depth:
            depth -= line.strip() == "%}"
        else:
            code, continued, _ = line.partition("%")[0].partition("#")[0].partition("...")
            begun.append(code)
            if not continued:
                yield number - len(begun) + 1, " ".join(begun)
                begun = []
