"""A time, a length or a rate for each row, with its unit from wherever the table states one."""

import re
from collections.abc import Iterator
from contextlib import suppress

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.amounts import NUMERAL, Measured, amount, flag_amount
from polyrel._io.quantities.units import Units, heading_units, value_units
from polyrel._io.quantities.vocabulary import DOUBTFUL, HOUR, UNITS, Kind, Unit
from polyrel._io.read_options import Options, flag
from polyrel._io.records import Attributes
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import as_written, plain

_NO_UNITS = Units()
_REMARK = re.compile(r"(\bin\b|\bper\b|[/(\[:=]) *(?=([^\W\d_]+))")
_WITH_A_UNIT = re.compile(r"(.+?)\s*(\([^()]*\)|\[[^\[\]]*\])")
_OF_UNITS = re.compile(
    r"(.*?)(?:units?|uom|einheit|unité|unidad)(?:of)?(?:measure(?:ment)?)?(.*)|per"
)


class Constant:
    """The same for every row."""

    heading = None

    def __init__(self, value: object, kind: Kind, name: str, mark: str | None = None) -> None:
        self.name = name
        self._amount = flag_amount(value, kind, name, mark)
        self.stated = {self._amount.units}
        self.is_per_length = bool(self._amount.units.length)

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
        self.is_per_length = bool(self._units.length)

    def read(self, cells: Attributes, mark: str | None) -> Measured:
        if cells[self.heading] == "":
            raise InputError(f"an empty cell is not a number, and {self.name} needs one")
        units = self._units
        if self._unit_column in cells:
            units = self._units_in(str(cells[self._unit_column]), self._unit_column)
            if self._units not in (_NO_UNITS, units):
                raise InputError(f"the heading and {quoted(self._unit_column)} give two units")
        number, own = amount(cells[self.heading], self._kind, mark, units == Units(HOUR))
        if own.time or own.length:
            # Under "per km", 2/year completes the unit. Under "per km per year", it replaces it.
            length = own.length or (None if units.time else units.length)
            units = Units(own.time or units.time, length, own.scale)
        elif own.scale not in (1, units.scale):  # a percentage, which the heading does not repeat
            units = units._replace(scale=own.scale * units.scale)
        self.stated.add(units)
        self.is_per_length |= bool(units.length)
        return Measured(number, units)

    def contradicted(self, remarks: str, assumed: Unit | None) -> Iterator[str]:
        """A doubt, if no row has a unit, and a title or a comment names another of that kind."""
        if assumed is None or any(units.time or units.length for units in self.stated):
            return
        for before, word in _REMARK.findall(remarks.lower()):
            unit, per = UNITS.get(word, assumed), before in ("per", "/")
            fits = unit.kind is assumed.kind and per == (self._kind is Kind.RATE)
            if fits and unit.base != assumed.base and (word == "m" or word not in DOUBTFUL):
                yield (
                    f"the text above the table says {quoted(word)}, but {self.name} is read by the "
                    f"{assumed.name}; {self.advice(f'per {word}' if per else word)}"
                )
                return

    def _units_in(self, cell: str, heading: str) -> Units:
        """Those of a cell in a column of units."""
        per = "per " if plain(heading) == "per" else ""
        return value_units(per + re.sub(r"^1\s*(?=/)", "", cell), self._kind)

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
            heading: "".join(match.groups(""))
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
            if heading not in owners or self._is_anothers(heading, owners[heading], order):
                continue
            there = order.index(heading)
            fits = self._holds_its_units(table, heading)
            if there == place + 1 and (fits or (self._units == _NO_UNITS and not owners[heading])):
                return heading
            claimed = there < place and there and order[there - 1] in used
            if fits and self._units == _NO_UNITS and not claimed:
                between = order[min(place, there) + 1 : max(place, there)]
                if owners[heading] not in ("time", self._kind.value) and set(between).difference(
                    used
                ):
                    self.doubts.append(
                        f"{quoted(heading)} is taken to hold the units of {self.name}; if it "
                        f"does not, {self.advice('...')}"
                    )
                return heading
        return None

    def _is_anothers(self, heading: str, owner: str, headings: list[str]) -> bool:
        others = (plain(other) for other in headings if other not in (heading, self.heading))
        return owner not in ("", "time") and any(owner in other for other in others)

    def _holds_its_units(self, table: Table, heading: str) -> bool:
        for cell in set(table.cells(heading)):
            with suppress(InputError):
                if self._units_in(cell, heading) != _NO_UNITS:
                    return True
        return False


def measure(table: Table, options: Options, kinds: dict[str, Kind]) -> Column | Constant:
    """From whichever of these options was given."""
    keyword = options.given(*kinds)[0]
    if keyword.endswith("column"):
        return Column(table, options, keyword, kinds[keyword])
    return Constant(getattr(options, keyword), kinds[keyword], flag(keyword), options.decimal)
