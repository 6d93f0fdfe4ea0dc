"""How many links each row stands for: none if it is out of service, or several side by side."""

import re
from collections import Counter

from polyrel._errors import InputError, counted, quoted
from polyrel._io.limits import MOST_EDGES, require_at_most
from polyrel._io.quantities.numerals import is_numeral, numeral_value
from polyrel._io.read_options import Options
from polyrel._io.records import Records, line_error
from polyrel._io.roles import LINKS
from polyrel._io.tables import service
from polyrel._io.tables.headings import bare, is_id, matching
from polyrel._io.tables.table import IN_DOUBT, Table, value_in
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


def table_of_links(records: Records, options: Options, name: str) -> Table:
    """The attributes of the links, under the header that the records have."""
    table = Table(
        kind=LINKS,
        options=options,
        name=name,
        records=[*records.edges, *records.open_edges],
        header=records.header,
        point_is_decimal=records.point_is_decimal,
        length_unit=records.length_unit,
        remarks=records.remarks,
        notes=records.notes,
        warnings=records.warnings,
    )
    table.uses |= {end: ("source", "target")[n % 2] for n, end in enumerate(records.ends)}
    table.uses |= {h: "read by its format" for h in table.unused() if h in records.understood}
    if heading := table.columns.get("id"):
        for edge in table.records:
            edge.attributes.update(
                {"id": edge.attributes[heading]} if heading in edge.attributes else {}
            )
    elif len(rivals := matching("id", table.headings)) > 1:
        table.warnings.append(table.contest("id", rivals))
    table.use_as_names(filter(is_id, table.unused()), "id")
    return table


def leave_out_of_service(records: Records, table: Table) -> None:
    table.records = records.edges
    if table.dismissed("status"):
        return
    named = "status" in table.named
    marked = service.marked_by(table) if named else service.marked(table, _unexplained(table))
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


def repeat_parallel(records: Records, table: Table) -> None:
    table.records = records.edges
    if not (heading := table.columns.get("count") or _usual_count(records, table)):
        return
    counts = []
    for edge in records.edges:
        if (count := _count(cell := value_in(edge.attributes, heading))) is None:
            raise line_error(edge.line, f"a count of links is a whole number, not {quoted(cell)}")
        counts.append(count)
    require_at_most(sum(counts), MOST_EDGES, "edges")
    Budget().require(sum(counts) * _BYTES_PER_COPY, "its parallel links")
    rows = records.edges
    records.leave_out({place for place, count in enumerate(counts) if not count})
    records.edges = [edge for edge, count in zip(rows, counts, strict=True) for _ in range(count)]
    records.notes.append(f"parallel links counted by {quoted(heading)}")


def _unexplained(table: Table) -> list[str]:
    # A graph's attributes are annotations of every kind, so only the plainest names count.
    return [each for each in table.unused() if table.header or each[1:].islower()]


def _count(value: object) -> int | None:
    """An empty cell is 1."""
    cell = "1" if value is None else str(value)
    number = numeral_value(cell) if is_numeral(cell) and "%" not in cell else -1
    return int(number) if number >= 0 and number.denominator == 1 else None


def _usual_count(records: Records, table: Table) -> str | None:
    """Rows that repeat their ends may have been counted already, and 0 or 1 may be no or yes."""
    varied = [
        heading
        for heading in _unexplained(table)
        if _PARALLEL.fullmatch(name := bare(heading)) or _PERHAPS_PARALLEL.fullmatch(name)
        if any(_count(cell) != 1 for cell in set(table.cells(heading)))
    ]
    if not varied or table.dismissed("count"):
        table.uses |= dict.fromkeys(varied, "unused")
        return None
    heading = min(varied, key=lambda each: not _PARALLEL.fullmatch(bare(each)))
    counts = [_count(value_in(edge.attributes, heading)) for edge in records.edges]
    ends = [records.ends_of(edge) for edge in records.edges]
    rows = Counter(ends)
    repeated = any(count != 1 and rows[pair] > 1 for count, pair in zip(counts, ends, strict=True))
    rivals = [each for each in varied if _PARALLEL.fullmatch(bare(each))]
    if rivals == [heading] and all(counts) and not repeated:
        return table.use("count", heading)
    if any(is_numeral(cell) or cell.lower() == "double" for cell in table.cells(heading)):
        table.uses[heading] = IN_DOUBT
        records.warnings.append(count_doubt(heading))
    return None


def count_doubt(heading: str) -> str:
    return (
        f"the column {quoted(heading)} may count parallel circuits, but each row is one link; "
        f"give --count-column {quoted(heading)}, or else --count-column none"
    )
