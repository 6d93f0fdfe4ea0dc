"""Running the kernels of `subsets`: eight lanes to a vector, and a vector to each core."""

from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from gmpy2 import mpq

from polyrel._referees import convolution, subset_kernels
from polyrel._referees.subset_kernels import NEVER_FAILS, NO_ARC, Residues, Shape
from polyrel._referees.twins import PERFECT, Bundle, Twins
from polyrel._runtime.budget import Budget
from polyrel._runtime.lanes import LANES, VECTOR_BYTES, Vectors, empty_vectors
from polyrel._runtime.progress import report
from polyrel._runtime.threads import run_shares, share_count

Lane = tuple[int, Sequence[mpq]]  # a prime, and the probability that each kind fails

_RADIX = 2**32  # the kernels hold each residue times this, after Montgomery
_PAIRS_AT_ONCE = 2**25  # between steps, progress is shown and Ctrl-C is seen


def reliabilities(twins: Twins, lanes: Sequence[Lane], ranked: bool, budget: Budget) -> list[int]:
    """The reliability in each lane; by convolution if `ranked`, and if that can be done."""
    if not lanes:
        return []
    if ranked and _can_divide(twins, lanes[0][1]) and budget.allows(_bytes(twins, ranked=True)):
        twins = twins.listed()
    else:
        ranked = False
        budget.require(_bytes(twins, ranked), "its sets of nodes")
    vectors = [lanes[start : start + LANES] for start in range(0, len(lanes), LANES)]
    cores = min(share_count(twins.pairs), len(vectors), budget.room() // _bytes(twins, ranked))
    workers = [_Worker(twins, ranked) for _ in range(max(1, cores))]
    found = []
    for start in range(0, len(vectors), len(workers)):
        busy = list(zip(workers, vectors[start:], strict=False))
        runs = [worker.run(vector) for worker, vector in busy]
        while (done := run_shares(_advance, range(len(runs) + 1), runs)[0]) is not None:
            report("Summing over subsets", start + len(busy) * done, len(vectors))
        found += [residue for worker, vector in busy for residue in worker.result(vector)]
    return found


def _advance(core: int, _: int, runs: list[Iterator[float]]) -> float | None:
    """All vectors take the same steps, so they end together."""
    return next(runs[core], None)


def _can_divide(twins: Twins, failures: Sequence[mpq]) -> bool:
    """Convolution divides by the probability that an edge fails, unless it leaves the root."""
    return all(failures[kind] for each in twins.classes for arc in each.arcs for kind in arc)


def _bytes(twins: Twins, ranked: bool) -> int:
    """For one core."""
    if ranked:
        return 2 * ((1 << twins.nodes) + convolution.table_vectors(twins.nodes)) * VECTOR_BYTES
    return twins.sets * VECTOR_BYTES


class _Worker:
    """The arrays of one core, which serve for one vector after another."""

    def __init__(self, twins: Twins, ranked: bool) -> None:
        self._twins = twins
        numbers: dict[Bundle, int] = {(): NO_ARC, (PERFECT,): NEVER_FAILS}

        def numbered(bundles: Sequence[Bundle]) -> list[int]:
            return [numbers.setdefault(bundle, len(numbers)) for bundle in bundles]

        classes = twins.classes
        arcs = [numbered([*each.arcs, each.from_root]) for each in classes]
        self._shape = Shape(
            sizes=np.array([each.size for each in classes], np.int64),
            roles=np.array([each.role for each in classes], np.int64),
            own=np.array(numbered([*(each.own for each in classes), twins.root]), np.int64),
            arcs=np.array(arcs, np.int64).reshape(len(classes), len(classes) + 1),
        )
        self._bundles = list(numbers)
        self._reach, self._total = empty_vectors(twins.sets), empty_vectors(1)
        self._tables = convolution.Tables(twins.nodes) if ranked else None

    def run(self, vector: Sequence[Lane]) -> Iterator[float]:
        """Work on a vector, and yield the share done now and then."""
        lanes = [*vector, *[vector[0]] * (LANES - len(vector))]
        primes = [prime for prime, _ in lanes]
        failures = [self._failures(*lane) for lane in lanes]
        moduli = np.array([primes, [pow(prime, -1, _RADIX) for prime in primes]], np.uint32)
        residues = Residues(moduli.ravel(), _scaled(failures, primes))
        if self._tables:
            inverses = [
                [q and pow(q, -1, prime) for q in own]
                for own, prime in zip(failures, primes, strict=True)
            ]
            yield from self._tables.fill(
                self._reach, self._twins.terminals, self._shape, residues, _scaled(inverses, primes)
            )
        else:
            yield from self._pair_by_pair(residues)
        subset_kernels.add_up(self._shape, residues, self._reach, self._total)

    def _pair_by_pair(self, residues: Residues) -> Iterator[float]:
        self._reach.reshape(-1, LANES)[:] = residues.failures[:LANES]  # 1, that of `NO_ARC`
        number = done = 0
        while number < self._twins.sets:
            number, pairs = subset_kernels.take_from_supersets(
                number, _PAIRS_AT_ONCE, self._shape, residues, self._reach
            )
            done += pairs
            yield done / self._twins.pairs

    def result(self, vector: Sequence[Lane]) -> list[int]:
        totals = zip(self._total.tolist(), vector, strict=False)
        return [total * pow(_RADIX, -1, prime) % prime for total, (prime, _) in totals]

    def _failures(self, prime: int, by_kind: Sequence[mpq]) -> list[int]:
        """For each bundle, the probability that all of it fails."""
        kinds = [int(q.numerator * pow(q.denominator, -1, prime) % prime) for q in by_kind] + [0]
        return [prod(kinds[kind] for kind in bundle) % prime for bundle in self._bundles]


def _scaled(by_lane: list[list[int]], primes: list[int]) -> Vectors:
    """A vector for each bundle, in Montgomery's form."""
    return (np.array(by_lane, np.int64).T * _RADIX % primes).astype(np.uint32).ravel()
