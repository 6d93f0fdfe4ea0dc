"""The attributes of edges, or of nodes, seen as columns."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.amounts import NUMERAL
from polyrel._io.quantities.numerals import decimal_mark
from polyrel._io.records import Attributes, EdgeRecord, NodeRecord, Records, line_error
from polyrel._io.tables.headings import matching, position

_MOST_LISTED = 20


class Table(NamedTuple):
    records: Sequence[EdgeRecord] | Sequence[NodeRecord]
    header: Sequence[str]  # empty if there is none, and usual headings then mean nothing
    point_is_decimal: bool
    length_unit: str = ""  # where the format fixes it
    remarks: str = ""

    @classmethod
    def of_links(cls, records: Records) -> "Table":
        own = records.point_is_decimal, records.length_unit, records.remarks
        return cls(records.edges, records.header, *own)

    @property
    def headings(self) -> list[str]:
        """Those of the columns with values."""
        return list(dict.fromkeys(key for record in self.records for key in record.attributes))

    def has(self, name: str) -> bool:
        return len(self._matching(name)) == 1

    def _matching(self, name: str) -> list[str]:
        if not matching(name, self.header) and (place := position(name, self.header)) is not None:
            return [heading for heading in self.headings if heading == self.header[place]]
        return matching(name, self.headings)

    def find(self, name: str) -> str:
        """The heading that a user means by a name, or by a position."""
        if len(found := self._matching(name)) == 1:
            return found[0]
        known = ", ".join(map(quoted, (found or self.headings)[:_MOST_LISTED])) or "none"
        fault = "several columns match" if found else "there is no column"
        raise InputError(f"{fault} {quoted(name)}; the columns with values are {known}")

    def cells(self, heading: str) -> list[str]:
        return [
            str(each.attributes[heading]) for each in self.records if heading in each.attributes
        ]

    def decimal_mark(self, headings: Iterable[str]) -> str | None:
        """That of some columns of large numbers; None if it is in doubt."""
        values = (each.attributes.get(heading) for heading in headings for each in self.records)
        firsts = (NUMERAL.match(value) for value in values if isinstance(value, str))
        cells = [match[0] for match in firsts if match]
        plain = self.point_is_decimal and not any("," in cell for cell in cells)
        return decimal_mark(cells) or ("." if plain else None)

    def derive(self, headings: list[str], compute: Callable[[Attributes], Attributes]) -> None:
        """Set ``p``, and whatever comes with it, in each row that has any of these cells."""
        for record in self.records:
            cells = {heading: record.attributes.get(heading) for heading in headings}
            record.attributes.pop("p", None)
            if not cells or any(cell is not None for cell in cells.values()):
                try:
                    filled = {key: "" if cell is None else cell for key, cell in cells.items()}
                    record.attributes.update(compute(record.attributes | filled))
                except InputError as error:
                    columns = " and ".join(map(quoted, headings))
                    raise line_error(record.line, f"{columns}: {error}") from None
