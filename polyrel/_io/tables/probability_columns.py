"""Giving each edge, or each node, its attribute ``p`` from the columns that mean it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, counted, quoted
from polyrel._io.quantities.numerals import is_numeral, numeral_value, with_point
from polyrel._io.read_options import TIMES_DOWN, TIMES_UP, Options
from polyrel._io.records import EdgeRecord, Records, line_error, require_value
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import (
    matching,
    means_failure,
    means_percent,
    means_probability,
    means_working,
    plain,
)
from polyrel._io.tables.mean_times import MeanTimes
from polyrel._problem.values import exact_value, is_name, probability

_ROWS_JUDGED = 100
_MOST_COLUMNS_NAMED = 8
_SCALE = re.compile(
    r"ppm|‰|per mille|10 ?(?:\^ ?-?|[-⁻])\S|(?<![a-z])1?e-\d|\bnines\b|"
    r"(?<![a-z])(?:min(?:ute)?s?|h|hrs?|hours?)[ _]?(?:/|per)[ _]?(?:a|y|yr|year)\b",
    re.IGNORECASE,
)
_SELDOM = mpq(1, 10)
_OF_A_RATE = re.compile(
    r"(?:fail|fault|break|ausfall)\w*[\s_-]*(?:rate|freq|per(?![c]))|^(?:lambda|λ|afr|fit)\b", re.I
)
_ROUNDING = mpq(1, 100)


class Origin(NamedTuple):
    """Where probabilities came from."""

    words: str
    timed: bool = False  # whether from mean times
    in_hours: bool = False


def assign_to_links(records: Records, options: Options) -> None:
    """And note where the probabilities came from, or where they could come from."""
    links = Table.of_links(records)._replace(records=[*records.edges, *records.open_edges])
    if options.p_file:
        records.notes.append(f"probabilities from {options.p_file}")
    elif origin := assign_probabilities(links, options, records.warnings):
        records.warnings += _first_bad_value(records.edges, options)
        records.gap = _without_length(records.edges) if options.length_column else ""
        unnamed = origin.words == quoted("p") and records.p_origin
        records.notes.append(f"probabilities from {unnamed or origin.words}")
        if origin.in_hours:
            records.attributes["time_unit"] = "hours"
    else:
        hint = "; ".join(_hints(links))
        records.notes.append("no probabilities" + (hint and f" ({hint})"))


def assign_probabilities(table: Table, options: Options, warnings: list[str]) -> Origin | None:
    if options.given(*TIMES_UP, *TIMES_DOWN):
        times = MeanTimes(table, options)
        table.derive(times.headings, times)
        warnings += times.doubts()
        return Origin(str(times), timed=True, in_hours=times.in_hours)
    if options.class_column:
        heading = table.find(options.class_column)
        names: dict[str, str] = {}
        _fill(table, heading, lambda cell: _class_name(require_value(str(cell)), names))
        return Origin(f"the classes in {quoted(heading)}")
    named = options.p_column or options.q_column
    chosen = table.find(named) if named else _usual_heading(table, warnings)
    if chosen is None:
        return None
    if scale := _SCALE.search(chosen):
        raise InputError(
            f"{quoted(chosen)} has the scale {quoted(scale[0])}, and a probability can be only "
            "a fraction of 1 or a percentage"
        )
    read = _reader(table, chosen, options.percent)
    if options.q_column:
        _fill(table, chosen, lambda cell: 1 - _number(read(cell)))
    else:  # unless it was asked for, a bad value is refused only by a question that uses it
        _fill(table, chosen, (lambda cell: _checked(read(cell))) if named else read)
    warnings += _wrong_way_round(table, chosen, options)
    return Origin("one minus " * bool(options.q_column) + quoted(chosen))


def _first_bad_value(records: Sequence[EdgeRecord], options: Options) -> Iterator[str]:
    """A warning, since the question that would refuse the value no longer knows its line."""
    firsts = {str(record.attributes.get("p", 1)): record for record in reversed(records)}
    for record in records:
        text = str(value := record.attributes.get("p", 1))
        if firsts[text] is record and not is_name(text):
            try:
                probability(value)
            except InputError as error:
                helps = not options.percent and all(map(_could_be_percent, firsts))
                hint = "; for percentages, give --percent" if helps else ""
                yield str(line_error(record.line, f"{error}{hint}"))
                return


def _without_length(edges: Sequence[EdgeRecord]) -> str:
    if not (lacking := [edge for edge in edges if "mtbf" not in edge.attributes]):
        return ""
    own, others = lacking[0].attributes, len(lacking) - 1
    name = f"the {own.get('kind', 'link')} {quoted(own['id'])}" if "id" in own else "this link"
    message = (
        f"{name} has no length, so the rate gives it no probability"
        + f" (nor {counted(others, 'other')})" * bool(others)
        + "; give --default-p, or give lengths or rates with --link-table"
    )
    return str(line_error(lacking[0].line, message))


def _hints(table: Table) -> Iterator[str]:
    """The columns that an option could name, to judge by their headings and first rows."""
    if {"mtbf", "mttr"} <= {heading.casefold() for heading in table.headings}:
        yield "--mtbf-column and --mttr-column can name mean times"
        return
    top = table._replace(records=table.records[:_ROWS_JUDGED])
    possible = [
        heading
        for heading in table.headings
        if (table.header or means_probability(heading))
        and all(_could_be_percent(with_point(cell)) for cell in top.cells(heading))
    ]
    for option in ("--p-column", "--q-column", "--rate-column"):
        if fitting := [each for each in possible if _fitting_option(each) == option]:
            yield f"{option} can name {', '.join(map(quoted, fitting[:_MOST_COLUMNS_NAMED]))}"


def _fitting_option(heading: str) -> str:
    if _OF_A_RATE.search(heading):
        return "--rate-column"
    return "--q-column" if means_failure(heading) else "--p-column"


def _wrong_way_round(table: Table, heading: str, options: Options) -> Iterator[str]:
    """Where the heading, or else the size of the values, speaks against what they are taken for."""
    if options.q_column:
        if means_working(heading):
            yield f"{quoted(heading)} is read as the chance of failing; if not, give --p-column"
        return
    option = _fitting_option(heading)
    if not options.p_column and table.header and plain(heading).startswith("prob"):
        cells = [cell for cell in set(table.cells("p")) if is_numeral(cell)]
        option = "--q-column" if cells and max(map(numeral_value, cells)) <= _SELDOM else option
    if option != "--p-column":
        yield (
            f"{quoted(heading)} is read as the probability of working; if it is about failing, "
            f"give {option} {quoted(heading)}"
        )


def _could_be_percent(text: str) -> bool:
    with suppress(InputError):
        probability(text + "%" * (is_numeral(text) and not text.endswith("%")))
        return True
    return False


def _usual_heading(table: Table, warnings: list[str]) -> str | None:
    headings = table.headings
    found = [
        each for each in headings if (means_probability(each) if table.header else each == "p")
    ]
    for heading in [each for each in found if table.header and _is_active_power(table, each)]:
        found.remove(heading)
        warnings.append(
            f"{quoted(heading)} and the Q beside it do not add up to 1, so it is taken for power; "
            f"if it is the probability, give --p-column {heading}"
        )
        for record in table.records:
            if "p" in record.attributes:  # under that name, it would be used after all
                record.attributes["P"] = record.attributes.pop("p")
    if len(found) > 1:
        choice = " and ".join(map(quoted, found))
        raise InputError(
            f"the columns {choice} could each be the probability; choose with --p-column"
        )
    return found[0] if found else None


def _is_active_power(table: Table, heading: str) -> bool:
    """In a power flow, P and Q are active and reactive power."""
    beside = matching("q", table.headings)
    if plain(heading) != "p" or not beside:
        return False
    pairs = (
        [str(row.attributes.get(key)) for key in (heading, beside[0])] for row in table.records
    )
    sums = [sum(map(numeral_value, pair)) for pair in pairs if all(map(is_numeral, pair))]
    misfits = [total for total in sums if min(abs(total - 1), abs(total / 100 - 1)) > _ROUNDING]
    return 2 * len(misfits) > len(sums)


def _fill(table: Table, heading: str, compute: Callable[[object], object]) -> None:
    table.derive([heading], lambda cells: {"p": compute(cells[heading])})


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


def _class_name(text: str, names: dict[str, str]) -> str:
    """A name that can stand in a formula: ``10 G`` becomes ``p_10_G``."""
    name = text if is_name(text) else "p_" + re.sub(r"\W", "_", text, flags=re.ASCII)
    if names.setdefault(name, text) != text:
        raise InputError(f"the classes {quoted(names[name])} and {quoted(text)} are too alike")
    return name
