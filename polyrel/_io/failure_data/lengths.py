"""The lengths of links, for a rate or a cost that is per unit of length."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from gmpy2 import mpq

from polyrel._errors import InputError, counted
from polyrel._io.failure_data.layers import Cells
from polyrel._io.quantities.amounts import Measured
from polyrel._io.quantities.units import Units, heading_units, value_units
from polyrel._io.quantities.vocabulary import UNITS, Kind, Unit
from polyrel._io.records import Record
from polyrel._io.tables.measures import Column
from polyrel._io.tables.table import Table
from polyrel._problem.coordinates import DISTANCE, Atlas
from polyrel._problem.problem import Graph

BY_COORDINATES = "coordinates"  # in place of a column's name

_OF_A_LENGTH = re.compile(r"length|länge|laenge|longueur|dist|(?<![a-z])(?:len|km|miles?)(?![a-z])")
_IN_KM = Units(length=UNITS["km"])


class Lengths:
    """From the columns of some tables, or else from the coordinates of a link's ends.

    A length that states no unit has that of the network's lengths, which the graph keeps as its
    attribute ``length_unit``.
    """

    def __init__(self, graph: Graph, tables: Sequence[Cells], named: str | None) -> None:
        self._graph, self._tables, self._named = graph, tables, named
        self.columns: list[tuple[Column, Cells]] = []
        self._atlas: Atlas | None = None
        self._measured: list[mpq] = []
        self.is_named = bool(named or any("length" in each.table.named for each in tables))
        self.unit = UNITS.get(graph.graph.get("length_unit", ""))
        self.are_used = self._mixed = self._is_new = False
        self.are_needed = False  # by some rate or cost that says that it is per unit of length

    def find(self, are_new: bool) -> None:
        """A length that a table states is never passed over for one by coordinates."""
        asked = self._named == BY_COORDINATES and not any(
            cells.table.columns.get("length") for cells in self._tables
        )
        unsure, self._is_new = False, are_new and self._named != BY_COORDINATES
        for cells in self._tables:
            table = cells.table
            if self.are_needed and not (asked or "length" in table.columns):
                usual = [h for h in _length_headings(table) if cells.is_side or _has_unit(table, h)]
                if "length" in usual and table.length_unit:
                    usual = ["length"]  # which the format has made of its other column
                if len(usual) == 1 and (cells.is_side or not self.is_named):
                    table.use("length", usual[0])
                unsure |= bool(_length_headings(table)) and not table.columns.get("length")
            if table.columns.get("length"):
                self.columns.append((Column(table, "length", Kind.LENGTH).read_whole(), cells))
        if asked or (self.are_needed and (are_new or not (self.columns or unsure))):
            atlas = Atlas.of(self._graph)
            self._atlas = atlas if atlas.in_km else None
        if asked and not self._atlas and not are_new:
            raise InputError("the nodes have no longitudes and latitudes, so links have no lengths")
        if self and not are_new:
            stated = {
                each.length for each in (self.columns[-1][0].stated if self.columns else [_IN_KM])
            }
            self._graph.graph.pop("length_unit", None)
            self.unit = stated.pop() if len(stated) == 1 else None
            self._graph.graph |= {"length_unit": self.unit.name} if self.unit else {}
        self._mixed = len({units.length for c, _ in self.columns for units in c.stated}) > 1

    def __bool__(self) -> bool:
        return bool(self.columns or self._atlas)

    def exposure(self, link: Record, per: Unit | None) -> mpq | None:
        """A link's length in that unit, or else in the network's own; None if it has none."""
        if (found := self._of(link)) is None:
            return None
        self.are_used = True
        length, unit = found.number * found.units.scale, found.units.length or self.unit
        if not (per := per or self.unit) and (self._mixed or (unit and self._is_new)):
            raise InputError("the lengths have several units, so say which the rate is per")
        return length * (unit or per).base / per.size if per else length  # 100 km goes with km

    def _of(self, link: Record) -> Measured | None:
        for column, cells in self.columns:
            if found := column.read(cells.of(link, column.heading)):
                return found
        if self._atlas is None:
            return None
        if (km := link.attributes.get(DISTANCE)) is None:  # unless by a line's own course
            km = self._atlas.distance(*link[:2])
        if km is None:
            return None
        self._measured.append(km)
        if self._tables and self._tables[-1].table.kind.name == "links":
            link.attributes[DISTANCE] = km
        return Measured(km, _IN_KM)

    def words(self, per: Sequence[str]) -> str:
        """What a rate is per, given the units that it states."""
        name = self.columns[-1][0].name if self.columns else "the distance"
        own = {str(units.length) for c, _ in self.columns for units in c.stated if units.length}
        unit = " or ".join(sorted(own)) or str(self.unit or "" if self.columns else "km")
        for column, _ in self.columns:
            stated = {str(u.length or self.unit or " or ".join(per)) for u in column.stated}
            column.table.units[column.heading] = " or ".join(sorted(stated))
        if not per:
            return f" per {unit or 'unit'} of {name}"
        other = f", in {unit}," if unit and [unit] != list(per) else ""
        return f" per {' or '.join(per)} of {name}{other}"

    def notes(self) -> Iterator[str]:
        for column, cells in self.columns:
            if cells.is_side:
                yield f"lengths from {column.name} of {cells.table.name}"
        if self._measured:
            yield "lengths from the coordinates, to the nearest metre"

    def doubts(self, per: Unit | None) -> Iterator[str]:
        for column, _ in self.columns:
            yield from column.doubts(self.unit or per)
        if none := self._measured.count(mpq(0)):
            yield (
                f"both ends of {counted(none, 'link')} are at one place, and a link of no length "
                "never fails"
            )


def format_unit(words: str) -> dict[str, str]:
    """The graph's attribute for the unit of length that a format states, if it is known."""
    with suppress(InputError):
        if unit := words and value_units(words, Kind.LENGTH).length:
            return {"length_unit": unit.name}
    return {}


def _length_headings(table: Table) -> list[str]:
    """Those that may be of lengths that the file states. A rate's may name a length too."""
    headings = (each for each in table.unused() if each != DISTANCE or each in table.header)
    return [h for h in headings if _OF_A_LENGTH.search(h.lower()) and not re.search("/|per", h)]


def _has_unit(table: Table, heading: str) -> bool:
    with suppress(InputError):
        return bool(
            heading_units(heading, Kind.LENGTH).length
            or (heading == "length" and table.length_unit)
        )
    return False
