"""A number and its unit, as a cell or a flag has them."""

import re
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import quantity
from polyrel._io.quantities.tokens import POWER_OF_TEN, plain_signs
from polyrel._io.quantities.units import Units, value_units
from polyrel._io.quantities.vocabulary import HOUR, UNITS, Kind

NUMERAL = re.compile(
    r"(?:\d{1,3}(?:[ '\u2019]\d{3})+(?!\d)|[.,]?\d)"
    r"(?:[.,]?\d)*+\.?(?:[eE][+-]?\d+)?"
)

_AMOUNT = re.compile(
    rf"\+?(?:{POWER_OF_TEN}|(?P<numeral>{NUMERAL.pattern})(?:\s*[x*·]\s*{POWER_OF_TEN})?)"
    r"(?P<rest>.*)",
    re.DOTALL,
)
_DENOMINATOR = re.compile(r"\s*/\s*(0*[1-9]\d{0,999})(?![.,]?\d)")
_TERM = re.compile(rf"({NUMERAL.pattern})\s*([^\W\d_]+)(?:\(s\))?\.?(?:,\s|\s+and\s)?\s*")
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?")


class Measured(NamedTuple):
    number: mpq
    units: Units = Units()


def hours(text: object, flag: str, mark: str | None = None) -> mpq:
    """The time that a flag gives, which is in hours unless it has a unit.

    >>> hours("1h 10min", "--mttr"), hours("2 years", "--mtbf"), hours("12", "--mttr")
    (mpq(7,6), mpq(17520,1), mpq(12,1))
    """
    number, units = flag_amount(text, Kind.TIME, flag, mark)
    return number * units.scale * (units.time or HOUR).size


def flag_amount(value: object, kind: Kind, flag: str, mark: str | None = None) -> Measured:
    """In a flag, a point is the decimal mark unless `mark` says otherwise."""
    try:
        has_comma = isinstance(value, str) and re.match(r"[\d\s.]*,\d", value)
        return amount(value, kind, mark or (None if has_comma else "."))
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def amount(value: object, kind: Kind, mark: str | None, in_hours: bool = False) -> Measured:
    """`mark` is the decimal one, if it is known. Only `in_hours` is 1:30 an hour and a half."""
    text = plain_signs(value).strip() if isinstance(value, str) else ""
    if not (match := _AMOUNT.fullmatch(text)):
        return Measured(quantity(value, mark))
    rest = match["rest"]
    if rest and kind is Kind.TIME:
        total = _clock(text, in_hours) if ":" in rest else _sum_of_terms(text, mark)
        if total is not None:
            return Measured(total, Units(HOUR))
    number = quantity(match["numeral"], mark) if match["numeral"] else mpq(1)
    number *= mpq(10) ** int(match[1] or match[3] or 0)
    fraction = _DENOMINATOR.match(rest)
    if fraction and (kind is not Kind.RATE or fraction.end() == len(rest)):
        number, rest = number / mpq(fraction[1]), rest[fraction.end() :]
    if rest.lstrip().startswith("-") or re.match(r"\s*[.*·]", rest):
        raise InputError(f"{quoted(value)} is not one number with a unit")
    return Measured(number, value_units(rest, kind))


def _clock(text: str, in_hours: bool) -> mpq | None:
    """As a spreadsheet writes a duration."""
    if not (match := _CLOCK.fullmatch(text)):
        return None
    if not (match[4] or in_hours):
        raise InputError(f"{quoted(text)} could be hours or minutes; write one like 1h 30min")
    days, whole, minutes, seconds = (quantity(part, ".") for part in match.groups("0"))
    return 24 * days + whole + minutes / 60 + seconds / 3600


def _sum_of_terms(text: str, mark: str | None) -> mpq | None:
    """As in ``1h 10min``, from the largest unit down."""
    terms, place = [], 0
    while term := _TERM.match(text, place):
        terms.append((term[1], term[2].lower()))
        place = term.end()
    names = [name for _, name in terms]
    names[1:] = ["min" if (UNITS.get(a), b) == (HOUR, "m") else b for a, b in pairwise(names)]
    units = [UNITS[name] for name in names if name in UNITS and UNITS[name].kind is Kind.TIME]
    if place < len(text) or len(units) < max(2, len(terms)):
        return None
    if any(larger.size <= smaller.size for larger, smaller in pairwise(units)):
        return None
    return sum(quantity(n, mark) * unit.size for (n, _), unit in zip(terms, units, strict=True))
