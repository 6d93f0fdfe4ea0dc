"""Walks over one diagram at the odds of many scenarios, each of which has a lane of a vector.

Nothing is subtracted, so `rounding` bounds their errors. Only the nodes that decide something are
visited. Scenarios go in batches of a fixed size, so no sum depends on the number of threads.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polyrel._diagram.obdd import FALSE, HIGH, LOW, Level, Obdd
from polyrel._diagram.walk import at_top, walk_up
from polyrel._evaluation.double_walks import Floats, walk_roundings
from polyrel._evaluation.rounding import Odds
from polyrel._runtime import double_lanes, lanes
from polyrel._runtime.budget import Budget
from polyrel._runtime.compiler import compilable
from polyrel._runtime.double_lanes import Doubles, plus, times, zero_vectors, zeros
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, load, store
from polyrel._runtime.progress import report
from polyrel._runtime.threads import THREADS, even_bounds, run_shares

_ROUNDINGS_PER_LEVEL = 3  # of the odds, the product and the sum
_STEPS_PER_BATCH, _MOST_VECTORS_PER_BATCH = 2_000_000, 64
_BATCHES_PER_THREAD = 4  # between two reports
_BYTES_PER_NODE = 32
_OWN = 2  # the column of a node's own slot, after those of its children


class LevelOdds(NamedTuple):
    """The odds of each level in each scenario."""

    table: Floats  # a row for each scenario
    columns: NDArray[np.int64]  # for each level: its column, or -1
    is_failing: NDArray[np.bool_]  # whether that column has q, and not p
    fixed: Floats  # or else its q and p in every scenario

    @classmethod
    def of(cls, table: Floats, levels: Sequence[tuple[int, bool] | Odds]) -> "LevelOdds":
        varied = [(-1, False) if isinstance(each, Odds) else each for each in levels]
        fixed = [each if isinstance(each, Odds) else (0, 0) for each in levels]
        columns, is_failing = np.array(varied, np.int64).reshape(-1, 2).T.copy()
        return cls(table, columns, is_failing != 0, np.array(fixed, float).reshape(-1, 2))


class Walked(NamedTuple):
    values: Floats
    roundings: int  # the most that any of their terms has been through


def failures(diagram: Obdd, odds: LevelOdds, budget: Budget) -> Walked:
    """For each scenario, the probability that the reduced diagram is false."""
    found, _ = _walk(diagram, odds, np.empty(0), budget)
    return Walked(found, _ROUNDINGS_PER_LEVEL * len(diagram.levels))


def forced_failures(diagram: Obdd, odds: LevelOdds, weights: Floats, budget: Budget) -> Walked:
    """For each level, the weighted sums over all scenarios of the probability of coming to a node
    that decides there, and of then coming to false: by way of its low child, and of its high one.
    """
    _, sums = _walk(diagram, odds, weights, budget)
    return Walked(sums, walk_roundings(diagram) + len(weights) + LANES)


def _walk(diagram: Obdd, odds: LevelOdds, weights: Floats, budget: Budget) -> tuple[Floats, Floats]:
    """With `weights`, it goes down before it goes up."""
    budget.require(diagram.rows * _BYTES_PER_NODE, "its scenarios")
    nodes, starts, root = _deciding(diagram)
    slots = int(nodes[:, _OWN].max(initial=1)) + 1
    vectors = 2 * slots + (len(nodes) if len(weights) else 0)
    budget.require(THREADS * vectors * LANES * 8, "its scenarios")
    count, depth = len(odds.table), len(diagram.levels)
    batch = LANES * max(1, min(_STEPS_PER_BATCH // (len(nodes) + 1), _MOST_VECTORS_PER_BATCH))
    found, total = np.empty(count), np.zeros((depth, 2))
    for first in range(0, count, step := batch * _BATCHES_PER_THREAD * THREADS):
        report("Evaluating scenarios", first, count)
        rows = slice(first, first + step)
        sums = np.zeros((-(-len(found[rows]) // batch), depth, 2))
        bounds = even_bounds(len(sums), min(THREADS, len(sums)))
        shape, given = (nodes, starts, root, slots), (odds.table[rows], *odds[1:], weights[rows])
        run_shares(_walk_batches, bounds, batch, *shape, *given, found[rows], sums)
        for each in sums:
            total += each
    return found, total


def _deciding(diagram: Obdd) -> tuple[NDArray[np.int32], NDArray[np.int64], int]:
    """The nodes from the last level up, where each level starts among them, and the root's slot.

    A node is the slots of its children's values, and of its own. The leaves have the first two. A
    slot is free again once no node above needs it, so that all stay in the cache.
    """
    found = [np.empty((0, 3), np.int32)]

    def slots_of(component: int, level: Level, below: Any) -> Any:
        children = below[level]
        slots = children[:, LOW].copy()
        (deciding,) = (slots != children[:, HIGH]).nonzero()
        is_free = np.ones(len(below) + len(deciding) + 2, bool)
        is_free[below[below < len(is_free)]] = is_free[:2] = False
        slots[deciding] = is_free.nonzero()[0][: len(deciding)]
        found.append(np.column_stack([children[deciding], slots[deciding]]))
        return slots

    top = at_top(walk_up(diagram, np.arange(2, dtype=np.int32), slots_of, "Preparing"))
    return np.concatenate(found), np.cumsum(list(map(len, found))), int(top[diagram.root])


@compilable
def _go_down(
    nodes: NDArray[np.int32],
    starts: NDArray[np.int64],
    odds: Doubles,
    coming: Doubles,
    arrivals: Doubles,
) -> None:
    """Each node's probability of being come to, gathered in its slot of `coming`."""
    depth = len(starts) - 1
    for level in range(depth):
        height = depth - 1 - level
        q, p = load(odds, 2 * level + LOW), load(odds, 2 * level + HIGH)
        for node in range(np.uint64(starts[height]), np.uint64(starts[height + 1])):
            low, high, own = nodes[node, LOW], nodes[node, HIGH], nodes[node, _OWN]
            here = load(coming, own)
            store(arrivals, node, here)
            store(coming, own, zeros())
            store(coming, low, plus(load(coming, low), times(here, q)))
            store(coming, high, plus(load(coming, high), times(here, p)))


@compilable
def _go_up(
    nodes: NDArray[np.int32],
    starts: NDArray[np.int64],
    odds: Doubles,
    values: Doubles,
    arrivals: Doubles,
    totals: Doubles,
) -> None:
    """Each node's probability of false. Any `arrivals` times its children's go to `totals`."""
    depth = len(starts) - 1
    for height in range(depth):
        level = depth - 1 - height
        q, p = load(odds, 2 * level + LOW), load(odds, 2 * level + HIGH)
        down, up = zeros(), zeros()
        for node in range(np.uint64(starts[height]), np.uint64(starts[height + 1])):
            fails, works = load(values, nodes[node, LOW]), load(values, nodes[node, HIGH])
            store(values, nodes[node, _OWN], plus(times(q, fails), times(p, works)))
            if len(arrivals):
                here = load(arrivals, node)
                down, up = plus(down, times(here, fails)), plus(up, times(here, works))
        store(totals, 2 * level + LOW, plus(load(totals, 2 * level + LOW), down))
        store(totals, 2 * level + HIGH, plus(load(totals, 2 * level + HIGH), up))


@kernel(lanes, double_lanes)
def _walk_batches(
    start: int,
    stop: int,
    batch: int,
    nodes: NDArray[np.int32],
    starts: NDArray[np.int64],
    root: int,
    slots: int,
    table: Floats,
    columns: NDArray[np.int64],
    is_failing: NDArray[np.bool_],
    fixed: Floats,
    weights: Floats,
    found: Floats,
    sums: Floats,
) -> None:
    depth, is_forced = len(columns), len(weights) > 0
    odds, totals, values = zero_vectors(2 * depth), zero_vectors(2 * depth), zero_vectors(slots)
    # The arrivals of all the nodes outgrow the cache, so they are only written and read in order.
    coming, arrivals = zero_vectors(slots), zero_vectors(len(nodes) if is_forced else 0)
    for at in range(2 * depth * LANES):
        odds[at] = fixed[at // LANES // 2, at // LANES % 2]
    for lane in range(LANES):
        values[FALSE * LANES + lane] = 1
    for first in range(start * batch, min(stop * batch, len(table)), LANES):
        used = min(LANES, len(table) - first)
        for level in range(depth):
            if columns[level] >= 0:
                own = 2 * level + (LOW if is_failing[level] else HIGH)
                for lane in range(used):
                    given = table[first + lane, columns[level]]
                    odds[own * LANES + lane], odds[(own ^ 1) * LANES + lane] = given, 1 - given
        if is_forced:
            for lane in range(used):
                coming[root * LANES + lane] = weights[first + lane]
            _go_down(nodes, starts, odds, coming, arrivals)
        _go_up(nodes, starts, odds, values, arrivals, totals)
        for lane in range(used):
            found[first + lane] = values[root * LANES + lane]
        if is_forced and ((first + LANES) % batch == 0 or first + LANES >= len(table)):
            for at in range(2 * depth * LANES):
                sums[first // batch, at // LANES // 2, at // LANES % 2] += totals[at]
                totals[at] = 0
