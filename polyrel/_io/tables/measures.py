"""A time, a length or a rate for each row, with its unit from wherever the table states one."""

import re
from contextlib import suppress

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.amounts import NUMERAL, Measured, amount, flag_amount
from polyrel._io.quantities.units import Units, heading_units, value_units
from polyrel._io.quantities.vocabulary import HOUR, Kind
from polyrel._io.read_options import Options, flag
from polyrel._io.records import Attributes
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import as_written, plain

_NO_UNITS = Units()
_WITH_A_UNIT = re.compile(r"(.+?)\s*(\([^()]*\)|\[[^\[\]]*\])")
_OF_UNITS = re.compile(r"(.*?)(?:units?|uom|einheit|unité|unidad)(?:of)?(?:measure(?:ment)?)?(.*)")


class Constant:
    """The same for every row."""

    heading = None

    def __init__(self, value: object, kind: Kind, name: str, mark: str | None = None) -> None:
        self.name = name
        self._amount = flag_amount(value, kind, name, mark)
        self.stated = {self._amount.units}

    def read(self, cells: Attributes, mark: str | None) -> Measured:
        return self._amount


class Column:
    """A cell's own unit comes first, then that in a column of units, and then the heading's."""

    def __init__(self, table: Table, options: Options, keyword: str, kind: Kind) -> None:
        self._kind, self._flag = kind, flag(keyword)
        self.heading, self._units = self._find(table, getattr(options, keyword))
        self.name = quoted(self.heading)
        self.doubts: list[str] = []
        self._unit_column = self._find_unit_column(table, options)
        self.stated: set[Units] = set()  # in the rows that have been read

    def read(self, cells: Attributes, mark: str | None) -> Measured:
        units = self._units
        if self._unit_column in cells:
            units = value_units(str(cells[self._unit_column]), self._kind)
            if self._units not in (_NO_UNITS, units):
                raise InputError(f"the heading and {quoted(self._unit_column)} give two units")
        number, own = amount(cells[self.heading], self._kind, mark, units == Units(HOUR))
        if own.time or own.length:
            units = own._replace(time=own.time or units.time)
        elif own.scale not in (1, units.scale):  # a percentage, which the heading does not repeat
            units = units._replace(scale=own.scale * units.scale)
        self.stated.add(units)
        return Measured(number, units)

    def advice(self, unit: str) -> str:
        example = f"{self.heading} ({unit})"
        return f"state its unit in the heading, or as in {self._flag} {quoted(example)}"

    def _find(self, table: Table, name: str) -> tuple[str, Units]:
        """A name may bring a unit in brackets, for a heading that has none that can be read."""
        try:
            self.heading, given = table.find(name), None
        except InputError:
            if not (match := _WITH_A_UNIT.fullmatch(name)) or not table.has(match[1]):
                raise
            self.heading, given = table.find(match[1]), heading_units(match[2], self._kind)
        try:
            own = heading_units(as_written(self.heading), self._kind)
        except InputError as error:
            if given:
                return self.heading, given
            example = {Kind.TIME: "hours", Kind.LENGTH: "km", Kind.RATE: "per year"}[self._kind]
            raise InputError(f"{error}; {self.advice(example)}") from None
        if own == _NO_UNITS and plain(self.heading) == "length" and table.length_unit:
            own = value_units(table.length_unit, Kind.LENGTH)
        if given and own not in (_NO_UNITS, given):
            raise InputError(f"{quoted(name)} has another unit than {quoted(self.heading)}")
        return self.heading, given or own

    def _find_unit_column(self, table: Table, options: Options) -> str | None:
        """One that names this column, or follows it; else one whose units are of its kind."""
        filled = table.headings
        order = list(dict.fromkeys([*filter(filled.__contains__, table.header), *filled]))
        owners = {
            heading: match[1] + match[2]
            for heading in order
            if (match := _OF_UNITS.fullmatch(re.sub(r"[()\[\]]", "", plain(heading))))
            and heading != self.heading
        }
        for heading, owner in owners.items():
            named = len(owner) > 2 and owner != "time" and owner in plain(self.heading)
            if named and not any(map(NUMERAL.fullmatch, table.cells(heading))):
                return heading
        place = order.index(self.heading)
        used = [table.find(name) for name in options.columns_named if table.has(name)]
        for heading in [*order[place + 1 :], *order[:place]]:
            if owners.get(heading) not in ("", "time", self._kind.value):
                continue
            there = order.index(heading)
            fits = self._holds_its_units(table, heading)
            if there == place + 1 and (fits or self._units == _NO_UNITS):
                return heading
            claimed = there < place and there and order[there - 1] in used
            if fits and self._units == _NO_UNITS and not claimed:
                between = order[min(place, there) + 1 : max(place, there)]
                if not owners[heading] and set(between).difference(used):
                    self.doubts.append(
                        f"{quoted(heading)} is taken to hold the units of {self.name}; if it "
                        f"does not, {self.advice('...')}"
                    )
                return heading
        return None

    def _holds_its_units(self, table: Table, heading: str) -> bool:
        for cell in set(table.cells(heading)):
            with suppress(InputError):
                if value_units(cell, self._kind) != _NO_UNITS:
                    return True
        return False


def measure(table: Table, options: Options, kinds: dict[str, Kind]) -> Column | Constant:
    """From whichever of these options was given."""
    keyword = options.given(*kinds)[0]
    if keyword.endswith("column"):
        return Column(table, options, keyword, kinds[keyword])
    return Constant(getattr(options, keyword), kinds[keyword], flag(keyword), options.decimal)
