"""The column of the times that it takes to isolate a fault."""

from polyrel._io.quantities.vocabulary import HOUR, Kind
from polyrel._io.read_options import Options
from polyrel._io.records import Records, on_line
from polyrel._io.tables.attribute_columns import Table
from polyrel._io.tables.measures import Column


def assign_switching_times(table: Table, options: Options, records: Records, owners: str) -> None:
    """Set ``switching_time``, in hours, in each row that has a value."""
    column = Column(table, options, "switching_column", Kind.TIME)
    mark = options.decimal or table.decimal_mark([column.heading])
    for record in table.records:
        if column.heading in record.attributes:
            with on_line(record.line, column.name):
                number, units = column.read(record.attributes, mark)
            record.attributes["switching_time"] = number * units.scale * (units.time or HOUR).size
    named = "s or ".join(sorted({str(units.time or HOUR) for units in column.stated}))
    records.notes.append(f"{owners}' switching times from {column.name} ({named}s)")
    records.warnings += column.doubts
