"""Numbers as tables have them: with decimal commas, and with marks between thousands."""

import re
from collections.abc import Iterable

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._problem.values import exact_value, is_number

_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+(?:e[+-]?\d+)?\s*%?", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{other}\s'\u2019]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def with_point(text: str) -> str:
    """A probability has no thousands, so a comma in one is the decimal mark."""
    return re.sub(r"\s", "", text).replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def is_numeral(text: str) -> bool:
    return is_number(with_point(text))


def numeral_value(numeral: str) -> mpq:
    return exact_value(with_point(numeral)) or mpq(0)  # 1/0 has none


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these numbers show, if they show one and only one."""
    marks: set[str] = set()
    for cell in cells:
        if not _EITHER_WAY.fullmatch(cell):
            readable = [mark for mark in ".," if _normalised(cell, mark) is not None]
            marks.update(readable if len(readable) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


def quantity(cell: object, mark: str | None) -> mpq:
    """A number that is not negative and may be large. `mark` is None if it is in doubt."""
    if isinstance(cell, str):
        if mark is None and _EITHER_WAY.fullmatch(cell):
            raise InputError(
                f"cannot tell whether {quoted(cell)} has thousands or decimals; "
                "give the decimal mark with --decimal"
            )
        readings = (_normalised(cell, each) for each in mark or ".,")
        number = exact_value(next((text for text in readings if text), None))
    else:
        number = exact_value(cell)
    if not isinstance(number, mpq) or number < 0:
        raise InputError(f"{quoted(cell)} is not a number of 0 or more")
    return number


def _normalised(cell: str, mark: str) -> str | None:
    if _GROUPED[mark].fullmatch(cell):
        return re.sub(rf"[^\d{mark}]", "", cell).replace(",", ".")
    text = cell.replace(",", ".")
    return text if ",."[mark == ","] not in cell and is_number(text) else None
