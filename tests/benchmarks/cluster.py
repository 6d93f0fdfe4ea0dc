"""Supply by tiles on a local Dask cluster: ``python -m tests.benchmarks.cluster [NETWORK]``.

Needs ../shared. It times one process and two workers, and from the parts of those two runs
estimates the time on a hundred.
"""

import os
import sys
import time
from unittest.mock import patch

import psutil
from distributed import Client

import polyrel
from polyrel._runtime import progress
from polyrel._solving import by_tiles
from tests.parallel.test_workers import local_cluster
from tests.wide_networks import network

_MANY = 100


def timed(name, **workers):
    """The figures, the seconds, and those for which this process itself was busy."""
    graph, wall, busy = network(name), time.perf_counter(), time.process_time()
    found = polyrel.supply(graph, p="0.999", digits=5, **workers)
    figures = found.unreliability, found.expected_unserved
    return figures, time.perf_counter() - wall, time.process_time() - busy


def in_one_process(name):
    """As `timed`, with the seconds of each tile, round by round."""
    rounds, solve_round, solve_tile = [], by_tiles._Tiles.solve, by_tiles.solve_tile

    def one_round(*arguments):
        rounds.append([])
        solve_round(*arguments)

    def one_tile(task):
        start, found = time.perf_counter(), solve_tile(task)
        rounds[-1].append(time.perf_counter() - start)
        return found

    with (
        patch.object(by_tiles._Tiles, "solve", one_round),
        patch.object(by_tiles, "solve_tile", one_tile),
    ):
        return *timed(name, jobs=1)[:2], rounds


def ending_a_worker(cluster):
    """Halfway through the first round."""
    victims = [psutil.Process(cluster.workers[0].pid)]
    return progress.listening(
        lambda stage, done, total: (
            stage == "Solving tiles" and 2 * done > total and victims and victims.pop().kill()
        )
    )


def main(name="case30000_goc"):
    os.environ["NUMBA_NUM_THREADS"] = "1"
    timed("case9241_pegase", jobs=1)
    figures, alone, rounds = in_one_process(name)
    with local_cluster(2, processes=True) as cluster, Client(cluster) as client:
        timed("case9241_pegase", client=client)
        shared, together, serial = timed(name, client=client)
        with ending_a_worker(cluster):
            despite_a_loss, longer, _ = timed(name, client=client)
    assert figures == shared == despite_a_loss
    parallel = sum(max(*seconds, sum(seconds) / _MANY) for seconds in rounds)
    print(f"one process: {alone:.1f} s, of which the tiles take {sum(map(sum, rounds)):.1f} s")
    print("tiles and the longest:", *(f"{len(each)}, {max(each):.2f} s;" for each in rounds))
    print(f"two workers: {together:.1f} s, or {alone / together:.2f} times as fast")
    print(f"of which the client and the scheduler are busy for {serial:.1f} s")
    print(f"two workers, of which one is ended halfway: {longer:.1f} s")
    print(f"{_MANY} workers, estimated: {serial + parallel:.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
