"""What users can say about a file, where its content does not settle it."""

import os
from dataclasses import dataclass

from polyrel._errors import InputError, quoted
from polyrel._io.format_list import FILE_FORMATS, MATRIX_VALUES
from polyrel._problem.values import whole_number


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read_network`, which says what each means."""

    format: str | None = None
    directed: bool = False
    undirected: bool = False
    encoding: str | None = None
    sheet: str | None = None
    skip_lines: int = 0
    no_header: bool = False
    source_column: str | None = None
    target_column: str | None = None
    matrix_values: str | None = None
    p_column: str | None = None
    q_column: str | None = None
    mtbf_column: str | None = None
    mttr_column: str | None = None
    class_column: str | None = None
    p_file: str | os.PathLike[str] | None = None
    percent: bool | None = None
    decimal: str | None = None
    node_table: str | os.PathLike[str] | None = None
    node_sheet: str | None = None
    node_p_column: str | None = None

    def __post_init__(self) -> None:
        choices = {"format": FILE_FORMATS, "matrix_values": MATRIX_VALUES, "decimal": (".", ",")}
        for name, known in choices.items():
            if (value := getattr(self, name)) not in (None, *known):
                raise InputError(f"unknown {name} {quoted(value)}; use {' or '.join(known)}")
        for name, value in vars(self).items():
            if name.endswith(("column", "sheet", "encoding")) and not isinstance(value, str | None):
                raise InputError(f"{name} must be a name, not {quoted(value)}")
        whole_number(self.skip_lines, "skip_lines", most=10**9, least=0)
        for pair in (("source_column", "target_column"), ("mtbf_column", "mttr_column")):
            if len(self._given(pair)) == 1:
                raise InputError(f"{' and '.join(map(flag, pair))} go together")
        for rivals in (
            ("directed", "undirected"),
            ("no_header", "source_column"),
            ("p_column", "q_column", "mtbf_column", "class_column", "p_file"),
        ):
            if len(given := self._given(rivals)) > 1:
                raise InputError(f"choose one of {' and '.join(map(flag, given))}")

    def _given(self, names: tuple[str, ...]) -> list[str]:
        return [name for name in names if getattr(self, name)]


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")
