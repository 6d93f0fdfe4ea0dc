"""Many walks over one diagram in doubles, each at other odds. They need no compiled kernel.

Nothing is subtracted, so `rounding` bounds their errors, unless a product underflows.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level, Obdd
from polyrel._diagram.walk import walk_down, walk_up
from polyrel._evaluation.rounding import Odds

Floats: TypeAlias = NDArray[np.float64]


def by_depth(levels: Sequence[NDArray[Any]], root: int) -> Obdd:
    """A diagram whose components are its depths, with columns that NumPy indexes by at no cost."""
    columns: Any = tuple(np.asfortranarray(level, np.intp) for level in levels)
    return Obdd(tuple(range(len(levels))), columns, root)


def walk_roundings(diagram: Obdd) -> int:
    """The most that any term goes through, in a walk down, a walk up and a sum over one level."""
    return 3 * diagram.rows + 4 * len(diagram.levels)


def arrivals(diagram: Obdd, odds: Sequence[Odds]) -> Iterator[Floats]:
    """From the top: the probability of coming to each node of a level, and last to each leaf."""

    def spread(component: int, children: Level, above: Floats, rows: int) -> Floats:
        q, p = odds[component]
        below = np.bincount(children[:, LOW], above * q, rows)
        if p:
            below += np.bincount(children[:, HIGH], above * p, rows)
        return cast(Floats, below)

    top = np.array([diagram.root == FALSE, diagram.root != FALSE], float)
    return walk_down(diagram, top[: len(diagram.levels[0]) if diagram.levels else 2], spread)


def failures(diagram: Obdd, odds: Sequence[Odds]) -> Iterator[Floats]:
    """From the leaves: each node's probability of coming to false."""
    leaves = np.array([1.0, 0.0])
    return walk_up(diagram, leaves, lambda c, level, below: weighed(level, below, odds[c]), None)


def weighed(children: Level, below: Floats, odds: Odds) -> Floats:
    """Each node's value: the mean of its children's, at these odds."""
    values = below.take(children[:, LOW])
    if odds.p:
        values *= odds.q
        values += below.take(children[:, HIGH]) * odds.p
    return values
