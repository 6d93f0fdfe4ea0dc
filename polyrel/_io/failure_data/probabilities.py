"""Layers of probabilities: a column of those of working or of failing, or one of classes."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.failure_data.layers import Cells, Layer
from polyrel._io.quantities.numerals import is_numeral, numeral_value, with_point
from polyrel._io.records import Record, line_error, require_value
from polyrel._io.tables.headings import (
    matching,
    means_failure,
    means_percent,
    means_probability,
    means_working,
    plain,
)
from polyrel._io.tables.table import IN_DOUBT, Table, value_in
from polyrel._problem.values import is_name, probability

_ROWS_JUDGED = 100
_MOST_COLUMNS_NAMED = 8
_SCALE = re.compile(
    r"ppm|‰|per mille|10 ?(?:\^ ?-?|[-⁻])\S|(?<![a-z])1?e-\d|\bnines\b|"
    r"(?<![a-z])(?:min(?:ute)?s?|h|hrs?|hours?)[ _]?(?:/|per)[ _]?(?:a|y|yr|year)\b",
    re.IGNORECASE,
)
_ROUNDING = mpq(1, 100)
_SELDOM = mpq(1, 10)
_OF_A_RATE = re.compile(
    r"(?:fail|fault|break|ausfall)\w*[\s_-]*(?:rate|freq|per(?![c]))|^(?:lambda|λ|afr|fit)\b", re.I
)


def usual_probability(table: Table) -> None:
    """Give the role to the column that has it by its heading, if any does."""
    if not table.header and "p" in table.unused() and "p" not in table.columns:
        table.use("p", "p")
    for heading in table.usual("p") if "p" not in table.columns else ():
        if is_active_power(table, heading):
            table.uses[heading] = IN_DOUBT
            table.warnings.append(
                f"{quoted(heading)} and the Q beside it do not add up to 1, so it is taken for "
                f"power; if it is the probability, give {table.flag('p', heading)}"
            )
            for record in table.records:
                if "p" in record.attributes:  # under that name, it would be lost
                    record.attributes["P"] = record.attributes.pop("p")
    table.column("p")


def is_active_power(table: Table, heading: str) -> bool:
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


def probability_column(cells: Cells, role: str, checked: bool) -> Layer:
    """Unless it is `checked`, a bad value is refused only by a question that uses it."""
    table, heading = cells.table, str(cells.table.columns[role])
    names: dict[str, str] = {}
    convert: Callable[[object], object] = partial(_class_name, names)
    if role != "class":
        convert = _reader(table, heading, role, checked)
        table.warnings += _wrong_way_round(table, heading, role)
    known: dict[str, object] = {}

    def read(record: Record) -> object:
        if not isinstance(cell := value_in(cells.of(record, heading), heading), str):
            return None if cell is None else convert(cell)
        return known[cell] if cell in known else known.setdefault(cell, convert(cell))

    words = {"p": "{}", "q": "one minus {}", "class": "the classes in {}"}[role]
    return cells.layer(role, "p", read, name=words)


def first_bad_value(records: Sequence[Record], percent: bool | None) -> Iterator[str]:
    """A warning, since the question that would refuse the value no longer knows its line."""
    values = (record.attributes.get("p") for record in records)
    texts = {str(value): value for value in values if not isinstance(value, mpq | None)}
    for text, value in texts.items():
        try:
            probability(1 if is_name(text) else value)  # a name would only load SymPy
        except InputError as error:
            helps = not percent and all(map(_could_be_percent, texts))
            line = next(each.line for each in records if str(each.attributes.get("p")) == text)
            yield str(line_error(line, f"{error}{'; for percentages, give --percent' * helps}"))
            return


def hints(table: Table) -> Iterator[str]:
    """The columns that an option could name, to judge by their headings and first rows."""
    if {"mtbf", "mttr"} <= {heading.casefold() for heading in table.headings}:
        yield "--mtbf-column and --mttr-column can name mean times"
        return
    top = [record.attributes for record in table.records[:_ROWS_JUDGED]]
    possible = [
        heading
        for heading in table.unused()
        if (table.header or means_probability(heading))
        and all(_could_be_percent(with_point(str(row[heading]))) for row in top if heading in row)
    ]
    for role in ("p", "q", "rate"):
        if fitting := [each for each in possible if _fitting_role(each) == role]:
            listed = ", ".join(map(quoted, fitting[:_MOST_COLUMNS_NAMED]))
            yield f"{table.flag(role)} can name {listed}"


def _fitting_role(heading: str) -> str:
    return "rate" if _OF_A_RATE.search(heading) else "q" if means_failure(heading) else "p"


def _wrong_way_round(table: Table, heading: str, role: str) -> Iterator[str]:
    """Where the heading, or else the size of the values, speaks against what they are taken for."""
    if role == "q":
        if means_working(heading):
            flag = table.flag("p", heading)
            yield f"{quoted(heading)} is read as the chance of failing; if not, give {flag}"
        return
    fitting = _fitting_role(heading)
    if role not in table.named and table.header and plain(heading).startswith("prob"):
        cells = [cell for cell in set(table.cells(heading)) if is_numeral(cell)]
        fitting = "q" if cells and max(map(numeral_value, cells)) <= _SELDOM else fitting
    if fitting != "p":
        yield (
            f"{quoted(heading)} is read as the probability of working; if it is about failing, "
            f"give {table.flag(fitting, heading)}"
        )


def _could_be_percent(text: str) -> bool:
    with suppress(InputError):
        probability(text + "%" * (is_numeral(text) and not text.endswith("%")))
        return True
    return False


def _reader(table: Table, heading: str, role: str, checked: bool) -> Callable[[object], object]:
    def bare(cell: object) -> bool:
        return is_numeral(str(cell)) and not str(cell).endswith("%")

    if scale := _SCALE.search(heading):
        raise InputError(
            f"{quoted(heading)} has the scale {quoted(scale[0])}, and a probability can be only "
            "a fraction of 1 or a percentage"
        )
    percent = table.options.percent
    if percent is None and (percent := means_percent(heading + table.said.get(role, ""))):
        numbers = [numeral_value(cell) for cell in set(table.cells(heading)) if bare(cell)]
        if numbers and max(numbers) <= 1:
            raise InputError(
                f"the values of {quoted(heading)} could be percentages or fractions of 1; "
                "give --percent or --no-percent"
            )
    table.units[heading] = "%" * bool(percent)

    def read(cell: object) -> object:
        if percent and bare(cell):
            cell = with_point(str(cell)) + "%"
        value = with_point(cell) if isinstance(cell, str) else cell
        number = probability(value) if checked or role == "q" else None
        if role == "p":
            return value
        if not isinstance(number, mpq):
            raise InputError(f"{quoted(value)} is not a number")
        return 1 - number

    return read


def _class_name(names: dict[str, str], cell: object) -> str:
    """A name that can stand in a formula: ``10 G`` becomes ``p_10_G``."""
    text = require_value(str(cell))
    name = text if is_name(text) else "p_" + re.sub(r"\W", "_", text, flags=re.ASCII)
    if names.setdefault(name, text) != text:
        raise InputError(f"the classes {quoted(names[name])} and {quoted(text)} are too alike")
    return name
