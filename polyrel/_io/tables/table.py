"""A table, and the account of its columns: which has which role, and which has none."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.amounts import NUMERAL
from polyrel._io.quantities.numerals import decimal_mark
from polyrel._io.read_options import Options, column_flag, is_position
from polyrel._io.records import Attributes, Record
from polyrel._io.roles import UNUSED, TableKind
from polyrel._io.tables.headings import fits, matching, plain, position

IN_DOUBT = "unused, with a warning"  # of a column about which something has been said already
OVERRULED = ", overruled"

_MOST_LISTED = 20
_EMPTY = {"", "-", "--", "\u2013", "\u2014", "?", "n/a", "na", "n.a.", "nan", "null", "<na>"}
_WITH_A_UNIT = re.compile(r"(.+?)\s*(\([^()]*\)|\[[^\[\]]*\])")
_WITH_VALUES = re.compile(r"(.+?)\s*(!?=.*)")


@dataclass(kw_only=True, eq=False)
class Table:
    """The rows of a table, or the attributes of a graph's nodes or edges seen as one.

    The columns that the options name get their roles at once. Any other gets its role when
    `column` is first asked for it.
    """

    kind: TableKind
    options: Options
    records: Sequence[Record]
    name: str = ""  # of its file
    header: Sequence[str] = ()  # empty if there is none, and usual headings then mean nothing
    point_is_decimal: bool = True
    length_unit: str = ""  # of a length whose heading has none
    remarks: str = ""  # the title and comments above the header
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        filled = dict.fromkeys(chain.from_iterable(each.attributes for each in self.records))
        order = (each for each in self.header if each in filled)
        self.headings: list[str] = [*dict.fromkeys([*order, *filled])]  # of columns with values
        self.columns: dict[str, str | None] = {}  # by role
        self.named: dict[str, str] = {}  # by role, the flag that named its column
        self.said: dict[str, str] = {}  # by role, the unit or the values that followed that name
        self.uses: dict[str, str] = {}  # by heading, in words
        self.units: dict[str, str] = {}  # by heading, in words
        for role in self.kind.roles:
            if name := self.options.named(self.kind.name, role):
                self.take_named(role, name, column_flag(self.kind.name, role))
        self.borrow(role for role in self.kind.borrowed if not self.kind.roles[role].is_key)
        for name in self.options.unused(self.kind.name):
            self.uses.setdefault(self.find(name), UNUSED)

    def take_named(self, role: str, name: str, flag: str) -> None:
        """If the table has that column. It is for the caller to refuse a name that none has."""
        if name == "none" and not self.has(name):
            self.columns[role], self.named[role] = None, flag
            return
        for heading, said in readings(name):
            if self.has(heading):
                self.use(role, self.find(heading))
                self.named[role], self.said[role] = flag, said
                return

    def borrow(self, roles: Iterable[str]) -> None:
        """Take the names that were given for the links. A position is one in their own table."""
        for role in roles:
            name = self.options.named("links", role)
            if name and role not in self.columns and not is_position(readings(name)[-1][0]):
                self.take_named(role, name, column_flag("links", role))

    def use(self, role: str, heading: str) -> str:
        self.columns[role] = heading
        self.uses[heading] = f"{self.uses[heading]}, {role}" if heading in self.uses else role
        return heading

    def usual(self, role: str) -> list[str]:
        """The columns that have no role yet, and whose headings mean this one."""
        declared = self.kind.roles[role]
        free = (
            h for h in self.header if h not in self.uses and (declared.is_key or h in self.headings)
        )
        return [heading for heading in free if fits(declared, heading)]

    def column(self, role: str, suits: Callable[[str], object] = bool) -> str | None:
        """The heading of the column that was named, or else of the one usual column that suits."""
        if role not in self.columns and (rivals := list(filter(suits, self.usual(role)))):
            if len(rivals) > 1:
                raise InputError(self.contest(role, rivals))
            self.use(role, rivals[0])
        return self.columns.get(role)

    def contest(self, role: str, rivals: Sequence[str]) -> str:
        meaning = self.kind.roles[role].meaning or role
        return (
            f"the columns {' and '.join(map(quoted, rivals))} could each be the {meaning}; "
            f"choose with {self.flag(role)}"
        )

    def overrule(self, heading: str) -> None:
        """Note that something else has been taken in place of every value of a column."""
        self.uses[heading] += OVERRULED

    def use_as_names(self, headings: Iterable[str], use: str = "name") -> None:
        """Those of these columns whose values all differ, as names and ids do."""
        for heading in headings:
            if len(cells := self.cells(heading)) == len(set(cells)):
                self.uses[heading] = use

    def flag(self, role: str, heading: str | None = None) -> str:
        """The option that gives a column this role."""
        return column_flag(self.kind.name, role, heading)

    def dismissed(self, role: str) -> bool:
        """Whether the user has said that no column has this role."""
        return role in self.named and self.columns[role] is None

    def unused(self) -> list[str]:
        return [heading for heading in self.headings if heading not in self.uses]

    def has(self, name: str) -> bool:
        return len(self._matching(name)) == 1

    def find(self, name: str) -> str:
        """The heading that a user means by a name, or by a position."""
        if len(found := self._matching(name)) == 1:
            return found[0]
        raise no_such_column(name, found, self.headings)

    def _matching(self, name: str) -> list[str]:
        if not matching(name, self.header) and (place := position(name, self.header)) is not None:
            return [heading for heading in self.headings if heading == self.header[place]]
        return matching(name, self.headings)

    def place(self, row: Record) -> str:
        """Where a row is, for a message that is about another file."""
        return f"{'line ' * isinstance(row.line, int)}{row.line} of {self.name}"

    def cells(self, heading: str) -> list[str]:
        return [
            str(each.attributes[heading]) for each in self.records if heading in each.attributes
        ]

    def decimal_mark(self, heading: str) -> str | None:
        """That of a column of large numbers, or else of all that have roles; None if in doubt."""
        if self.options.decimal:
            return self.options.decimal
        numbers = [self.columns[role] for role in self.columns if not self.kind.roles[role].is_key]
        for headings in ([heading], numbers):
            values = (each.attributes.get(key or "") for key in headings for each in self.records)
            firsts = map(NUMERAL.search, {value for value in values if isinstance(value, str)})
            cells = [match[0] for match in firsts if match]
            if mark := decimal_mark(cells):
                return mark
        return "." if self.point_is_decimal and not any("," in cell for cell in cells) else None


def value_in(cells: Attributes, heading: str | None) -> Any:
    """None for an empty cell, or for one such as ``n/a``."""
    cell = cells.get(heading or "")
    return None if isinstance(cell, str) and cell.lower() in _EMPTY else cell


def readings(name: str) -> list[tuple[str, str]]:
    """A column's name may be followed by a unit in brackets, or by values: ``state=open``."""
    matches = (pattern.fullmatch(name) for pattern in (_WITH_VALUES, _WITH_A_UNIT))
    return [(name, ""), *((match[1], match[2]) for match in matches if match)]


def require_named(tables: Sequence[Table], roles: Iterable[str] | None = None) -> None:
    """Refuse a name for the first table's kind that is in none of these tables."""
    first = tables[0]
    for role in first.kind.roles if roles is None else roles:
        name = first.options.named(first.kind.name, role)
        if name and not any(role in table.named for table in tables):
            known = [heading for table in tables for heading in table.headings]
            raise no_such_column(name, matching(name, known), known)


def no_such_column(name: str, found: Sequence[str], known: Sequence[str]) -> InputError:
    listed = ", ".join(map(quoted, (found or known)[:_MOST_LISTED])) or "none"
    fault = "several columns match" if found else "there is no column"
    return InputError(f"{fault} {quoted(name)}; the columns with values are {listed}")


def is_generic(heading: str) -> bool:
    """Whether a heading says that its column names or numbers things, but not which things."""
    return plain(heading) in ("id", "no", "number", "index", "idx", "name", "label")
