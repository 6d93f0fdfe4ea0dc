"""R and 1 - R in floating point, with bounds that are proved.

Each is summed on its own, from its own leaf. So nothing is ever subtracted, and relative errors
only add up: a level costs three roundings, of the weight, the product and the sum.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import arb
from gmpy2 import mpq

from polyrel._diagram.obdd import FALSE, Level, Obdd
from polyrel._enclosures.enclosure import Certified, bits_for, enclose
from polyrel._enclosures.precision import working_precision
from polyrel._evaluation import integers
from polyrel._evaluation.integers import Integers
from polyrel._evaluation.traversal import Ring, evaluate_factors
from polyrel._polynomial.bases import to_flint
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import worth_compiling

_ROUNDINGS_PER_LEVEL = 3
_DOUBLE_BITS = 53
_SECONDS_PER_BALL_NODE = 1e-6
_SECONDS_PER_BALL_LEVEL = 2e-5
_PURPOSE = "its value"


def certified_reliability(
    diagram: Obdd, probabilities: Sequence[mpq], digits: int, budget: Budget
) -> Certified:
    roundings = _ROUNDINGS_PER_LEVEL * len(diagram.order)
    # Half of the width that is allowed is left for writing the ends as decimals.
    doubles_suffice = 4 * roundings * 10**digits <= 2**_DOUBLE_BITS
    seconds = diagram.rows * _SECONDS_PER_BALL_NODE + len(diagram.order) * _SECONDS_PER_BALL_LEVEL
    bits = bits_for(digits, 4 * roundings)
    widest = max(map(len, diagram.levels), default=0)
    with working_precision(bits):
        found = None
        if doubles_suffice and worth_compiling(seconds):
            from polyrel._evaluation.doubles import Doubles, UnderflowError

            budget.require(widest * Doubles.BYTES_PER_NODE, _PURPOSE)
            with suppress(UnderflowError):  # balls have exponents of any size
                found = _both(diagram, Doubles(probabilities, _ROUNDINGS_PER_LEVEL))
        if found is None:
            budget.require(4 * widest * (2 * integers.OBJECT_BYTES + bits // 8), _PURPOSE)
            found = _both(diagram, _Balls(probabilities))
        return Certified(*(enclose(ball, digits) for ball in found))


def _both(diagram: Obdd, ring: Ring[Any, tuple[arb, arb]]) -> tuple[arb, arb]:
    if diagram.root == FALSE:
        return arb(0), arb(1)
    works, fails = arb(1), arb(0)
    for factor_works, factor_fails in evaluate_factors(diagram, ring, "Evaluating"):
        works, fails = works * factor_works, fails + works * factor_fails
    return works, fails


class _Balls:
    """FLINT's ball arithmetic, which keeps its own bounds."""

    def __init__(self, probabilities: Sequence[mpq]) -> None:
        self._probabilities = probabilities

    def leaves(self) -> list[Integers]:
        return [integers.objects([arb(0), arb(1)]), integers.objects([arb(1), arb(0)])]

    def level(self, component: int, children: Level, below: list[Integers]) -> list[Integers]:
        exact = to_flint(self._probabilities[component])
        q, p = integers.objects([arb(1 - exact)]), integers.objects([arb(exact)])
        return [integers.combine(children, each, lambda lo, hi: lo * q + hi * p) for each in below]

    def result(self, top: list[Integers]) -> tuple[arb, arb]:
        return top[0][1], top[1][1]
