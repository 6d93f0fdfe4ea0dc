"""Exact values, formulas and enclosures in a table: their ranks, and their cells."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple, TypeVar

import click
from gmpy2 import mpq

from polyrel._cli.reports.output import Finding, shortened, table, under_headings
from polyrel._cli.terminal import tell
from polyrel._enclosures.enclosure import Enclosure
from polyrel._enclosures.figures import is_formula
from polyrel._errors import TooLargeError
from polyrel._polynomial.display import write_figure, write_value
from polyrel._runtime.alternatives import offering
from polyrel._studies.csv_output import write_csv

_Key = TypeVar("_Key", bound=Hashable)

_LONGEST_IN_A_LINE = 120
_LONGEST_IN_A_CELL = 60


class Row(NamedTuple):
    """What a row is about, and its figures by name. `identity` is for JSON alone."""

    about: Mapping[str, object]
    figures: Mapping[str, Any]
    digits: int
    identity: Mapping[str, object] = {}

    def text(self, longest: int | None) -> dict[str, object]:
        """For a person. A formula of more than `longest` characters is shortened."""

        def written(figure: Any) -> str:
            if longest and is_formula(figure) and figure != math.inf:
                return shortened(_whole(figure), longest)
            return self._decimal(figure, brief=bool(longest)) or _whole(figure)

        return {**self.about, **{name: written(figure) for name, figure in self.figures.items()}}

    @property
    def fields(self) -> dict[str, object]:
        """For JSON."""
        found = {**self.about, **self.identity}
        for name, figure in self.figures.items():
            if isinstance(figure, Enclosure):
                found[f"{name}_bounds"] = figure._as_json()
            else:
                found |= {name: _whole(figure), f"{name}_decimal": self._decimal(figure)}
        return found

    @property
    def columns(self) -> dict[str, object]:
        """For CSV. The exact values, which may be very long, come last."""
        short, exact = dict(self.about), {}
        formulas = any(map(is_formula, self.figures.values()))
        for name, figure in self.figures.items():
            if isinstance(figure, Enclosure):
                short |= {f"{name}_{end}": text for end, text in figure._as_json().items()}
            else:
                short |= {} if formulas else {f"{name}_decimal": self._decimal(figure)}
                exact[name] = _whole(figure)
        return short | exact

    def under_headings(self, headings: Mapping[str, tuple[str, str]], brief: bool) -> list[str]:
        """A line for each cell, given its heading and its unit."""
        texts = self.text(_LONGEST_IN_A_LINE if brief else None)
        cells = ((*headings[name], text) for name, text in texts.items())
        return under_headings([Finding("", None, head, [f"{x}{unit}"]) for head, unit, x in cells])

    def _decimal(self, figure: Any, brief: bool = False) -> str | None:
        if figure == math.inf:
            return "inf"
        return write_figure(figure, self.digits, brief) if isinstance(figure, mpq) else None


def _whole(figure: Any) -> str:
    if isinstance(figure, Enclosure):
        return str(figure)
    return "inf" if figure == math.inf else write_value(figure)


def as_table(rows: Iterable[Row], brief: bool) -> list[str]:
    cells = [row.text(_LONGEST_IN_A_CELL if brief else None) for row in rows]
    return table(list(cells[0]), (list(row.values()) for row in cells)) if cells else []


def print_csv(rows: Iterable[Row]) -> None:
    if cells := [row.columns for row in rows]:
        click.echo(write_csv(list(cells[0]), (list(row.values()) for row in cells)), nl=False)


def ranked(scores: Mapping[_Key, Any]) -> Iterator[tuple[int | None, _Key]]:
    """The largest first. Those that are equal, or linked by overlapping bounds, share a rank.

    Formulas have no order, and so no rank.
    """
    if any(map(is_formula, scores.values())):
        yield from ((None, key) for key in scores)
        return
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
def or_else_bounds(may_go_on: bool) -> Iterator[None]:
    """If the exact work inside the block is refused, say so and go on after the block."""
    with offering("") if may_go_on else nullcontext():
        try:
            yield
        except TooLargeError as error:
            if not may_go_on:
                raise
            tell(f"There is no exact answer, since {str(error).partition('. ')[0].rstrip('.')}.")
            tell("Going on to proved digits, as --certified does at once.")
            click.get_current_context().params["certified"] = True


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
