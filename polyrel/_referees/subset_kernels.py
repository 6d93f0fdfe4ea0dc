"""The recurrence of `subsets` pair by pair, and its last sum, for one block of lanes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polyrel._referees import montgomery, twins
from polyrel._referees.montgomery import field_of, minus, plus, times
from polyrel._referees.twins import SOURCE, TERMINAL
from polyrel._runtime import lanes
from polyrel._runtime.compiler import compilable
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, Blocks, load, store

Integers = NDArray[np.int64]

NO_ARC = 0  # the number of the empty bundle, which fails with probability 1


class Shape(NamedTuple):
    """`Twins`, with the bundles numbered. Where the root is listed, it comes last."""

    sizes: Integers
    roles: Integers
    own: Integers
    arcs: Integers  # by head, and then by tail


class Residues(NamedTuple):
    moduli: Blocks
    failures: Blocks  # of each bundle


@compilable
def _miss(head: int, taken: Integers, arcs: Integers, failures: Blocks, field: Any) -> Any:
    """The probability that no arc leads from the set to one node outside it."""
    miss = load(failures, arcs[head, len(taken)])
    for tail in range(len(taken)):
        for _ in range(0 if arcs[head, tail] == NO_ARC else taken[tail]):
            miss = times(miss, load(failures, arcs[head, tail]), field)
    return miss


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
def _binomials(rows: int, moduli: Blocks, failures: Blocks) -> Blocks:
    """C(a + b, b) at block a * rows + b."""
    table, field = np.empty(rows * rows * LANES, np.uint32), field_of(moduli)
    for at in range(rows * rows):
        if at < rows or at % rows == 0:
            store(table, at, load(failures, NO_ARC))
        else:
            store(table, at, plus(load(table, at - 1), load(table, at - rows), field))
    return table


@compilable
def _largest(sizes: Integers) -> int:
    largest = 0
    for size in sizes:
        largest = max(largest, size)
    return largest


@compilable
def _digits(number: int, sizes: Integers) -> Integers:
    digits = np.empty(len(sizes), np.int64)
    for each in range(len(sizes)):
        number, digits[each] = divmod(number, sizes[each] + 1)
    return digits


@compilable
def _count_on(digits: Integers, sizes: Integers) -> None:
    for each in range(len(sizes)):
        if digits[each] < sizes[each]:
            digits[each] += 1
            return
        digits[each] = 0


@kernel(lanes, montgomery)
def take_from_supersets(
    start: int,
    stop: int,
    shape: Shape,
    residues: Residues,
    reach: Blocks,
    terms: Blocks,
    indices: Integers,
) -> None:
    """Each of these sets in turn is finished, and is taken from every larger one."""
    (sizes, _, _, arcs), (moduli, failures) = shape, residues
    field, rows = field_of(moduli), _largest(sizes) + 1
    binomials, taken = _binomials(rows, moduli, failures), _digits(start, sizes)
    for number in range(start, stop):
        store(terms, 0, load(reach, number))
        indices[0], length, stride = number, 1, 1
        for each in range(len(sizes)):
            if taken[each] < sizes[each]:
                miss = _miss(each, taken, arcs, failures, field)
                power, without = miss, length
                for more in range(1, sizes[each] - taken[each] + 1):
                    factor = times(power, load(binomials, taken[each] * rows + more), field)
                    for old in range(without):
                        term = times(load(terms, old), factor, field)
                        index = indices[np.uint64(old)] + more * stride
                        store(reach, index, minus(load(reach, index), term, field))
                        store(terms, length + old, term)
                        indices[np.uint64(length + old)] = index
                    power, length = times(power, miss, field), length + without
            stride *= sizes[each] + 1
        _count_on(taken, sizes)


@kernel(lanes, montgomery, twins)
def add_up(shape: Shape, residues: Residues, reach: Blocks, result: Blocks) -> None:
    """The probability that the nodes that are reached, and work, fulfil their roles."""
    (sizes, roles, own, arcs), (moduli, failures) = shape, residues
    field, rows = field_of(moduli), _largest(sizes) + 1
    binomials, taken = _binomials(rows, moduli, failures), _digits(0, sizes)
    one, total = load(failures, NO_ARC), lanes.filled(0)
    for number in range(len(reach) // LANES):
        if _is_enough(taken, sizes, roles):
            term = load(reach, number)
            for each in range(len(sizes)):
                down, left_out = load(failures, own[each]), sizes[each] - taken[each]
                up = minus(one, down, field)
                for _ in range(taken[each]):
                    term = times(term, up, field)
                if left_out:
                    miss = _miss(each, taken, arcs, failures, field)
                    outside = plus(down, times(up, miss, field), field)
                    term = times(term, load(binomials, taken[each] * rows + left_out), field)
                    for _ in range(left_out):
                        term = times(term, outside, field)
            total = plus(total, term, field)
        _count_on(taken, sizes)
    store(result, 0, times(total, minus(one, load(failures, own[-1]), field), field))
