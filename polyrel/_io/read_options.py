"""What users can say about a file, where its content does not settle it."""

import os
import re
from dataclasses import dataclass
from decimal import Decimal
from numbers import Rational
from typing import TypeAlias

from polyrel._errors import InputError, quoted
from polyrel._io.format_list import FILE_FORMATS, MATRIX_VALUES
from polyrel._problem.values import whole_number

Amount: TypeAlias = str | float | Decimal | Rational  # as text, it may have a unit

TIMES_UP = ("mtbf_column", "rate_column", "failure_rate")
TIMES_DOWN = ("mttr_column", "repair_time")
_STATED_PROBABILITIES = ("p_column", "q_column", "class_column", "p_file")
_OF_NODES = ("node_p_column", "demand_column", "customers_column")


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
    link_table: str | os.PathLike[str] | None = None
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
    node_table: str | os.PathLike[str] | None = None
    node_sheet: str | None = None
    node_p_column: str | None = None
    demand_column: str | None = None
    customers_column: str | None = None

    def __post_init__(self) -> None:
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
        self._require(("length_column",), TIMES_UP[1:])
        for rivals in (
            ("directed", "undirected"),
            (*_STATED_PROBABILITIES, *TIMES_UP),
            (*_STATED_PROBABILITIES, *TIMES_DOWN),
        ):
            if len(given := self.given(*rivals)) > 1:
                raise InputError(f"choose one of {' and '.join(map(flag, given))}")
        ends = (self.source_column, self.target_column)
        if self.no_header and not all(is_position(end) for end in ends if end):
            raise InputError("with --no-header, give the ends' columns by their positions, from 1")
        if self.source_column and self.source_column == self.target_column:
            raise InputError("--source-column and --target-column are the same")

    def with_both_times(self) -> "Options":
        """Refuse one of the two mean times alone, for a caller that has no way to add the other."""
        self._require(TIMES_UP, TIMES_DOWN)
        self._require(TIMES_DOWN, TIMES_UP)
        return self

    def _require(self, needing: tuple[str, ...], needed: tuple[str, ...]) -> None:
        if (given := self.given(*needing)) and not self.given(*needed):
            raise InputError(f"{flag(given[0])} and {' or '.join(map(flag, needed))} go together")

    @property
    def columns_named(self) -> list[str]:
        """Those of the table of links."""
        keywords = [key for key in vars(self) if key.endswith("column") and key not in _OF_NODES]
        return [getattr(self, keyword) for keyword in self.given(*keywords)]

    def without(self, *names: str) -> "Options":
        return Options(**{name: value for name, value in vars(self).items() if name not in names})

    def given(self, *names: str) -> list[str]:
        values = ((name, getattr(self, name)) for name in names)
        return [name for name, value in values if value not in (None, "") and value is not False]


def is_position(name: str | None) -> bool:
    """Whether a column's name could be its position, which counts from 1."""
    return bool(re.fullmatch("[1-9][0-9]{0,3}", name or ""))


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")
