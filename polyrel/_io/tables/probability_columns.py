"""Giving each edge, or each node, its attribute ``p`` from the columns that mean it."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.read_options import Options
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, line_error, require_value
from polyrel._io.tables.headings import find_heading, means_percent, means_probability
from polyrel._io.tables.numerals import decimal_mark, is_numeral, quantity, with_point
from polyrel._problem.values import exact_value, is_name, probability

_TIME_UNIT = re.compile(
    r"(?<![a-z])(s|sec|min|h|hr|d|day|w|week|month|y|yr|year)(?:[a-z]{0,4}s)?(?![a-z])"
)


class Table(NamedTuple):
    records: Sequence[EdgeRecord] | Sequence[NodeRecord]
    headed: bool  # whether usual headings may be taken at their word
    point_is_decimal: bool

    @property
    def headings(self) -> list[str]:
        return list(dict.fromkeys(key for record in self.records for key in record.attributes))


def assign_probabilities(table: Table, options: Options) -> str | None:
    """Say which columns were used, if any."""
    headings = table.headings
    if options.mtbf_column and options.mttr_column:
        up, down = (
            find_heading(name, headings) for name in (options.mtbf_column, options.mttr_column)
        )
        _fill(table, [up, down], _availability(table, up, down, options.decimal))
        return f"{quoted(up)} and {quoted(down)}, as MTBF / (MTBF + MTTR)"
    if options.class_column:
        heading = find_heading(options.class_column, headings)
        names: dict[str, str] = {}
        _fill(table, [heading], lambda cell: _class_name(require_value(str(cell)), names))
        return f"the classes in {quoted(heading)}"
    named = options.p_column or options.q_column
    chosen = find_heading(named, headings) if named else _usual_heading(table, headings)
    if chosen is None:
        return None
    read = _reader(table, chosen, options.percent)
    if options.q_column:
        _fill(table, [chosen], lambda cell: 1 - _number(read(cell)))
        return f"one minus {quoted(chosen)}"
    # Unless it was asked for, a bad value is refused only by a question that uses it.
    _fill(table, [chosen], (lambda cell: _checked(read(cell))) if named else read)
    return quoted(chosen)


def first_bad_value(records: Sequence[EdgeRecord]) -> Iterator[str]:
    """A warning, since the question that would refuse the value no longer knows its line."""
    seen = set()
    for record in records:
        text = str(value := record.attributes.get("p", 1))
        if text not in seen and not is_name(text):
            seen.add(text)
            try:
                probability(value)
            except InputError as error:
                hint = "; for percentages, give --percent" if is_numeral(text) else ""
                yield str(line_error(record.line, f"{error}{hint}"))
                return


def _usual_heading(table: Table, headings: list[str]) -> str | None:
    found = [
        each for each in headings if (means_probability(each) if table.headed else each == "p")
    ]
    if len(found) > 1:
        choice = " and ".join(map(quoted, found))
        raise InputError(
            f"the columns {choice} could each be the probability; choose with --p-column"
        )
    return found[0] if found else None


def _fill(table: Table, headings: list[str], compute: Callable[..., object]) -> None:
    for record in table.records:
        attributes: Attributes = record.attributes
        cells = [attributes.get(heading) for heading in headings]
        attributes.pop("p", None)
        if any(cell is not None for cell in cells):
            try:
                attributes["p"] = compute(*("" if cell is None else cell for cell in cells))
            except InputError as error:
                raise line_error(
                    record.line, f"{' and '.join(map(quoted, headings))}: {error}"
                ) from None


def _reader(table: Table, heading: str, percent: bool | None) -> Callable[[object], object]:
    def bare(cell: object) -> bool:
        return is_numeral(str(cell)) and not str(cell).endswith("%")

    if percent is None and means_percent(heading):
        cells = (record.attributes.get(heading) for record in table.records)
        numbers = [exact_value(with_point(str(cell))) for cell in cells if bare(cell)]
        if numbers and all(number is not None and number <= 1 for number in numbers):
            raise InputError(
                f"the values of {quoted(heading)} could be percentages or fractions of 1; "
                "give --percent or --no-percent"
            )
        percent = True

    def read(cell: object) -> object:
        if percent and bare(cell):
            return with_point(str(cell)) + "%"
        return with_point(cell) if isinstance(cell, str) else cell

    return read


def _checked(value: object) -> object:
    probability(value)
    return value


def _number(value: object) -> mpq:
    if not isinstance(number := probability(value), mpq):
        raise InputError(f"{quoted(value)} is not a number")
    return number


def _availability(table: Table, up: str, down: str, mark: str | None) -> Callable[..., mpq]:
    units = [_TIME_UNIT.search(heading.casefold()) for heading in (up, down)]
    if len({unit.group(1)[0] for unit in units if unit}) > 1:
        raise InputError(f"{quoted(up)} and {quoted(down)} must be in one unit of time")
    cells = [str(record.attributes.get(key, "")) for record in table.records for key in (up, down)]
    mark = mark or decimal_mark(cells)
    if mark is None and table.point_is_decimal and not any("," in cell for cell in cells):
        mark = "."

    def availability(between_failures: object, to_repair: object) -> mpq:
        working, repairing = quantity(between_failures, mark), quantity(to_repair, mark)
        if not working + repairing:
            raise InputError("they cannot both be 0")
        return working / (working + repairing)

    return availability


def _class_name(text: str, names: dict[str, str]) -> str:
    """A name that can stand in a formula: ``10 G`` becomes ``p_10_G``."""
    name = text if is_name(text) else "p_" + re.sub(r"\W", "_", text, flags=re.ASCII)
    if names.setdefault(name, text) != text:
        raise InputError(f"the classes {quoted(names[name])} and {quoted(text)} are too alike")
    return name
