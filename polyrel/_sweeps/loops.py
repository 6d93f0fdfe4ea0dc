"""The loops over one level. They run as they are on lists, and compiled on words.

A weight is a probability in fixed point, and every product is rounded down. So each sum here is
a lower bound on the probability that it stands for, whatever the order of its terms.
"""

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import HIGH, LOW, Level
from polyrel._sweeps.naturals import Naturals, get, length, put, times

Indices = NDArray[np.int64]


def spread(level: Level, above: Naturals, factors: Naturals, bits: int, below: Naturals) -> None:
    """Divide each state's weight between its children."""
    fails, works = get(factors, LOW), get(factors, HIGH)
    for row in range(len(level)):
        low, high, weight = level[row, LOW], level[row, HIGH], get(above, row)
        if low == high:
            put(below, low, get(below, low) + weight)
        else:
            put(below, low, get(below, low) + times(weight, fails, bits))
            put(below, high, get(below, high) + times(weight, works, bits))


def measure(weights: Naturals, lengths: NDArray[np.int32]) -> None:
    for row in range(len(weights)):
        lengths[row] = length(get(weights, row))


def gather(level: Level, below: Naturals, factors: Naturals, bits: int, above: Naturals) -> None:
    """Each state's probability of coming to a leaf, from those of its children."""
    fails, works = get(factors, LOW), get(factors, HIGH)
    for row in range(len(level)):
        low, high = get(below, level[row, LOW]), get(below, level[row, HIGH])
        put(above, row, low if low == high else times(low, fails, bits) + times(high, works, bits))


def weigh_decisions(
    level: Level,
    weights: Naturals,
    failing: Naturals,
    working: Naturals,
    bits: int,
    totals: Naturals,
) -> None:
    """Add to ``totals[0]`` the probability that the level's component decides the outcome, and to
    ``totals[1]`` that it does not. ``totals[2]`` holds 1.

    The last entries of `failing` and `working` are those of the dropped states.
    """
    decisive, idle, one = get(totals, 0), get(totals, 1), get(totals, 2)
    dropped = len(failing) - 1
    for row in range(len(level)):
        low, high, weight = level[row, LOW], level[row, HIGH], get(weights, row)
        if low == high and low != dropped:
            idle += weight
            continue
        # What works without the component works with it, so these two events are disjoint.
        idle += times(weight, get(working, low), bits) + times(weight, get(failing, high), bits)
        unsure = one - get(working, high)
        if get(failing, low) > unsure:
            decisive += times(weight, get(failing, low) - unsure, bits)
    put(totals, 0, decisive)
    put(totals, 1, idle)


def spread_forced(
    level: Level, above: Naturals, share: Naturals, bits: int, down: Naturals, up: Naturals
) -> None:
    """Add a share of each state's weight to its low child in `down`, and its high one in `up`."""
    for row in range(len(level)):
        part = times(get(above, row), get(share, 0), bits)
        put(down, level[row, LOW], get(down, level[row, LOW]) + part)
        put(up, level[row, HIGH], get(up, level[row, HIGH]) + part)


def gather_forced(
    level: Level, below: Naturals, share: Naturals, bits: int, down: Naturals, up: Naturals
) -> None:
    """Add to each state a share of its low child's value in `down`, and its high one's in `up`."""
    for row in range(len(level)):
        put(down, row, get(down, row) + times(get(below, level[row, LOW]), get(share, 0), bits))
        put(up, row, get(up, row) + times(get(below, level[row, HIGH]), get(share, 0), bits))


def weigh_low_children(
    level: Level, weights: Naturals, below: Naturals, bits: int, total: Naturals
) -> None:
    """Add to ``total[0]`` each state's weight times the value of its low child."""
    found = get(total, 0)
    for row in range(len(level)):
        found += times(get(weights, row), get(below, level[row, LOW]), bits)
    put(total, 0, found)


def add_counts(
    level: Level,
    side: int,
    first_terms: Indices,
    moves: Indices,
    above: Naturals,
    above_at: Indices,
    below: Naturals,
    below_at: Indices,
) -> None:
    """Add each state's series to that of one child, with its term t going to term ``moves[t]``.

    Term t of a state is at its place in `above_at` or `below_at`, plus t. Nothing is added to
    `CUT`, or to a child that was dropped.
    """
    for row in range(len(level)):
        child = level[row, side]
        for term in range(first_terms[row], len(moves) if 0 < child < len(below_at) else 0):
            place = below_at[child] + moves[term]
            put(below, place, get(below, place) + get(above, above_at[row] + term))
