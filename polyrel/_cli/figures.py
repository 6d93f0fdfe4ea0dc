"""Exact values, formulas and enclosures in a table: their ranks, and their cells."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from polyrel._cli.terminal import tell
from polyrel._errors import TooLargeError
from polyrel._polynomial.display import write_decimal, write_value
from polyrel._polynomial.enclosure import Enclosure

_Key = TypeVar("_Key", bound=Hashable)


class Cells(NamedTuple):
    """One figure for a person, as fields of JSON, and as columns of CSV."""

    text: str
    fields: dict[str, object]
    columns: dict[str, str]


def cells(name: str, figure: Any, digits: int) -> Cells:
    if isinstance(figure, Enclosure):
        ends = figure._as_json()
        columns = {f"{name}_{end}": text for end, text in ends.items()}
        return Cells(str(figure), {f"{name}_bounds": ends}, columns)
    exact = "inf" if figure == math.inf else write_value(figure)
    if not isinstance(figure, mpq | float):
        return Cells(
            exact,
            {name: exact, f"{name}_decimal": "inf" if exact == "inf" else None},
            {name: exact},
        )
    decimal = write_decimal(figure, digits) if isinstance(figure, mpq) else exact
    return Cells(
        decimal,
        {name: exact, f"{name}_decimal": decimal},
        {f"{name}_decimal": decimal, name: exact},
    )


def ranked(scores: Mapping[_Key, Any]) -> Iterator[tuple[int, _Key]]:
    """The largest first. Those that are equal, or linked by overlapping bounds, share a rank."""
    ends = {
        key: (x.low, x.high) if isinstance(x, Enclosure) else (x, x) for key, x in scores.items()
    }
    groups: list[list[_Key]] = []
    floor = None
    for key in sorted(ends, key=lambda key: ends[key][1], reverse=True):
        low, high = ends[key]
        if floor is None or high < floor:
            groups.append([])
            floor = low
        groups[-1].append(key)
        floor = min(floor, low)
    places = {key: place for place, key in enumerate(scores)}
    rank = 1
    for group in groups:
        yield from ((rank, key) for key in sorted(group, key=places.__getitem__))
        rank += len(group)


@contextmanager
def showing_best_bounds(show: Callable[[Any], None]) -> Iterator[None]:
    """If the work inside the block is refused, show what it has proved before the refusal."""
    try:
        yield
    except TooLargeError as error:
        if error.bounds is not None:
            tell("These bounds are proved, but have fewer digits than were asked for:")
            show(error.bounds)
        raise
