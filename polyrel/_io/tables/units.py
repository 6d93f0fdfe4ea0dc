"""Units of time and of length, as headings and options write them."""

import re
from typing import NamedTuple

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._io.quantities.numerals import quantity
from polyrel._problem.repairs import HOURS_A_YEAR


class Unit(NamedTuple):
    name: str
    size: mpq  # in hours, or in metres


HOUR, YEAR = Unit("hour", mpq(1)), Unit("year", mpq(HOURS_A_YEAR))

_TIMES = {
    spelling: unit
    for unit, spellings in {
        Unit("second", mpq(1, 3600)): "s sec secs second seconds",
        Unit("minute", mpq(1, 60)): "min mins minute minutes",
        HOUR: "h hr hrs hour hours hourly",
        Unit("day", mpq(24)): "d day days daily",
        Unit("week", mpq(168)): "w wk wks week weeks weekly",
        Unit("month", mpq(730)): "mo month months monthly",
        YEAR: "a y yr yrs year years yearly annum annual",
        Unit("billion hours", mpq(10**9)): "fit fits",
    }.items()
    for spelling in spellings.split()
}
_LENGTHS = {
    spelling: unit
    for unit, spellings in {
        Unit("m", mpq(1)): "m metre metres meter meters",
        Unit("km", mpq(1000)): "km kms kilometre kilometres kilometer kilometers",
        Unit("ft", mpq(3048, 10000)): "ft foot feet",
        Unit("mile", mpq(1609344, 1000)): "mi mile miles",
    }.items()
    for spelling in spellings.split()
}
_WORD = re.compile(r"(?:(?<![\d.,^])(1(?:,?000|00|0)+)[\s_-]*)?([^\W\d_]+)")
_FILLERS = {"per", "f", "failure", "failures"}
_AMOUNT = re.compile(r"\s*([\d.,]+(?:[eE][+-]?\d+)?(?:/\d+(?![\d\s]*[^\W\d]))?)(.*)", re.DOTALL)


def time_unit(heading: str) -> Unit | None:
    return _unit(heading, _TIMES)


def length_unit(heading: str) -> Unit | None:
    return _unit(heading, _LENGTHS)


def amount(value: object, name: str, mark: str | None) -> tuple[mpq, str]:
    """The number in an option such as ``0.2 per 100 km per year``, and the words after it."""
    try:
        if not isinstance(value, str) or not (match := _AMOUNT.fullmatch(value)):
            return quantity(value, mark), ""
        rest = re.sub(r"[\s/*.·()-]|" + _WORD.pattern, "", match[2])
        words = {word for _, word in _WORD.findall(match[2].casefold())}
        if rest or words - _FILLERS - _TIMES.keys() - _LENGTHS.keys():
            raise InputError(f"{quoted(match[2].strip())} is not a unit that polyrel knows")
        return quantity(match[1], mark or (None if "," in match[1] else ".")), " " + match[2]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _unit(heading: str, units: dict[str, Unit]) -> Unit | None:
    """The last that is named. A letter that begins a heading, as in ``D (h)``, is no unit."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)
    for match in reversed(list(_WORD.finditer(spaced))):
        word = match[2].casefold()
        is_annum = word != "a" or spaced[: match.start()].rstrip().endswith(("/", "(", "["))
        if word in units and is_annum and (match.start() or len(word) > 1):
            if not match[1]:
                return units[word]
            multiple = mpq(match[1].replace(",", ""))
            return Unit(f"{multiple} {units[word].name}", multiple * units[word].size)
    return None
