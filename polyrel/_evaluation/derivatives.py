"""The reliability and all its partial derivatives, in one walk up the diagram and one down.

The walk up finds each node's probability of success, and the walk down that of coming to it. A
component's derivative is the sum, over its level, of the second times what its working adds to the
first.
"""

import numpy as np

from polyrel._diagram.obdd import FALSE, HIGH, LOW, Obdd
from polyrel._evaluation.algebras import Algebra, Element, Elements
from polyrel._evaluation.integers import objects
from polyrel._evaluation.traversal import work_upwards
from polyrel._runtime.budget import Budget
from polyrel._runtime.progress import report

_WORKING_LEVELS = 8
_PURPOSE = "its derivatives"


def gradient(diagram: Obdd, algebra: Algebra, budget: Budget) -> tuple[Element, list[Element]]:
    """The probability of the function, and its derivative by each component's probability."""
    zero = algebra.one * 0
    derivatives = [algebra.unscaled(zero)] * len(diagram.order)
    if diagram.root == FALSE:
        return algebra.unscaled(zero), derivatives
    work = work_upwards(diagram, power=1)
    total, gains = _walk_up(diagram, algebra, budget, work)
    arrivals = objects([zero, algebra.one])
    for depth, (component, level) in enumerate(zip(diagram.order, diagram.levels, strict=True)):
        budget.require(_WORKING_LEVELS * algebra.weigh(arrivals, depth), _PURPOSE)
        gain = gains.pop()
        algebra.admit_products(arrivals, gain)
        derivatives[component] = algebra.unscaled(np.dot(arrivals, gain), skipped=component)
        below = objects([zero]).repeat(len(gains[-1]) if gains else 2)
        for side, weight in zip((LOW, HIGH), algebra.weights(component), strict=True):
            alive = np.flatnonzero(
                level[:, side]
            )  # the probability of coming to false is of no use
            np.add.at(below, level[alive, side], arrivals[alive] * objects([weight]))
        arrivals = below
        report("Differentiating", 2 * work[-1] - work[-1 - depth], 2 * work[-1])
    return algebra.unscaled(total), derivatives


def _walk_up(
    diagram: Obdd, algebra: Algebra, budget: Budget, work: list[int]
) -> tuple[Element, list[Elements]]:
    """The root's value, and for each level from the bottom, the high child's less the low's."""
    values = objects([algebra.one * 0, algebra.one])
    gains: list[Elements] = []
    for component, level in zip(reversed(diagram.order), reversed(diagram.levels), strict=True):
        size = algebra.weigh(values, len(gains)) * len(level) // len(values)
        budget.require(_WORKING_LEVELS * size, _PURPOSE)
        budget.held += size
        fails, works = (objects([weight]) for weight in algebra.weights(component))
        low = values[level[:, LOW]]
        gains.append(values[level[:, HIGH]] - low)
        values = low * (fails + works) + gains[-1] * works
        report("Differentiating", work[len(gains) - 1], 2 * work[-1])
    return values[diagram.root], gains
