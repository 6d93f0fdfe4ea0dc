"""The recurrence of `subsets` pair by pair, and its last sum, for one vector of lanes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polyrel._referees import montgomery, twins
from polyrel._referees.montgomery import field_of, minus, plus, times
from polyrel._referees.twins import SOURCE, TERMINAL
from polyrel._runtime import lanes
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, Vectors, load, store

Integers = NDArray[np.int64]

NO_ARC, NEVER_FAILS = 0, 1  # the numbers of the bundles that fail with probability 1, and 0


class Shape(NamedTuple):
    """`Twins`, with the bundles numbered. Where the root is listed, it comes last."""

    sizes: Integers
    roles: Integers
    own: Integers
    arcs: Integers  # by head, and then by tail


class Residues(NamedTuple):
    moduli: Vectors
    failures: Vectors  # of each bundle


@compilable
def _is_enough(taken: Integers, sizes: Integers, roles: Integers) -> bool:
    sources = reached = 0
    for each in range(len(sizes)):
        if roles[each] == TERMINAL and taken[each] < sizes[each]:
            return False
        if roles[each] == SOURCE:
            sources, reached = sources + 1, reached + taken[each]
    return reached > 0 or sources == 0


@compilable
def _binomials(rows: int, residues: Residues) -> Vectors:
    """C(a + b, b) at vector a * rows + b."""
    table, field = np.empty(rows * rows * LANES, np.uint32), field_of(residues.moduli)
    for at in range(rows * rows):
        if at < rows or at % rows == 0:
            store(table, at, load(residues.failures, NO_ARC))
        else:
            store(table, at, plus(load(table, at - 1), load(table, at - rows), field))
    return table


@compilable
def _times_power(product: Any, base: Any, exponent: int, field: Any) -> Any:
    for _ in range(exponent):
        product = times(product, base, field)
    return product


@compilable
def _largest(sizes: Integers) -> int:
    largest = 0
    for size in sizes:
        largest = max(largest, size)
    return largest


@compilable
def _first_set(number: int, shape: Shape, residues: Residues) -> tuple[Integers, Vectors]:
    """How many nodes a set takes from each class, and its misses.

    A class's miss is the probability that no arc leads to one of its nodes outside the set. Row k
    of the misses leaves out the arcs from classes before k, so that most rows outlast many sets.
    """
    classes = len(shape.sizes)
    taken, misses = np.zeros(classes, np.int64), np.empty(classes * classes * LANES, np.uint32)
    for at in range(classes * classes):
        store(misses, at, load(residues.failures, shape.arcs[at % classes, classes]))
    stride = _sets_of(shape.sizes)
    for each in range(classes - 1, -1, -1):
        stride //= shape.sizes[each] + 1
        for _ in range(number // stride % (shape.sizes[each] + 1)):
            _take_one(each, taken, misses, shape, residues)
    return taken, misses


@compilable
def _next_set(taken: Integers, misses: Vectors, shape: Shape, residues: Residues) -> None:
    for each in range(len(taken)):
        if taken[each] < shape.sizes[each]:
            _take_one(each, taken, misses, shape, residues)
            return
        taken[each] = 0


@compilable
def _take_one(
    tail: int, taken: Integers, misses: Vectors, shape: Shape, residues: Residues
) -> None:
    """One more node of a class, where the set has none of the classes before it."""
    classes, field = len(taken), field_of(residues.moduli)
    taken[tail] += 1
    for head in range(classes):
        arc = load(residues.failures, shape.arcs[head, tail])
        miss = times(load(misses, tail * classes + head), arc, field)
        for row in range(tail + 1):
            store(misses, row * classes + head, miss)


@compilable
def _sets_of(sizes: Integers) -> int:
    sets = 1
    for size in sizes:
        sets *= size + 1
    return sets


@compilable
def _list_additions(
    classes: tuple[int, int], current: Any, binomials: Any, field: Any, listed: Any
) -> int:
    """Each way to add nodes of some classes to a set, and the probability that it misses them.

    That counts once for each like set within the larger. The first entry is given, and adds none.
    """
    (sizes, taken, misses), (table, rows), (terms, offsets) = current, binomials, listed
    length, stride = 1, _sets_of(sizes[: classes[0]])
    for each in range(classes[0], classes[1]):
        factor = power = load(misses, each)
        without = length
        for more in range(1, sizes[each] - taken[each] + 1):
            if sizes[each] > 1:
                factor = times(power, load(table, taken[each] * rows + more), field)
                power = times(power, load(misses, each), field)
            for old in range(without):
                store(terms, length + old, times(load(terms, old), factor, field))
                offsets[np.uint64(length + old)] = offsets[np.uint64(old)] + more * stride
            length += without
        stride *= sizes[each] + 1
    return length


@kernel(lanes, montgomery)
def take_from_supersets(
    start: int, enough: int, shape: Shape, residues: Residues, reach: Vectors
) -> tuple[int, int]:
    """Finish each set in turn, and take it from every larger one, until `enough` pairs are done.

    A larger one adds some of the earlier classes and some of the later, so two short lists serve.
    Gives the next set, and the number of pairs.
    """
    sizes, field, rows = shape.sizes, field_of(residues.moduli), _largest(shape.sizes) + 1
    binomials, middle = (_binomials(rows, residues), rows), (3 * len(sizes) + 2) // 5
    longest = max(_sets_of(sizes[:middle]), _sets_of(sizes[middle:]))
    early = np.empty(longest * LANES, np.uint32), np.zeros(longest, np.int64)
    late = np.empty(longest * LANES, np.uint32), np.zeros(longest, np.int64)
    store(early[0], 0, load(residues.failures, NO_ARC))
    taken, misses = _first_set(start, shape, residues)
    number, pairs = start, 0
    while pairs < enough and number < len(reach) // LANES:
        own, current = load(reach, number), (sizes, taken, misses)
        store(late[0], 0, own)
        inner = _list_additions((0, middle), current, binomials, field, early)
        for outer in range(_list_additions((middle, len(sizes)), current, binomials, field, late)):
            factor, first = load(late[0], outer), number + late[1][outer]
            pairs += inner
            for entry in range(inner):
                larger = first + early[1][np.uint64(entry)]
                term = times(load(early[0], entry), factor, field)
                store(reach, larger, minus(load(reach, larger), term, field))
        store(reach, number, own)  # which was taken from itself too
        _next_set(taken, misses, shape, residues)
        number += 1
    return number, pairs


@kernel(lanes, montgomery, twins)
def add_up(shape: Shape, residues: Residues, reach: Vectors, result: Vectors) -> None:
    """The probability that the nodes that are reached, and work, fulfil their roles."""
    (sizes, roles, own, _), (moduli, failures) = shape, residues
    field, rows = field_of(moduli), _largest(sizes) + 1
    binomials, one, total = _binomials(rows, residues), load(failures, NO_ARC), lanes.filled(0)
    taken, misses = _first_set(0, shape, residues)
    for number in range(len(reach) // LANES):
        if _is_enough(taken, sizes, roles):
            term = load(reach, number)
            for each in range(len(sizes)):
                outside, left_out = load(misses, each), sizes[each] - taken[each]
                if own[each] != NEVER_FAILS:
                    down = load(failures, own[each])
                    up = minus(one, down, field)
                    outside = plus(down, times(up, outside, field), field)
                    term = _times_power(term, up, taken[each], field)
                term = _times_power(term, outside, left_out, field)
                if left_out and taken[each]:
                    term = times(term, load(binomials, taken[each] * rows + left_out), field)
            total = plus(total, term, field)
        _next_set(taken, misses, shape, residues)
    store(result, 0, times(total, minus(one, load(failures, own[-1]), field), field))
