"""Which columns of a table hold failure data, as layers."""

from collections.abc import Collection, Iterator

from polyrel._io.failure_data.layers import Cells, Layer
from polyrel._io.failure_data.lengths import Lengths
from polyrel._io.failure_data.probabilities import probability_column, usual_probability
from polyrel._io.failure_data.times import rate_column, time_column, usual_rates
from polyrel._io.tables.measures import Column
from polyrel._io.tables.table import Table, value_in

_OF_PROBABILITIES = ("p", "q", "class")
_OF_TIMES_UP = ("mtbf", "rate", "piece_rate")


def find_usual_columns(table: Table, given: Collection[str] | None = None) -> None:
    """Give roles by the usual headings: to a probability, unless other columns leave it no row.

    With `given`, the data that comes from elsewhere, mean times get their roles too. One of them
    is no use alone, so it needs the other.
    """
    named = [table.columns[role] for role in _OF_TIMES_UP if table.columns.get(role)]
    gaps = (all(value_in(row.attributes, h) is None for h in named) for row in table.records)
    has_room = not named or table.kind.name == "candidates" or any(gaps)
    if has_room and not any(map(table.columns.get, _OF_PROBABILITIES)):
        usual_probability(table)
    if given is None:
        return
    up = named or table.usual("mtbf") or table.usual("rate") or {"mtbf", "rate"} & {*given}
    if up and (table.columns.get("mttr") or table.usual("mttr") or "mttr" in given):
        table.column("mttr")
        if not named:
            table.column("mtbf")
        if not (named and table.columns.get("mtbf")):
            usual_rates(table)
    if "switching_time" in given:
        table.column("switching")


def column_layers(cells: Cells, lengths: Lengths) -> Iterator[Layer]:
    """Of the columns that have their roles; probabilities first."""
    table = cells.table
    for role in filter(table.columns.get, _OF_PROBABILITIES):
        yield probability_column(
            cells, role, role in table.named or table.kind.name == "candidates"
        )
    repairs = time_column(cells, "mttr") if table.columns.get("mttr") else None
    if table.columns.get("mtbf"):
        beside = repairs.measure if repairs and isinstance(repairs.measure, Column) else None
        yield time_column(cells, "mtbf", beside)
    if table.columns.get("rate") or table.columns.get("piece_rate"):
        yield rate_column(cells, lengths)
    if repairs:
        yield repairs
    if table.columns.get("switching"):
        yield time_column(cells, "switching")
