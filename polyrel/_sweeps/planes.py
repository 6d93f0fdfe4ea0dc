"""The weights of a level's states, modulo primes. A plane has a vector of eight for each state."""

import numpy as np
from gmpy2 import mpq

from polyrel._diagram.obdd import HIGH, LOW, Level
from polyrel._runtime import lanes
from polyrel._runtime.jit import kernel
from polyrel._runtime.lanes import LANES, VECTOR_BYTES, Vectors, load, store
from polyrel._runtime.threads import even_bounds, run_shares, share_count

_ROWS_AHEAD = 12


class Planes:
    """At first there are two states: `CUT`, and the root, which weighs 1."""

    def __init__(self, primes: list[int]) -> None:
        self.primes, self._rows = primes, 2
        root = np.arange(2, dtype=np.uint32).repeat(LANES)
        self._planes = [root] * -(-len(primes) // LANES)

    @property
    def nbytes(self) -> int:
        return len(self._planes) * self._rows * VECTOR_BYTES

    def growth(self, children: int) -> int:
        """The most bytes that `carry` adds. Only a plane that is being moved is on both levels."""
        moving = self._shares() * min(self._rows, children)
        return (len(self._planes) * max(0, children - self._rows) + moving) * VECTOR_BYTES

    def drop_last(self) -> bool:
        """Give up a plane and its primes, unless it is the only one."""
        if len(self._planes) == 1:
            return False
        self._planes.pop()
        self.primes = self.primes[: LANES * len(self._planes)]
        return True

    def carry(self, level: Level, children: int, p: mpq) -> None:
        """Move down a level whose children are numbered in order of first appearance."""
        primes = self.primes + self.primes[:1] * (-len(self.primes) % LANES)
        weights = {LOW: p.denominator - p.numerator, HIGH: p.numerator}
        moduli = np.array(primes, np.uint32)
        factors = np.array([[weights[arc] % m for m in primes] for arc in (LOW, HIGH)], np.uint32)
        constants = np.vstack([moduli, factors, lanes.shoup_quotients(factors, moduli)])

        def move(start: int, stop: int) -> None:
            for plane in range(start, stop):
                own = constants[:, plane * LANES : (plane + 1) * LANES].ravel()
                below = lanes.empty_vectors(children + 1)
                _push(level, own, self._planes[plane], below)
                self._planes[plane] = below

        run_shares(move, even_bounds(len(self._planes), self._shares()))
        self._rows = children

    def successes(self) -> list[int]:
        """For each prime, the weight of all states but `CUT`."""
        rows = np.hstack([plane.reshape(-1, LANES)[1 : self._rows] for plane in self._planes])
        totals = rows.sum(axis=0, dtype=np.int64).tolist()
        return [total % prime for total, prime in zip(totals, self.primes, strict=False)]

    def _shares(self) -> int:
        return min(len(self._planes), share_count(self._rows * len(self._planes)))


@kernel(lanes)
def _push(level: Level, constants: Vectors, above: Vectors, below: Vectors) -> None:
    """The next child to appear is cleared just ahead of time, so `below` has a vector to spare."""
    primes, unseen = load(constants, 0), 0
    for row in range(len(level)):
        coming = np.uint64(min(row + _ROWS_AHEAD, len(level) - 1))
        for arc in range(2):
            lanes.prefetch(below, level[coming, arc])
            child = level[row, arc]
            store(below, unseen, lanes.filled(0))
            unseen += child == unseen
            factors, quotients = load(constants, 1 + arc), load(constants, 3 + arc)
            weight = lanes.times_modulo(load(above, row), factors, quotients, primes)
            store(below, child, lanes.add_modulo(load(below, child), weight, primes))
