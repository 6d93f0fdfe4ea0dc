"""A component's mean times between failures and to repair, from times, rates and lengths."""

import math
from collections.abc import Iterator

from gmpy2 import mpq

from polyrel._errors import InputError
from polyrel._io.quantities.amounts import Measured
from polyrel._io.quantities.vocabulary import HOUR, YEAR, Kind, Unit
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, on_line
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.measures import Column, Constant, measure

_UP = {"mtbf_column": Kind.TIME, "rate_column": Kind.RATE, "failure_rate": Kind.RATE}
_DOWN = {"mttr_column": Kind.TIME, "repair_time": Kind.TIME}


class NoLengthError(InputError):
    """A rate is per unit of length, and no lengths are named."""


class MeanTimes:
    """In hours, if any unit is known. Its words and doubts are about the rows that it has read.

    If the options name only one of the two, it alone is read, and the caller adds the other.
    """

    def __init__(self, table: Table, options: Options) -> None:
        self._from_rate = bool(options.given("rate_column", "failure_rate"))
        sides = {"mtbf": _UP, "mttr": _DOWN}
        self._named = [key for key in sides if options.given(*sides[key])]
        self._up, self._down = (
            measure(table, options, kinds)
            if key in self._named
            else Constant("1h", Kind.TIME, f"--{key}")  # only its unit counts
            for key, kinds in sides.items()
        )
        self._length = None
        if options.length_column:
            self._length = Column(table, options, "length_column", Kind.LENGTH)
        self._columns = [c for c in (self._up, self._length, self._down) if isinstance(c, Column)]
        self.headings = [column.heading for column in self._columns]
        self._remarks = table.remarks
        self._mark = options.decimal or table.decimal_mark(self.headings)
        for record in table.records if self._from_rate else ():  # to learn all its units
            if self._up.heading in record.attributes:
                with on_line(record.line, self._up.name):
                    self._up.read(record.attributes, self._mark)
        if not self._length and (per := _lengths(self._up)):
            raise NoLengthError(f"{self._up.name} is per {per[0]}, so give --length-column")

    @property
    def in_hours(self) -> bool:
        return self._from_rate or bool(_times(self._up) or _times(self._down))

    def __call__(self, cells: Attributes) -> Attributes:
        """The attributes ``p``, ``mtbf`` and ``mttr``; or the one mean time that is named."""
        both = self._both(cells)
        return both if len(self._named) == 2 else {key: both[key] for key in self._named}

    def _both(self, cells: Attributes) -> Attributes:
        up, down = (each.read(cells, self._mark) for each in (self._up, self._down))
        mttr = _size(down, HOUR)
        if not self._from_rate:
            mtbf = _size(up, down.units.time or HOUR)
        elif rate := up.number * up.units.scale * self._exposure(cells, up.units.length):
            mtbf = (up.units.time or YEAR).size / rate
        else:
            return {"p": mpq(1), "mtbf": math.inf, "mttr": mttr}
        if not mtbf + mttr:
            raise InputError("they cannot both be 0")
        return {"p": mtbf / (mtbf + mttr), "mtbf": mtbf, "mttr": mttr}

    def _exposure(self, cells: Attributes, per: Unit | None) -> mpq:
        """A link's length, in the unit that its rate is per."""
        if self._length is None or (self._up.is_per_length and not per):  # for a whole link
            return mpq(1)
        if cells.get(self._length.heading) == "":
            raise InputError(
                f"the {cells.get('kind', 'link')} has no length; give it one, or a rate for the "
                "whole link, such as 0.5/year"
            )
        number, units = self._length.read(cells, self._mark)
        if per:  # a rate per 100 km goes with lengths in km
            return number * units.scale * (units.length or per).base / per.size
        if len(_lengths(self._length)) > 1:
            raise InputError(f"the lengths have several units, so say which {self._up.name} is per")
        return number * units.scale

    def doubts(self) -> Iterator[str]:
        """About the units that were assumed, where they are not the documented ones."""
        up, down = _times(self._up), _times(self._down)
        for column in self._columns:
            yield from column.doubts
            yield from column.contradicted(self._remarks, self._default_for(column))
            if len({bool(units.time or units.length) for units in column.stated}) > 1:
                yield f"some values of {column.name} have a unit, and others none; give each one"
        if self._from_rate:
            return
        if isinstance(self._up, Column) and down and not up:
            yield _assumed(self._up, f"that of {self._down.name}", "years")
        if isinstance(self._down, Column) and not down and set(up) - {str(HOUR)}:
            yield _assumed(self._down, "hours", "hours")

    def _default_for(self, column: Column) -> Unit | None:
        if column is self._length:
            return next((units.length for units in self._up.stated if units.length), None)
        return YEAR if column is self._up and self._from_rate else HOUR

    def __str__(self) -> str:
        up, down = self._up.name, self._down.name
        repairs = _times(self._down) or [str(HOUR)]
        if self._from_rate:
            per = " or ".join(_times(self._up) or [str(YEAR)])
            up += f" ({_scales(self._up)}failures{self._per_length()} per {per})"
        elif self.in_hours:
            up += f" ({_scales(self._up)}{'s or '.join(_times(self._up) or repairs)}s)"
        if self.in_hours:
            down += f" ({_scales(self._down)}{'s or '.join(repairs)}s)"
        return f"{up} and {down}, as MTBF / (MTBF + MTTR)"

    def _per_length(self) -> str:
        if self._length is None:
            return ""
        per, own = (" or ".join(_lengths(each)) for each in (self._up, self._length))
        if per:
            return f" per {per} of {self._length.name}, in {own or per.rpartition(' ')[2]},"
        return f" per {own or 'unit'} of {self._length.name}"


def _size(time: Measured, default: Unit) -> mpq:
    return time.number * time.units.scale * (time.units.time or default).size


def _assumed(column: Column, unit: str, example: str) -> str:
    return f"{column.name} names no unit, so {unit} is assumed; {column.advice(example)}"


def _times(of: Column | Constant) -> list[str]:
    return sorted({str(units.time) for units in of.stated if units.time})


def _lengths(of: Column | Constant) -> list[str]:
    return sorted({str(units.length) for units in of.stated if units.length})


def _scales(of: Column | Constant) -> str:
    scales = {units.scale for units in of.stated}
    return f"{scales.pop()} " if len(scales) == 1 and scales != {1} else ""
