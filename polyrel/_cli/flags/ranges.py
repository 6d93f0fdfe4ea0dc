"""The values that ``--vary`` gives to parameters."""

from gmpy2 import mpq

from polyrel._errors import InputError, quoted
from polyrel._problem.values import exact_value
from polyrel._studies.study import MOST_POINTS


def read_ranges(words: tuple[str, ...]) -> dict[object, list[mpq]]:
    """From ``NAME=A,B,C`` and ``NAME=FROM:TO:STEP``.

    >>> read_ranges(("n=1:2:1,10",))
    {'n': [mpq(1,1), mpq(2,1), mpq(10,1)]}
    """
    ranges: dict[object, list[mpq]] = {}
    for word in words:
        name, _, written = word.partition("=")
        for item in written.split(","):
            ranges.setdefault(name, []).extend(_values(item, word))
    return ranges


def _values(item: str, word: str) -> list[mpq]:
    numbers = [number for part in item.split(":") if isinstance(number := exact_value(part), mpq)]
    if len(numbers) != item.count(":") + 1 or len(numbers) not in (1, 3):
        raise InputError(f"--vary takes NAME=A,B,C or NAME=FROM:TO:STEP, not {quoted(word)}")
    if len(numbers) == 1:
        return numbers
    first, last, step = numbers
    if not (step and 0 <= (last - first) / step < MOST_POINTS):
        raise InputError(f"{quoted(word)} must have from 1 to {MOST_POINTS:,} values")
    return [first + index * step for index in range((last - first) // step + 1)]
