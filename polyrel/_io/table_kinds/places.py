"""The coordinates in a table of nodes: in degrees, or in a plane."""

import math
import re
from contextlib import suppress

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.units import heading_units
from polyrel._io.quantities.vocabulary import Kind
from polyrel._io.records import line_error
from polyrel._io.tables.headings import fits
from polyrel._io.tables.table import Table, value_in
from polyrel._problem.problem import Graph

PLACE_ATTRIBUTES = ("longitude", "latitude", "lon", "lng", "long", "lat", "x", "y")

_NUMBER = r"\d+(?:[.,]\d*)?(?:e[+-]?\d{1,2})?"
_COORDINATE = re.compile(
    rf"([nsew+\u2212-]?)\s*({_NUMBER})\s*(?:°\s*(?:({_NUMBER})\s*['\u2032]\s*"
    rf"(?:({_NUMBER})\s*(?:\"|''|\u2033))?)?)?\s*([nsew]?)"
)
_BOUNDS = {"longitude": 360, "latitude": 90}


def read_places(table: Table, graph: Graph) -> dict[str, list[float | None]]:
    """Under the name of each coordinate, every row's. In a plane with a unit they are in km."""
    values: dict[str, list[float | None]] = {}
    for pair in (("longitude", "latitude"), ("x", "y")):
        headings = [table.column(role) for role in pair]
        if all(headings):
            for role, heading in zip(pair, headings, strict=True):
                values[role] = _coordinates(table, role, str(heading))
        elif any(headings):
            has, lacks = pair if headings[0] else pair[::-1]
            heading = str(table.columns.pop(has))
            table.uses[heading] = "unused"
            if others := [each for each in table.unused() if _could_be_places(table, each)]:
                table.warnings.append(
                    f"{quoted(heading)} gives the nodes no place without a {lacks}; if one of "
                    f"{quoted(others)} has it, give {table.flag(lacks)}"
                )
    if "x" in values and "longitude" not in values:
        metres = [_metres(table, role) for role in "xy"]
        if all(metres):
            for role, size in zip("xy", metres, strict=True):
                values[role] = [each and each * size / 1000 for each in values[role]]
        if all(metres) or "x" in table.named:
            graph.graph["coordinates"] = "km" if all(metres) else "plane"
    return values


def _could_be_places(table: Table, heading: str) -> bool:
    has_role = any(fits(role, heading) for role in table.kind.roles.values())
    return not has_role and all(_number(cell) is not None for cell in table.cells(heading))


def _coordinates(table: Table, role: str, heading: str) -> list[float | None]:
    found, doubt = [], None
    for row in table.records:
        cell = value_in(row.attributes, heading)
        found.append(number := None if cell is None else _number(str(cell)))
        too_large = abs(number or 0) > _BOUNDS.get(role, math.inf)
        if not doubt and cell is not None and (number is None or too_large):
            doubt = str(line_error(row.line, f"{quoted(cell)} in {quoted(heading)} is no {role}"))
            if too_large:
                other = "latitude" if role == "longitude" else "longitude"
                swap = table.flag(role, table.columns[other]), table.flag(other, heading)
                doubt += f" in degrees; if the columns are swapped, give {' and '.join(swap)}"
    table.warnings += [doubt] if doubt else []
    table.units[heading] = "degrees" if role in _BOUNDS else ""
    return found


def _number(cell: str) -> float | None:
    """Such as ``-3,7``, ``3.7 W`` or ``3°42'W``."""
    if not (match := _COORDINATE.fullmatch(cell.lower())):
        return None
    sign, *parts, side = match.groups("")
    size = sum(float(part.replace(",", ".") or 0) / 60**n for n, part in enumerate(parts))
    return -size if {sign, side} & {"-", "\u2212", "s", "w"} else size


def _metres(table: Table, role: str) -> float:
    """In the unit of a coordinate in a plane; 0 if it has none."""
    heading = str(table.columns[role])
    with suppress(InputError):
        units = heading_units(table.said.get(role) or heading[1:], Kind.LENGTH)
        if units.length:
            table.units[heading] = str(units.length)
            return float(units.length.size * units.scale)
    return 0
