"""The one walk up a diagram, from the leaves to the root, and the one walk down it."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import TypeVar

from polyrel._diagram.obdd import Level, Obdd
from polyrel._runtime.progress import report

_Values = TypeVar("_Values")

_LEAST_HEIGHT = 50  # stands for what a node costs however short its value is


def walk_up(
    diagram: Obdd,
    leaves: _Values,
    level: Callable[[int, Level, _Values], _Values],
    stage: str | None,
    power: int = 0,
) -> Iterator[_Values]:
    """The `leaves`, and then each level's values, from its component, children and those below.

    `power` is as in `work_upwards`. A walk with no `stage` is too short to report on.
    """
    values, work = leaves, work_upwards(diagram, power) if stage else []
    yield values
    for height, component in enumerate(reversed(diagram.order)):
        values = level(component, diagram.levels[-1 - height], values)
        if stage:
            report(stage, work[height], work[-1])
        yield values


def walk_down(
    diagram: Obdd, top: _Values, level: Callable[[int, Level, _Values, int], _Values]
) -> Iterator[_Values]:
    """The values at the `top`, and then those of each level below it, down to the leaves.

    `level` makes them from a component, its children, the values above, and the rows below.
    """
    values, rows = top, [*map(len, diagram.levels), 2][1:]
    yield values
    for component, children, below in zip(diagram.order, diagram.levels, rows, strict=True):
        values = level(component, children, values, below)
        yield values


def at_top(walk: Iterator[_Values]) -> _Values:
    """The values of a walk's last level. It holds no other for longer than the walk does."""
    return deque(walk, maxlen=1)[0]


def work_upwards(diagram: Obdd, power: int) -> list[int]:
    """The work up to each level, if a node's value grows as this power of its height."""
    levels = enumerate(reversed(diagram.levels), start=_LEAST_HEIGHT)
    return list(accumulate(len(level) * height**power for height, level in levels))
