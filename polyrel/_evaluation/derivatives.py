"""The reliability and all its partial derivatives, in one walk up the diagram and one down.

The walk up finds each node's probability of success, and the walk down that of coming to it. A
component's derivative is the sum, over its level, of the second times what its working adds to the
first.
"""

import numpy as np

from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level, Obdd
from polyrel._diagram.walk import at_top, walk_down, walk_up, work_upwards
from polyrel._evaluation.algebras import Algebra, Element, Elements
from polyrel._evaluation.integers import objects
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import part_of, report

_WORKING_LEVELS = 8
_PURPOSE = "its derivatives"


def gradient(diagram: Obdd, algebra: Algebra, budget: Budget) -> tuple[Element, list[Element]]:
    """The probability of the function, and its derivative by each component's probability."""
    zero = algebra.one * 0
    derivatives = [algebra.unscaled(zero)] * len(diagram.order)
    if diagram.root == FALSE:
        return algebra.unscaled(zero), derivatives
    work = work_upwards(diagram, power=1)
    with part_of(0, 1, 2):
        total, gains = _gains(diagram, algebra, budget)

    def spread(component: int, level: Level, arrivals: Elements, rows: int) -> Elements:
        below = objects([zero]).repeat(rows)
        for side, weight in zip((LOW, HIGH), algebra.weights(component), strict=True):
            alive = np.flatnonzero(level[:, side])  # what comes to false is of no use
            np.add.at(below, level[alive, side], arrivals[alive] * objects([weight]))
        return below

    walk = walk_down(diagram, objects([zero, algebra.one]), spread)
    for depth, (component, arrivals) in enumerate(zip(diagram.order, walk, strict=False)):
        budget.require(_WORKING_LEVELS * algebra.weigh(arrivals, depth), _PURPOSE)
        gain = gains.pop()
        algebra.admit_products(arrivals, gain)
        derivatives[component] = algebra.unscaled(np.dot(arrivals, gain), skipped=component)
        report("Differentiating", 2 * work[-1] - work[-1 - depth], 2 * work[-1])
    return algebra.unscaled(total), derivatives


def _gains(diagram: Obdd, algebra: Algebra, budget: Budget) -> tuple[Element, list[Elements]]:
    """The root's value, and for each level from the bottom, the high child's less the low's."""
    gains: list[Elements] = []

    def level(component: int, children: Level, below: Elements) -> Elements:
        size = algebra.weigh(below, len(gains)) * len(children) // len(below)
        budget.require(_WORKING_LEVELS * size, _PURPOSE)
        budget.held += size
        fails, works = (objects([weight]) for weight in algebra.weights(component))
        low = below[children[:, LOW]]
        gains.append(below[children[:, HIGH]] - low)
        values: Elements = low * (fails + works) + gains[-1] * works
        return values

    leaves = objects([algebra.one * 0, algebra.one])
    return at_top(walk_up(diagram, leaves, level, "Differentiating", power=1))[diagram.root], gains
