"""Rows that a column marks as out of service."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.records import line_error
from polyrel._io.tables.headings import plain
from polyrel._io.tables.service_words import (
    IN_SERVICE,
    OUT_OF_SERVICE,
    UP,
    is_about_service,
    is_status,
    means_out,
    name_of,
    serves,
)
from polyrel._io.tables.table import IN_DOUBT, Table
from polyrel._problem.truths import stated_truth, truth

_MOST_LISTED = 4


class Marked(NamedTuple):
    """What the columns say."""

    out: set[int]  # positions among the table's records
    headings: list[str]  # of the columns that say so
    doubts: list[str]


def marked_by(table: Table) -> Marked:
    """By the column that the user has named for the status."""
    heading = str(table.columns["status"])
    if table.said["status"]:
        keeps = listed_values(table, "status")
        return Marked(_rows(table, heading, lambda cell: not keeps(cell)), [heading], [])
    for record in table.records:
        if serves(heading, cell := str(record.attributes.get(heading, ""))) is None:
            example = f"{heading}={_example(heading, set(table.cells(heading)))}"
            raise line_error(
                record.line,
                f"cannot tell whether {quoted(cell)} means in service; list the values that do, "
                f"as in {table.flag('status', example)}",
            )
    return Marked(_not_serving(table, heading), [heading], [])


def listed_values(table: Table, role: str) -> Callable[[str], bool]:
    """Which cells are true, in a column that may be named as ``NAME=A,B`` or ``NAME!=A,B``."""
    sign, has_values, listed = table.said.get(role, "").partition("=")
    if not has_values:
        return truth
    heading = str(table.columns[role])
    cells = set(table.cells(heading))
    words = {_essence(word): word for word in listed.split(",")}
    for word in sorted(words.keys() - {"", *map(_essence, cells)}, key=str):
        raise InputError(
            f"no row has {quoted(words[word])} in {quoted(heading)}, only {_listed(cells)}"
        )
    return lambda cell: (_essence(cell) in words) != (sign == "!")


def marked(table: Table, headings: Iterable[str]) -> Marked:
    """By whichever of these columns say so. Those whose meaning is not sure give doubts."""
    found = Marked(set(), [], [])
    for heading in headings:
        cells = set(table.cells(heading))
        if not is_about_service(heading, cells, any_column=bool(table.header)):
            continue
        table.uses[heading] = "status"
        if not _is_sure(table, heading, cells):
            if len(cells) > 1 or not _is_only_value_harmless(table, heading, cells):
                table.uses[heading] = IN_DOUBT
                found.doubts.append(_doubt(table, heading, cells))
        elif out := _not_serving(table, heading):
            found.out.update(out)
            found.headings.append(heading)
    return found


def _not_serving(table: Table, heading: str) -> set[int]:
    return _rows(table, heading, lambda cell: not serves(heading, cell))


def _rows(table: Table, heading: str, is_out: Callable[[str], bool]) -> set[int]:
    cells = [str(record.attributes.get(heading, "")) for record in table.records]
    out = set(filter(is_out, set(cells)))
    return {place for place, cell in enumerate(cells) if cell in out}


def _essence(cell: str) -> object:
    stated = stated_truth(cell) if cell else None
    return plain(cell) if stated is None else stated


def _is_sure(table: Table, heading: str, cells: set[str]) -> bool:
    """A status of 0 is not: it may be a code for all being well."""
    name = name_of(heading)
    if IN_SERVICE.fullmatch(name) or OUT_OF_SERVICE.fullmatch(name) or plain(heading) == "brstatus":
        ticks = _has_blanks(table, heading) and all(map(stated_truth, cells))
        if all(stated_truth(cell) is not None for cell in cells):
            return not ticks or means_out(name)  # where no tick is, it may be out
    elif not is_status(name):
        return False
    known = (IN_SERVICE, OUT_OF_SERVICE, UP)
    return all(any(words.fullmatch(plain(cell)) for words in known) for cell in cells)


def _is_only_value_harmless(table: Table, heading: str, cells: set[str]) -> bool:
    """A column with one value throughout sets no row apart."""
    (cell,) = cells
    if not _has_blanks(table, heading):
        return not OUT_OF_SERVICE.fullmatch(plain(cell))
    return bool(serves(heading, cell)) and not IN_SERVICE.fullmatch(name_of(heading))


def _has_blanks(table: Table, heading: str) -> bool:
    return any(heading not in record.attributes for record in table.records)


def _doubt(table: Table, heading: str, cells: set[str]) -> str:
    unknown = [cell for cell in cells if serves(heading, cell) is None]
    out = sorted(cell for cell in cells if serves(heading, cell) is False)
    if len(cells) == 1 and _has_blanks(table, heading):
        option = f"{heading}{'=' if serves(heading, min(cells)) else '!='}{min(cells)}"
    elif not unknown:
        option = heading
    else:
        option = f"{heading}!={','.join(out)}" if out else f"{heading}={_example(heading, cells)}"
    return (
        f"the column {quoted(heading)}, with {_listed(cells)}, may mark rows as out of service, "
        f"but all are read; to leave some out, give such as {table.flag('status', option)}, "
        f"or else {table.flag('status', 'none')}"
    )


def _example(heading: str, cells: set[str]) -> str:
    return ",".join(sorted(cell for cell in cells if serves(heading, cell))) or "VALUE,..."


def _listed(cells: set[str]) -> str:
    return ", ".join(map(quoted, sorted(cells)[:_MOST_LISTED])) + ", ..." * (
        len(cells) > _MOST_LISTED
    )
