"""A time, a length or a rate for each row, with its unit from wherever the table states one."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.amounts import NUMERAL, Measured, amount, flag_amount
from polyrel._io.quantities.units import Units, heading_units, unknown_ending, value_units
from polyrel._io.quantities.vocabulary import DOUBTFUL, HOUR, UNITS, Kind, Unit
from polyrel._io.records import Attributes, line_error
from polyrel._io.tables.headings import as_written, plain
from polyrel._io.tables.table import Table, value_in

_NO_UNITS = Units()
_REMARK = re.compile(r"(\bin\b|\bper\b|[/(\[:=]) *(?=([^\W\d_]+))")
_OF_UNITS = re.compile(
    r"(.*?)(?:units?|uom|basis|currency|einheit|unité|unidad)(?:of)?(?:measure(?:ment)?)?(.*)|per"
)


class Constant:
    """The value of an option, which is the same for every row."""

    def __init__(self, value: object, kind: Kind, name: str, mark: str | None = None) -> None:
        self.name = name
        self._amount = flag_amount(value, kind, name, mark)
        self.units = self._amount.units
        self.stated = {self.units}

    def read(self, cells: Attributes) -> Measured:
        return self._amount

    def has_own_unit(self, cells: Attributes) -> bool:
        return False


class Column:
    """A cell's own unit comes first, then that in a column of units, and then the heading's."""

    def __init__(self, table: Table, role: str, kind: Kind) -> None:
        self.table, self._role, self._kind = table, role, kind
        self.heading = str(table.columns[role])
        self.name = quoted(self.heading)
        self.units = self._heading_units()
        self._mark = table.decimal_mark(self.heading)
        has_own = self.units != _NO_UNITS
        self._unit_column = unit_column(table, self.heading, has_own, self._is_unit, kind.value)
        self.stated: set[Units] = set()  # in the rows that have been read
        self._known: dict[tuple[str, object], Measured] = {}

    def read(self, cells: Attributes) -> Measured | None:
        if (cell := value_in(cells, self.heading)) is None:
            return None
        unit = value_in(cells, self._unit_column) if self._unit_column else None
        if not isinstance(cell, str):
            return self._measured(cell, unit)
        if (found := self._known.get((cell, unit))) is None:
            found = self._known[cell, unit] = self._measured(cell, unit)
        return found

    def read_whole(self) -> "Column":
        """So that `stated` has all its units."""
        is_side = self.table.kind.name != "links"
        for row in self.table.records:
            try:
                self.read({} if self.heading in row.added else row.attributes)
            except InputError as error:
                place = self.table.place(row) if is_side else row.line
                raise line_error(place, f"{self.name}: {error}") from None
        return self

    def has_own_unit(self, cells: Attributes) -> bool:
        """Whether the row itself states one."""
        bare = NUMERAL.fullmatch(str(cells[self.heading]))
        return not bare or value_in(cells, self._unit_column) is not None

    def _measured(self, cell: object, unit: object) -> Measured:
        units = self.units if unit is None else self._completed(self._units_in(str(unit)))
        number, own = amount(cell, self._kind, self._mark, units == Units(HOUR))
        if own.time or own.length or own.piece:
            # Under "per km", 2/year completes the unit. Under "per km per year", it replaces it.
            length = own.length or (None if units.time or own.piece else units.length)
            units = Units(own.time or units.time, length, own.scale, own.piece)
        elif own.scale not in (1, units.scale):  # a percentage, which the heading does not repeat
            units = units._replace(scale=own.scale * units.scale)
        self.stated.add(units)
        return Measured(number, units)

    def _completed(self, own: Units) -> Units:
        """A column of units may add what the heading leaves out, as "per km" does to "a year"."""
        ours = self.units
        pairs = ((ours.time, own.time), (ours.length, own.length), (ours.length, own.piece or None))
        if any(a and b and a != b for a, b in pairs) or ours.scale not in (1, own.scale):
            raise InputError(f"the heading and {quoted(self._unit_column)} give two units")
        return own._replace(time=own.time or ours.time, length=own.length or ours.length)

    def doubts(self, assumed: Unit | None) -> Iterator[str]:
        """About the rows that have been read, given the unit of those that state none."""
        has_units = {bool(units.time or units.length or units.piece) for units in self.stated}
        if len(has_units) > 1:
            yield f"some values of {self.name} have a unit, and others none; give each one"
        if has_units != {False}:
            return
        if word := not self.table.said.get(self._role) and unknown_ending(self.heading):
            yield f"if {quoted(word)} in {self.name} is a unit, it is not known; {self.advice()}"
        for before, word in _REMARK.findall(self.table.remarks.lower()) if assumed else ():
            unit, per = UNITS.get(word), before in ("per", "/")
            fits = unit and assumed and unit.kind is assumed.kind and unit.base != assumed.base
            if fits and per == (self._kind is Kind.RATE) and (word == "m" or word not in DOUBTFUL):
                yield (
                    f"the text above the table says {quoted(word)}, but {self.name} is read by the "
                    f"{assumed}; {self.advice(f'per {word}' if per else word)}"
                )
                return

    def advice(self, unit: str = "") -> str:
        unit = unit or {Kind.TIME: "hours", Kind.LENGTH: "km", Kind.RATE: "per year"}[self._kind]
        option = self.table.flag(self._role, f"{self.heading} ({unit})")
        return f"state its unit in the heading, or as in {option}"

    def _units_in(self, cell: str) -> Units:
        """Those of a cell in a column of units. For a rate, "km" is "per km"."""
        text = re.sub(r"^1\s*(?=/)", "", cell)
        if self._kind is Kind.RATE:
            text = re.sub("(?i)^each$", "piece", text)
            with suppress(InputError):
                if (found := value_units(text, self._kind)) != _NO_UNITS:
                    return found
            text = f"per {text}"
        return value_units(text, self._kind)

    def _is_unit(self, cell: str) -> bool:
        if NUMERAL.fullmatch(cell):
            return False
        with suppress(InputError):
            bare_time = self._kind is Kind.RATE and UNITS.get(cell.lower(), HOUR).kind is Kind.TIME
            return self._units_in(cell) != _NO_UNITS and not (bare_time and cell.lower() in UNITS)
        return False

    def _heading_units(self) -> Units:
        """A name may bring a unit in brackets, for a heading that has none that can be read."""
        said = self.table.said.get(self._role)
        given = heading_units(said, self._kind) if said else None
        try:
            own = heading_units(as_written(self.heading), self._kind)
        except InputError as error:
            if given:
                return given
            raise InputError(f"{error}; {self.advice()}") from None
        if own == _NO_UNITS and plain(self.heading) == "length" and self.table.length_unit:
            return given or value_units(self.table.length_unit, Kind.LENGTH)
        if given and own not in (_NO_UNITS, given):
            raise InputError(f"{quoted(said)} is another unit than that of {self.name}")
        return given or own


def unit_column(
    table: Table, heading: str, has_own: bool, is_unit: Callable[[str], bool], quantity: str = ""
) -> str | None:
    """The column with the units of another: one that names it, or follows it, or that fits."""
    if found := _unit_column(table, heading, has_own, is_unit, quantity):
        table.uses.setdefault(found, "unit")
    return found


def _unit_column(
    table: Table, own: str, has_own: bool, is_unit: Callable[[str], bool], quantity: str
) -> str | None:
    order = table.headings
    owners = {
        heading: "".join(match.groups(""))
        for heading in order
        if (match := _OF_UNITS.fullmatch(re.sub(r"[()\[\]]", "", plain(heading))))
        and table.uses.get(heading, "unit") == "unit"
    }
    for heading, owner in owners.items():
        named = len(owner) > 2 and owner != "time" and owner in plain(own)
        if named and not any(map(NUMERAL.fullmatch, table.cells(heading))):
            return heading
    place, used = order.index(own), set(table.columns.values())
    for heading in filter(owners.__contains__, [*order[place + 1 :], *order[:place]]):
        owner, there = owners[heading], order.index(heading)
        others = (plain(other) for other in order if other not in (heading, own))
        if owner not in ("", "time") and any(owner in other for other in others):
            continue
        cells = set(table.cells(heading))
        fits = any(map(is_unit, cells))
        if there == place + 1 and (fits or (quantity and not has_own and not owner)):
            return heading
        if fits and not has_own and not (0 < there < place and order[there - 1] in used):
            between = order[min(place, there) + 1 : max(place, there)]
            if owner not in ("time", quantity) and not used.issuperset(between):
                table.warnings.append(
                    f"{quoted(heading)} is taken to hold the units of {quoted(own)}; if it "
                    f"does not, give {table.flag('unused', heading)}"
                )
            return heading
    return None
