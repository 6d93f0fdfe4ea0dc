"""Layers of mean times and switching times, in hours: from times, or from rates and lengths."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from gmpy2 import mpq

from polyrel._errors import InputError
from polyrel._io.failure_data.layers import Cells, Layer
from polyrel._io.failure_data.lengths import Lengths
from polyrel._io.quantities.amounts import Measured
from polyrel._io.quantities.units import heading_units
from polyrel._io.quantities.vocabulary import HOUR, YEAR, Kind, Unit
from polyrel._io.records import Attributes, Record
from polyrel._io.tables.measures import Column, Constant
from polyrel._io.tables.table import Table
from polyrel._problem.values import exact_value, is_name

_KEYS = {"mtbf": "mtbf", "mttr": "mttr", "switching": "switching_time"}

_Rate = tuple[Column | Constant, Callable[[Record], Attributes]]  # and where its cells are


def typed_time(text: Any, key: str, flag: str, mark: str | None = None) -> Layer:
    """One time for all. It is in hours unless it has a unit, and a name is so many hours."""
    if isinstance(text, str) and is_name(text):
        value, measure = exact_value(text), Constant("1h", Kind.TIME, flag)
    else:
        measure = Constant(text, Kind.TIME, flag, mark)
        value = _hours(measure.read({}), HOUR)
    return Layer(key, flag, lambda _: value, flag, measure, partial(_time_words, measure, HOUR))


def time_column(cells: Cells, role: str, repairs: Column | None = None) -> Layer:
    """An MTBF that states no unit has that of the column of `repairs` beside it."""
    column = Column(cells.table, role, Kind.TIME)

    def read(record: Record) -> mpq | None:
        own = cells.of(record, column.heading)
        if (time := column.read(own)) is None:
            return None
        beside = not time.units.time and repairs and repairs.read(own)
        return _hours(time, (beside and beside.units.time) or HOUR)

    def units() -> str:
        words = _time_words(column, next(iter(times_of(repairs)), None))
        cells.table.units[column.heading] = words or "hours"
        return words

    return cells.layer(role, _KEYS[role], read, measure=column, units=units)


def typed_rate(text: Any, mark: str | None, lengths: Lengths) -> Layer:
    rate = Constant(text, Kind.RATE, "--failure-rate", mark)
    read, units = _by_rates([(rate, lambda _: {})], lengths)
    return Layer("mtbf", rate.name, read, rate.name, rate, units, is_rate=True)


def rate_column(cells: Cells, lengths: Lengths) -> Layer:
    """A rate, and a second for the whole component, add up."""
    roles = [role for role in ("rate", "piece_rate") if cells.table.columns.get(role)]
    columns = [Column(cells.table, role, Kind.RATE).read_whole() for role in roles]
    rates: list[_Rate] = [(each, partial(cells.of, heading=each.heading)) for each in columns]
    read, units = _by_rates(rates, lengths, columns[-1] if "piece_rate" in roles else None)
    return cells.layer(roles[0], "mtbf", read, measure=columns[0], units=units, is_rate=True)


def usual_rates(table: Table) -> None:
    """Of two columns of rates, one may be per unit of length and the other per piece."""

    def per_length(heading: str) -> bool | None:
        with suppress(InputError):
            return bool(heading_units(heading, Kind.RATE).length)
        return None  # such as a rate in Gbps

    rivals = [heading for heading in table.usual("rate") if per_length(heading) is not None]
    two = "piece_rate" in table.kind.roles and sorted(map(bool, map(per_length, rivals))) == [0, 1]
    heading = table.column("rate", per_length if two else rivals.__contains__)
    rest = [each for each in rivals if each not in table.uses and not per_length(each)]
    if heading and per_length(heading) and len(rest) == 1 and "piece_rate" in table.kind.roles:
        table.columns.setdefault("piece_rate", rest[0])
        table.uses[rest[0]] = "piece_rate"


def _by_rates(
    rates: Sequence[_Rate], lengths: Lengths, by_piece: Column | None = None
) -> tuple[Callable[[Record], Any], Callable[[], str]]:
    """The functions that give a component's MTBF, and the units in words."""
    lengthwise = {rate: bool(lengths_of(rate) or rate.units.length) for rate, _ in rates}
    lengths.are_needed |= any(lengthwise.values())

    def is_per_length(rate: Column | Constant, units: Any) -> bool:
        """A rate that does not say is, if lengths are named for no rate that does."""
        explained = lengthwise[rate] or (units.time and lengths.are_needed)
        return bool(
            units.length
            or (lengths.is_named and not (explained or units.piece or rate is by_piece))
        )

    def read(record: Record) -> Any:
        hourly = None
        for rate, cells_of in rates:
            if (found := rate.read(cells := cells_of(record))) is None:
                continue
            number, units = found
            share = number * units.scale / (units.time or YEAR).size
            if share and is_per_length(rate, units):
                if (length := lengths.exposure(record, units.length)) is not None:
                    share *= length
                elif units.length or not (lengths.are_needed or rate.has_own_unit(cells)):
                    return None
            hourly = share if hourly is None else hourly + share
        return None if hourly is None else 1 / hourly if hourly else math.inf

    def units() -> str:
        parts = []
        for rate, _ in rates:
            ways = {is_per_length(rate, each) for each in rate.stated}
            per = lengths.words(list(map(str, lengths_of(rate)))) * (True in ways)
            per += " or per piece" * (len(ways) > 1)
            times = " or ".join(map(str, times_of(rate) or [YEAR]))
            parts.append(f"{_scale(rate)}failures{per} per {times}")
            if isinstance(rate, Column):
                rate.table.units[rate.heading] = parts[-1]
        return f", plus {rates[-1][0].name}, in ".join(parts)

    return read, units


def doubts_about_units(ups: Sequence[Layer], downs: Sequence[Layer]) -> Iterator[str]:
    """About the units that were assumed, where they are not the documented ones."""
    for layer in (*ups, *downs):
        if isinstance(layer.measure, Column):
            yield from layer.measure.doubts(YEAR if layer.is_rate else HOUR)
    pairs = [(up.measure, down.measure) for up in ups if not up.is_rate for down in downs]
    for up, down in pairs:
        if isinstance(up, Column) and down and times_of(down) and not times_of(up):
            beside = isinstance(down, Column) and down.table is up.table
            yield _assumed(up, f"that of {down.name}" if beside else "hours", "years")
        if isinstance(down, Column) and not times_of(down) and set(times_of(up)) - {HOUR}:
            yield _assumed(down, "hours", "hours")


def are_in_hours(layers: Sequence[Layer]) -> bool:
    """Whether any unit is known. If none is, the two mean times have the same, whichever it is."""
    typed = all(isinstance(layer.measure, Constant) for layer in layers)
    return typed or any(layer.is_rate or times_of(layer.measure) for layer in layers)


def times_of(measure: Column | Constant | None) -> list[Unit]:
    return sorted({u.time for u in measure.stated if u.time}, key=str) if measure else []


def lengths_of(measure: Column | Constant | None) -> list[Unit]:
    return sorted({u.length for u in measure.stated if u.length}, key=str) if measure else []


def _hours(time: Measured, default: Unit) -> mpq:
    return time.number * time.units.scale * (time.units.time or default).size


def _time_words(measure: Column | Constant, default: Unit | None) -> str:
    units = times_of(measure) or ([default] if default else [])
    return _scale(measure) + " or ".join(f"{unit}s" for unit in units)


def _assumed(column: Column, unit: str, example: str) -> str:
    return f"{column.name} names no unit, so {unit} is assumed; {column.advice(example)}"


def _scale(measure: Column | Constant) -> str:
    scales = {units.scale for units in measure.stated}
    return f"{scales.pop()} " if len(scales) == 1 and scales != {1} else ""
