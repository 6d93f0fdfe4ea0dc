"""What users can say about a file, where its content does not settle it."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Rational
from typing import Any, TypeAlias

from polyrel._errors import InputError, quoted
from polyrel._io.format_list import FILE_FORMATS, MATRIX_VALUES
from polyrel._io.roles import KINDS, UNUSED
from polyrel._problem.values import whole_number

Amount: TypeAlias = str | float | Decimal | Rational  # as text, it may have a unit

TIMES_UP = ("mtbf_column", "rate_column", "failure_rate")
TIMES_DOWN = ("mttr_column", "repair_time")
_STATED_PROBABILITIES = ("p_column", "q_column", "class_column", "p_file")
_ANY = "HEADING"
_OTHER_WORDS = {"from": "source", "to": "target", "lon": "longitude", "lat": "latitude"}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read_network`, which says what each means."""

    format: str | None = None
    directed: bool = False
    undirected: bool = False
    ignore_terminals: bool = False
    encoding: str | None = None
    sheet: str | None = None
    skip_lines: int = 0
    no_header: bool = False
    source_column: str | None = None
    target_column: str | None = None
    matrix_values: str | None = None
    link_table: Any = None
    status_column: str | None = None
    count_column: str | None = None
    p_column: str | None = None
    q_column: str | None = None
    mtbf_column: str | None = None
    mttr_column: str | None = None
    rate_column: str | None = None
    length_column: str | None = None
    failure_rate: Amount | None = None
    repair_time: Amount | None = None
    switching_column: str | None = None
    class_column: str | None = None
    p_file: str | os.PathLike[str] | None = None
    percent: bool | None = None
    decimal: str | None = None
    node_table: Any = None
    node_sheet: str | None = None
    node_p_column: str | None = None
    demand_column: str | None = None
    customers_column: str | None = None
    columns: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        if self.columns is not None:
            self._take_columns(self.columns)
        choices = {"format": FILE_FORMATS, "matrix_values": MATRIX_VALUES, "decimal": (".", ",")}
        for name, known in choices.items():
            if (value := getattr(self, name)) not in (None, *known):
                raise InputError(f"unknown {name} {quoted(value)}; use {' or '.join(known)}")
        for name, value in vars(self).items():
            if name.endswith("column") and type(value) is int and 0 <= value < 10**9:
                object.__setattr__(self, name, value := str(value))  # a position
            if name.endswith(("column", "sheet", "encoding")) and not isinstance(value, str | None):
                raise InputError(f"{name} must be a name, not {quoted(value)}")
        whole_number(self.skip_lines, "skip_lines", most=10**9, least=0)
        self._require(("source_column",), ("target_column",))
        self._require(("target_column",), ("source_column",))
        if not self._has_more_data:
            self._require(("length_column",), TIMES_UP[1:])
        rivals = [("directed", "undirected"), (*_STATED_PROBABILITIES, *TIMES_UP[:2])]
        if not (self._has_more_data or self.length_column):  # or each may serve some links
            rivals += [(*_STATED_PROBABILITIES, *TIMES_UP), (*_STATED_PROBABILITIES, "mttr_column")]
        for names in rivals:
            if len(given := self.given(*names)) > 1:
                raise InputError(f"choose one of {' and '.join(map(flag, given))}")
        ends = (self.source_column, self.target_column)
        if self.no_header and not all(is_position(end) for end in ends if end):
            raise InputError("with --no-header, give the ends' columns by their positions, from 1")
        if self.source_column and self.source_column == self.target_column:
            raise InputError("--source-column and --target-column are the same")

    def _take_columns(self, columns: object) -> None:
        """A role that has a keyword of its own is kept under that."""
        if not isinstance(columns, Mapping):
            raise InputError(f"columns must map TABLE.ROLE to headings, not {quoted(columns)}")
        kept: dict[str, Any] = {}
        for key, given in columns.items():
            table, role = _table_and_role(key)
            several = role == UNUSED and isinstance(given, list | tuple)
            names = [
                str(each) if type(each) is int else each for each in (given if several else [given])
            ]
            if not all(isinstance(name, str) and name for name in names):
                raise InputError(f"--column {key} needs a heading, not {quoted(given)}")
            if keyword := role != UNUSED and KINDS[table].roles[role].keyword:
                if str(getattr(self, keyword) or names[0]) != names[0]:
                    raise InputError(f"choose one of {flag(keyword)} and --column {key}")
                object.__setattr__(self, keyword, names[0])
            else:
                kept[f"{table}.{role}"] = names if role == UNUSED else names[0]
        object.__setattr__(self, "columns", kept or None)

    def named(self, table: str, role: str) -> str | None:
        """The heading, or the position, that the user has given for a role."""
        keyword = KINDS[table].roles[role].keyword
        name = getattr(self, keyword) if keyword else (self.columns or {}).get(f"{table}.{role}")
        return str(name) if name else None

    def unused(self, table: str) -> list[str]:
        return list((self.columns or {}).get(f"{table}.{UNUSED}", ()))

    def naming(self, names: Mapping[str, str | None]) -> "Options":
        """With these columns too, under ``TABLE.ROLE``."""
        more = {key: name for key, name in names.items() if name}
        for key, name in (self.columns or {}).items():
            if more.setdefault(key, name) != name:
                raise InputError(
                    f"--column {key} is given both {quoted(name)} and {quoted(more[key])}"
                )
        return replace(self, columns=more) if more else self

    @property
    def _has_more_data(self) -> bool:
        """Whether failure data may come from columns that no keyword names."""
        return bool(self.given("link_table") or self.named("links", "piece_rate"))

    def with_both_times(self) -> "Options":
        """Refuse one of the two mean times alone, for a caller that has no way to add the other."""
        if not self._has_more_data:
            self._require(TIMES_UP, TIMES_DOWN)
            self._require(TIMES_DOWN, TIMES_UP)
        return self

    def _require(self, needing: tuple[str, ...], needed: tuple[str, ...]) -> None:
        if (given := self.given(*needing)) and not self.given(*needed):
            raise InputError(f"{flag(given[0])} and {' or '.join(map(flag, needed))} go together")

    @property
    def columns_named(self) -> list[str]:
        """Those of the table of links."""
        names = (self.named("links", role) for role in KINDS["links"].roles)
        return [name for name in names if name]

    def without(self, *names: str) -> "Options":
        return Options(**{name: value for name, value in vars(self).items() if name not in names})

    def given(self, *names: str) -> list[str]:
        values = ((name, getattr(self, name)) for name in names)
        return [name for name, x in values if x is not None and x is not False and not _is_blank(x)]


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and not value


def _table_and_role(key: object) -> tuple[str, str]:
    table, _, role = str(key).replace("-", "_").partition(".")
    if table not in KINDS:
        raise InputError(f"--column {quoted(key)}: the tables are {', '.join(KINDS)}")
    role = _OTHER_WORDS.get(role, role)
    if role not in (roles := [*KINDS[table].roles, UNUSED]):
        raise InputError(f"--column {quoted(key)}: the roles of {table} are {', '.join(roles)}")
    return table, role


def is_position(name: str | None) -> bool:
    """Whether a column's name could be its position, which counts from 1."""
    return bool(re.fullmatch("[1-9][0-9]{0,3}", name or ""))


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def column_flag(table: str, role: str, heading: str | None = None) -> str:
    """The option that gives a column a role, as a user would type it."""
    declared = KINDS[table].roles.get(role)
    if own := declared and (flag(declared.keyword) if declared.keyword else declared.flag):
        return own + f" {heading if heading == 'none' else quoted(heading)}" * bool(heading)
    return f"--column {shlex.quote(f'{table}.{role}={heading or _ANY}')}"
