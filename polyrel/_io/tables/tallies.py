"""Amounts that add up, such as demands and costs, each with its unit or currency."""

import re
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import quantity
from polyrel._io.quantities.vocabulary import AMOUNT_UNITS, UNITS, Kind, Unit
from polyrel._io.records import Attributes, line_error
from polyrel._io.tables.headings import as_written, plain
from polyrel._io.tables.measures import unit_column
from polyrel._io.tables.table import Table, value_in

_WORDS = "|".join(map(re.escape, sorted(AMOUNT_UNITS, key=len, reverse=True)))
_IN_A_HEADING = re.compile(rf"(?<![a-z])({_WORDS})(?![a-z])|([kmg](?:wh?|va)|gpm|lps|eur|usd)$")
_IN_BRACKETS = re.compile(r"[(\[]\s*([^()\[\]]*[^\W\d][^()\[\]]*)[)\]]")
_CELL = re.compile(r"([^\d.,+-]*)([+-]?[\d.,'\u2019 ]*\d(?:[eE][+-]?\d+|/\d+|%)?\.?)(.*)")
_PER = re.compile(r"(?:/|per|pro)[\s_]*(\d*)[\s_]*(?:unit[\s_]*)?([^\W\d_]+)")
ITS_OWN_UNIT = Unit("unit of length", Kind.LENGTH, mpq(1))


class Amount(NamedTuple):
    number: mpq
    unit: str = ""
    per: Unit | None = None  # of length


class Tally:
    """A column of amounts. `unit` is that of its heading, or else the smallest in its cells."""

    def __init__(self, table: Table, role: str) -> None:
        self.heading = str(table.columns[role])
        self._mark = table.decimal_mark(self.heading)
        stated = _in_heading(table.said.get(role) or as_written(self.heading))
        self.unit, self._per = stated
        self._unit_column = unit_column(
            table, self.heading, bool(self.unit), lambda cell: _word(cell) in AMOUNT_UNITS
        )
        self._known: dict[tuple[str, str], Amount] = {}
        for record in table.records:
            try:
                self._stated(record.attributes)
            except InputError as error:
                raise line_error(record.line, f"{error}, in {quoted(self.heading)}") from None
        self.is_per_length = bool(self._per or any(each.per for each in self._known.values()))
        units = {each.unit for each in self._known.values()}
        if not self.unit and units - {""}:
            self.unit = min(units - {""}, key=lambda unit: AMOUNT_UNITS[unit][1])
            if "" in units and (len(units) > 2 or AMOUNT_UNITS[self.unit][0] == "power"):
                table.warnings.append(
                    f"some values of {quoted(self.heading)} have a unit, and others none; "
                    "give each one"
                )
        table.units[self.heading] = spelled(self.unit) + f" per {self._per}" * bool(self._per)

    def read(self, cells: Attributes) -> Amount | None:
        """In the column's `unit`."""
        if (stated := self._stated(cells)) is None:
            return None
        number = stated.number * ratio(stated.unit, self.unit) if stated.unit else stated.number
        return Amount(number, self.unit, stated.per or self._per)

    def _stated(self, cells: Attributes) -> Amount | None:
        if (cell := value_in(cells, self.heading)) is None:
            return None
        if not isinstance(cell, str):
            return Amount(quantity(cell, self._mark))
        key = cell, str(value_in(cells, self._unit_column) or "")
        if key not in self._known:
            before, numeral, after = m.groups() if (m := _CELL.fullmatch(cell)) else ("", cell, "")
            rest, per = _without_length(before + after or key[1])
            if (unit := _word(rest)) and unit not in AMOUNT_UNITS:
                raise InputError(f"{quoted(' '.join(key).strip())} is not a number of 0 or more")
            self._known[key] = Amount(quantity(numeral.strip(), self._mark), unit, per)
        return self._known[key]


def ratio(unit: str, wanted: str) -> mpq:
    """How many of the `wanted` unit make one `unit`."""
    (kind, size), (other, whole) = (AMOUNT_UNITS.get(each, (each, 1)) for each in (unit, wanted))
    if kind != other:
        raise InputError(
            f"amounts in {spelled(unit)} cannot be added to those in {spelled(wanted)}"
        )
    return mpq(size) / whole


def spelled(unit: str) -> str:
    """As engineers write it."""
    if re.fullmatch("[kmg]?(?:wh?|va)", unit):
        return unit.upper().replace("K", "k").replace("H", "h")
    return unit.upper() if unit in AMOUNT_UNITS and re.fullmatch("[a-z]{3,4}", unit) else unit


def _word(text: str) -> str:
    return re.sub(r"\s", "", text).lower().replace("³", "3")


def _in_heading(heading: str) -> tuple[str, Unit | None]:
    """A unit that is not known counts too, if it is in brackets."""
    text, per = _without_length(heading.lower().replace("³", "3"))
    if known := _IN_A_HEADING.search(text):
        return known[1] or known[2], per
    unknown = _IN_BRACKETS.search(text)
    return unknown[1].strip() if unknown else "", per


def _without_length(text: str) -> tuple[str, Unit | None]:
    for match in _PER.finditer(text):
        unit = ITS_OWN_UNIT if plain(match[2]) == "length" else UNITS.get(match[2].lower())
        if unit and unit.kind is Kind.LENGTH:
            return text.replace(match[0], ""), unit._replace(multiple=mpq(match[1] or 1) or mpq(1))
    return text, None
