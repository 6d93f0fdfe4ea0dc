"""A component's mean times between failures and to repair, from times, rates and lengths."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import quantity
from polyrel._io.read_options import Options, flag
from polyrel._io.records import Attributes
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.units import HOUR, YEAR, Unit, amount, length_unit, time_unit


class _Quantity(NamedTuple):
    """A column, or one number for every row."""

    name: str  # in messages
    units: str  # the words that may name some
    heading: str | None = None
    constant: mpq | None = None


class MeanTimes:
    """In hours, if any unit is known."""

    def __init__(self, table: Table, options: Options) -> None:
        self._from_rate = not options.mtbf_column
        self._up = _quantity(table, options, "mtbf_column", "rate_column", "failure_rate")
        self._down = _quantity(table, options, "mttr_column", "repair_time")
        self._length = _quantity(table, options, "length_column") if options.length_column else None
        used = filter(None, (self._up, self._length, self._down))
        self.headings = [each.heading for each in used if each.heading]
        self._mark = options.decimal or table.decimal_mark(self.headings)

        up, down = time_unit(self._up.units), time_unit(self._down.units)
        if self._from_rate:
            up, down = up or YEAR, down or HOUR
        self.in_hours = bool(up or down)
        self._up_unit, self._down_unit = up or down or HOUR, down or up or HOUR
        self._length_scale, self._per_length = self._lengths(table.length_unit)

    def __call__(self, cells: Mapping[str, object]) -> Attributes:
        """The attributes ``p``, ``mtbf`` and ``mttr``."""

        def value(of: _Quantity) -> mpq:
            return quantity(cells[of.heading], self._mark) if of.heading else of.constant

        mttr = value(self._down) * self._down_unit.size
        if self._from_rate:
            length = value(self._length) * self._length_scale if self._length else 1
            if not (rate := value(self._up) * length):
                return {"p": mpq(1), "mtbf": math.inf, "mttr": mttr}
            mtbf = self._up_unit.size / rate
        else:
            mtbf = value(self._up) * self._up_unit.size
        if not mtbf + mttr:
            raise InputError("they cannot both be 0")
        return {"p": mtbf / (mtbf + mttr), "mtbf": mtbf, "mttr": mttr}

    def __str__(self) -> str:
        up, down = self._up.name, self._down.name
        if self._from_rate:
            up += f" (failures{self._per_length} per {self._up_unit.name})"
        elif self.in_hours:
            up += f" ({self._up_unit.name}s)"
        if self.in_hours:
            down += f" ({self._down_unit.name}s)"
        return f"{up} and {down}, as MTBF / (MTBF + MTTR)"

    def _lengths(self, of_the_format: str) -> tuple[mpq, str]:
        """What turns a length into the rate's unit, and words that say so."""
        per: Unit | None = length_unit(self._up.units) if self._from_rate else None
        if self._length is None:
            if per:
                raise InputError(f"{self._up.name} is per {per.name}, so give --length-column")
            return mpq(1), ""
        own = length_unit(self._length.units) or length_unit(f" {of_the_format}")
        if per and not own:  # a rate per 100 km goes with lengths in km
            own = length_unit(" " + per.name.rpartition(" ")[2])
        if per and own:
            return own.size / per.size, f" per {per.name} of {self._length.name}, in {own.name},"
        return mpq(1), f" per {own.name if own else 'unit'} of {self._length.name}"


def _quantity(table: Table, options: Options, *keywords: str) -> _Quantity:
    """From whichever of these options was given."""
    keyword = options.given(*keywords)[0]
    value = getattr(options, keyword)
    if keyword.endswith("column"):
        heading = table.find(value)
        return _Quantity(quoted(heading), heading, heading)
    number, units = amount(value, flag(keyword), options.decimal)
    if keyword == "repair_time" and units.strip() and not time_unit(units):
        raise InputError(f"{flag(keyword)}: {quoted(units.strip())} is not a unit of time")
    return _Quantity(flag(keyword), units, constant=number)
