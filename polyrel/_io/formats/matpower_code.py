"""A case's MATLAB: its matrices, and whether the rest of its code could change them."""

import re
from collections.abc import Iterator, Mapping

from polyrel._errors import quoted
from polyrel._io.formats.scanning import require_words
from polyrel._io.records import Row, line_error

# Of each matrix, the columns that are read: from 0, under MATPOWER's own names.
Columns = Mapping[str, Mapping[str, int]]

_TEXT_OR_COMMENT = re.compile(r"""(?<![\w)\]}.'])'(?:[^']|'')*+'|"[^"]*+"|([%#].*)""")
_MARK = re.compile(r"[\[\]{}();,\n]")
_HARMLESS = re.compile(
    r"function\b.*|define_constants|end(?:function)?|return|\[[\w\s,~]*+\]\s*+=\s*+idx_\w++"
)
_ASSIGNMENT = re.compile(r"(\w++)(?:\.(\w++))?([^=]*+)=(?!=)(.*)", re.DOTALL)
_LAST_INDEX = re.compile(r",\s*+(?:(\w++)|\[([\w\s,]++)\])\s*+\)\s*+$")
_RUNS_CODE = re.compile(r"\b(?:eval\w*|feval|assignin|load|run)\b")
_KEYWORDS = ("for", "parfor", "if", "elseif", "while")


def read_matrices(text: str, columns: Columns, warnings: list[str]) -> dict[str, list[Row]]:
    """Those that are written out. Code that is not known to be harmless gives a warning."""
    start = re.compile(rf"(?:^|;)\s*+(?:(\w++)\.)?({'|'.join(columns)})\s*+=\s*+\[")
    matrices: dict[str, list[Row]] = {}
    holders, code = set(), []
    lines = _code_lines(text)
    for number, line in lines:
        while opening := start.search(line):
            if (name := opening[2]) in matrices:
                raise line_error(number, f"the matrix {name} is given a second time")
            holders.add(opening[1])
            code.append((number, line[: opening.start()]))
            matrices[name], line = _matrix(name, number, line[opening.end() :], lines)
        code.append((number, line))
    for name, rows in matrices.items():
        # Without PMIN, no generator is a load.
        width = 1 + max(place for key, place in columns[name].items() if key != "PMIN")
        for row in rows[:1]:
            require_words(row, width, f"{width} columns or more")
    effects: dict[str, int] = {}
    for number, statement in _statements(code):
        if effect := _effect(statement, holders, columns):
            effects.setdefault(effect, number)
    for effect, number in list(effects.items())[:3]:
        message = f"{effect}, but a case's code is never run; write it out with savecase"
        warnings.append(str(line_error(number, message)))
    return matrices


def _matrix(
    name: str, number: int, line: str, lines: Iterator[tuple[int, str]]
) -> tuple[list[Row], str]:
    """The rows up to the closing bracket, and the rest of that line."""
    rows: list[Row] = []
    while True:
        inside, closed, rest = line.partition("]")
        for cells in filter(None, (part.replace(",", " ").split() for part in inside.split(";"))):
            rows.append(Row(cells, number))
            if len(cells) != len(rows[0].cells):
                message = f"this row has {len(cells)} values, and the first {len(rows[0].cells)}"
                raise line_error(number, message)
        if closed and rest.lstrip()[:1] not in ("", ";", ","):
            raise line_error(number, f"the matrix {name} is computed, and a case is never run")
        if closed:
            return rows, rest
        if (following := next(lines, None)) is None:
            raise line_error(number, f"the matrix {name} is never closed; is the file cut short?")
        number, line = following


def _code_lines(text: str) -> Iterator[tuple[int, str]]:
    """Without comments or the content of strings, and with continued lines joined."""
    depth, begun = 0, []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() == "%{":
            depth += 1
        elif depth:
            depth -= line.strip() == "%}"
        else:
            if any(mark in line for mark in "%#'\""):
                line = _TEXT_OR_COMMENT.sub(lambda match: "" if match[1] else "''", line)
            code, continued, _ = line.partition("...")
            begun.append(code)
            if not continued:
                yield number - len(begun) + 1, " ".join(begun)
                begun = []


def _statements(code: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Each with the line on which it begins."""
    text = "".join(f"{line}\n" for _, line in code)
    depth = start = first = row = 0
    for mark in _MARK.finditer(text):
        depth += (mark[0] in "[{(") - (mark[0] in "]})")
        row += mark[0] == "\n"
        if (depth <= 0 and mark[0] in ";,\n") or mark.end() == len(text):
            if statement := text[start : mark.start()].strip():
                yield code[first][0], statement
            depth, start, first = 0, mark.end(), row


def _effect(statement: str, holders: set[str], columns: Columns) -> str | None:
    """What it may do to what is read; None if that is surely nothing."""
    if _HARMLESS.fullmatch(statement):
        return None
    rescales = "this rescales the demands, so that they may not be in MW"
    unknown = f"{quoted(statement.partition(chr(10))[0])} may change the network"
    match = _ASSIGNMENT.fullmatch(statement)
    if not match or match[1] in _KEYWORDS or _RUNS_CODE.search(match[4]):
        return unknown
    variable, field, index, value = match.groups("")
    if variable in holders and not field:
        return rescales if "scale_load" in value else unknown
    if (name := field if variable in holders else variable) not in columns:
        return None
    last = _LAST_INDEX.search(index[-200:])
    changed = {*re.findall(r"\w+", last[0])} if last else set()
    if (
        not changed
        or value.strip() == "[]"
        or not all(w.isupper() or w.isdecimal() for w in changed)
    ):
        return f"this changes the matrix {name}"
    read = {key for key, place in columns[name].items() if changed & {key, str(place + 1)}}
    if read == {"PD"} and index.replace(" ", "").startswith("(:,"):
        return rescales
    return f"this changes the matrix {name}" if read else None
