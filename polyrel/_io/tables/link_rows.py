"""How many links each row stands for: none if it is out of service, or several side by side."""

import re
from collections import Counter

from polyrel._errors import InputError, counted, quoted
from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.read_options import Options
from polyrel._io.records import Records, line_error
from polyrel._io.tables import service
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.headings import bare
from polyrel._runtime.budget import Budget

_NUMBER_OF = "(?:n|no|nr|num|number|anzahl|nb|nombre)(?:of|de)?"
_THINGS = "(?:circuits|ckts|lines|links|cables|pipes|systems|systeme|stromkreise|ternes|circuitos)"
_PARALLEL = re.compile(
    f"(?:{_NUMBER_OF})?(?:parallel[se]?{_THINGS}?|{_THINGS}inparallel)(?:count)?|multiplicity"
)
# In a telephone network, circuits are what a link carries.
_PERHAPS_PARALLEL = re.compile(
    f"(?:{_NUMBER_OF})?{_THINGS}|(?:circuit|line|link|cable)?count|quantity|qty|anzahl|npar|nlnum"
)
_BYTES_PER_COPY = 400


def leave_out_of_service(records: Records, options: Options) -> None:
    table = Table.of_links(records)
    if _is_none(options.status_column, table):
        return
    if options.status_column:
        marked = service.marked_by(table, options.status_column)
    else:
        marked = service.marked(table, _unexplained(records, table, options))
    records.warnings += marked.doubts
    if marked.out:
        columns = " and ".join(map(quoted, marked.headings))
        if len(marked.out) == len(records.edges):
            raise InputError(
                f"every link is out of service by {columns}; to keep them, give "
                "--status-column none"
            )
        records.leave_out(marked.out)
        records.notes.append(
            f"left out as out of service, by {columns}: {counted(len(marked.out), 'link')}"
        )


def repeat_parallel(records: Records, options: Options) -> None:
    table = Table.of_links(records)
    if _is_none(options.count_column, table):
        return
    named = options.count_column and table.find(options.count_column)
    if not (heading := named or _usual_count(records, table, options)):
        return
    counts = []
    for edge in records.edges:
        if (count := _count(cell := str(edge.attributes.get(heading, 1)))) is None:
            raise line_error(edge.line, f"a count of links is a whole number, not {quoted(cell)}")
        counts.append(count)
    require_at_most(sum(counts), MOST_EDGES, "edges")
    Budget().require(sum(counts) * _BYTES_PER_COPY, "its parallel links")
    rows = records.edges
    records.leave_out({place for place, count in enumerate(counts) if not count})
    records.edges = [
        edge._replace(attributes=dict(edge.attributes))
        for edge, count in zip(rows, counts, strict=True)
        for _ in range(count)
    ]
    records.notes.append(f"parallel links counted by {quoted(heading)}")


def _is_none(option: str | None, table: Table) -> bool:
    return option == "none" and not table.has(option)


def _unexplained(records: Records, table: Table, options: Options) -> list[str]:
    """The columns to which neither the format nor an option gives a meaning."""
    named = {table.find(name) for name in options.columns_named if table.has(name)}
    headings = [each for each in table.headings if each not in {*named, *records.understood}]
    # A graph's attributes are annotations of every kind, so only the plainest names count.
    return headings if records.header else [each for each in headings if each[1:].islower()]


def _count(cell: str) -> int | None:
    number = numeral_value(cell) if is_numeral(cell) and "%" not in cell else -1
    return int(number) if number >= 0 and number.denominator == 1 else None


def _usual_count(records: Records, table: Table, options: Options) -> str | None:
    """Rows that repeat their ends may have been counted already, and 0 or 1 may be no or yes."""
    varied = [
        heading
        for heading in _unexplained(records, table, options)
        if _PARALLEL.fullmatch(name := bare(heading)) or _PERHAPS_PARALLEL.fullmatch(name)
        if any(_count(cell) != 1 for cell in table.cells(heading))
    ]
    if not varied:
        return None
    heading = min(varied, key=lambda each: not _PARALLEL.fullmatch(bare(each)))
    counts = [_count(str(edge.attributes.get(heading, 1))) for edge in records.edges]
    ends = [records.ends_of(edge) for edge in records.edges]
    rows = Counter(ends)
    repeated = any(count != 1 and rows[pair] > 1 for count, pair in zip(counts, ends, strict=True))
    if _PARALLEL.fullmatch(bare(heading)) and all(counts) and not repeated:
        return heading
    if any(is_numeral(cell) or cell.lower() == "double" for cell in table.cells(heading)):
        records.warnings.append(count_doubt(heading))
    return None


def count_doubt(heading: str) -> str:
    return (
        f"the column {quoted(heading)} may count parallel circuits, but each row is one link; "
        f"give --count-column {quoted(heading)}, or else --count-column none"
    )
