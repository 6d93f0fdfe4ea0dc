"""Counting, before any sweep, in how many ways the causes that are open can be down.

States that differ in that stay apart until they are decided, so the patterns that survive are a
floor under a level's width. A few random paths show how many causes can be down at once. The count
steers a refusal, and has no effect on any answer.
"""

import math
import random
from statistics import median_low

from polyrel._criteria.rules import CONNECTED, CUT
from polyrel._sweeps.gates import Decision, Scheduled

_FEW_CAUSES = 8  # their patterns are not worth counting
_PATHS = 16
_CHANCES_OF_FAILING = (0.5, 0.3, 0.15, 0.07)  # a weaker network lets only the gentler paths through


def open_patterns(scheduled: Scheduled, few: int = _FEW_CAUSES) -> dict[int, float]:
    """After each level, by its component: about the base-2 logarithm of their number.

    There is none if only `few` causes are ever open together.
    """
    found: dict[int, float] = {}
    if scheduled.most_open_causes <= few:
        return found
    draw = random.Random(0).random
    bundles = {chance: [scheduled.root] * _PATHS for chance in _CHANCES_OF_FAILING}
    for component, decisions in zip(scheduled.components, scheduled.levels(), strict=True):
        for decision in decisions:
            for chance, paths in bundles.items():
                children = (_child(state, decision, draw() < chance) for state in paths)
                paths[:] = [state for state in children if state not in (CUT, CONNECTED)]
        if gate := decisions[-1].gate:
            still_open = gate.in_use ^ gate.leaving
            found[component] = max(_doublings(paths, still_open) for paths in bundles.values())
    return found


def _child(state: int, decision: Decision, fails: bool) -> int:
    """A cause may fail. A link works, unless that would settle the question."""
    low, high = decision.children(state)
    return low if high == CONNECTED or (fails and decision.gate is None) else high


def _doublings(paths: list[int], bits: int) -> float:
    """Of the patterns with no more causes down than these paths have, a like share survives."""
    if not paths:
        return 0
    down = median_low((state & bits).bit_count() for state in paths)
    count = sum(math.comb(bits.bit_count(), fewer) for fewer in range(down + 1))
    return max(0, math.log2(count) + math.log2(len(paths) / _PATHS))
