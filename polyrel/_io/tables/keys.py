"""Which column says what each row is about, where several could."""

from collections.abc import Callable, Sequence

from polyrel._errors import InputError, quoted
from polyrel._io.tables.headings import plain
from polyrel._io.tables.lookalikes import first_is_serial
from polyrel._io.tables.table import Table, is_generic

UNHEADED = "(no heading)"  # of a first column, as pandas writes its index


def key_column(
    table: Table, role: str, find: Callable[[str, str], object], also: Sequence[str] = ()
) -> str | None:
    """The column that names the most things, and whose heading says best what they are.

    `find` takes a heading and a cell, and returns the thing that it names, if any. The headings
    under `also` count as usual ones.
    """
    if role in table.columns:
        return table.columns[role]
    free = table.unused()
    rivals = [*dict.fromkeys([*table.usual(role), *(h for h in (*also, UNHEADED) if h in free)])]
    if rivals == [UNHEADED] and counts_rows(table, UNHEADED):
        rivals += [heading for heading in free if heading != UNHEADED]
    if len(rivals) < 2:
        return table.use(role, rivals[0]) if rivals else None
    rows = [record.attributes for record in table.records]
    things = {h: [find(h, str(row.get(h, ""))) for row in rows] for h in rivals}
    counts = {heading: sum(each is not None for each in things[heading]) for heading in rivals}
    usual = {*table.usual(role), *also}

    def merit(heading: str) -> tuple[int, ...]:
        telling = heading in usual and not is_generic(heading)
        known = heading in usual or heading == UNHEADED
        serial = counts_rows(table, heading)
        return known, 2 * counts[heading] >= len(rows), telling, counts[heading], not serial

    best = max(rivals, key=merit)
    for other in rivals:
        if counts[other] == len(rows) and things[other] != things[best]:
            if plain(other) == plain(best):
                raise InputError(table.contest(role, [best, other]))
            if merit(best)[2] and not merit(other)[2] and counts_rows(table, other):
                table.notes.append(f"{quoted(other)} is taken to count the rows")
            else:
                table.warnings.append(f"{table.contest(role, [best, other])} (the first is taken)")
    return table.use(role, best)


def counts_rows(table: Table, heading: str) -> bool:
    cells = table.cells(heading)
    return "".join(cells[:1]).isdecimal() and first_is_serial([[cell] for cell in cells])
