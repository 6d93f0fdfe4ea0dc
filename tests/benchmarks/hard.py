"""Minors and tiles beside Monte Carlo: ``python -m tests.benchmarks.hard [WORD...]``.

Words choose the rows by name. Needs Linux and ../shared. Exits with 1 if a job takes longer than a
million trials do, or more than 4 GB with its workers, or if the lattice takes over a minute.
"""

import argparse
import math
import os
import resource
import sys
import time

import networkx as nx

import polyrel
from tests.benchmarks.contenders import measure
from tests.benchmarks.sampling import sampler
from tests.benchmarks.wide import MOST_MEGABYTES, TIMED_DRAWS, TRIALS
from tests.wide_networks import hard_answer, hard_rows, hard_terminals, has_digits, meets, network

_LARGEST = {"question": "supply", "network": "case78484_epigrids", "p": "0.999", "digits": 5}
_SIDE, _APART, _MOST_SECONDS = 700, 60, 60


def warm_up(row):
    """Read the network, and load the kernels by a shorter job."""
    network(row["network"])
    shorter = {"network": "case1354_pegase"} if row["question"] == "supply" else {"digits": 2}
    hard_answer(row if row["question"] == "arcs" else row | shorter)


def prove(row):
    """Gives the megabytes that the workers may have held together."""
    assert meets(hard_answer(row), row)
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e6
    return largest * len(os.sched_getaffinity(0))


def seconds_per_trial(row):
    """For supply, the trial only joins the nodes, and adds up no demand."""
    graph = network(row["network"])
    run, trials = sampler(graph, hard_terminals(row), row["p"]), TIMED_DRAWS // graph.size()
    run(1)
    start = time.perf_counter()
    failures = run(trials)
    seconds = time.perf_counter() - start
    if "unreliability" in row:
        expected = trials * row["unreliability"][0]
        assert abs(failures - expected) < 5 * math.sqrt(expected) + 3, "the baseline is wrong"
    return seconds / trials


def lattice(side=_SIDE):
    """Building the graph is part of the job."""
    pair = [((side - _APART) // 2, side // 2), ((side + _APART) // 2, side // 2)]
    found = polyrel.certified_reliability(nx.grid_2d_graph(side, side), pair, "0.99", 6)
    assert all(has_digits(each, 6) for each in found)
    assert 2e-8 < found.unreliability.low < 2.01e-8  # nearly all of it is the two stars of 4 links


def small_lattice():
    lattice(100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words, met = parser.parse_args().words or [""], True
    print("| network | links | job | p | digits | time | memory | in trials |\n" + "|---" * 8 + "|")
    for row in [*hard_rows(), _LARGEST]:
        if any(word in f"{row['network']} {row['question']} {row['p']}" for word in words):
            timing = measure(prove, row, repeats=1, warm_up=warm_up)
            trials, megabytes = timing.seconds / seconds_per_trial(row), sum(timing[1:])
            met &= (within := trials <= TRIALS and megabytes <= MOST_MEGABYTES)
            print(
                f"| {row['network']} | {network(row['network']).size():,} | {row['question']} "
                f"| {row['p']} | {row['digits']} | {timing.seconds:.1f} s | {megabytes:.0f} MB "
                f"| {round(trials, -3):,.0f}{'' if within else ' MISSED'} |",
                flush=True,
            )
    if any(word in "lattice" for word in words):
        timing = measure(lattice, repeats=1, warm_up=small_lattice)
        met &= (within := timing.seconds <= _MOST_SECONDS)
        print(
            f"| grid:{_SIDE}x{_SIDE} | {2 * _SIDE * (_SIDE - 1):,} | pair, {_APART} apart | 0.99 "
            f"| 6 | {timing.seconds:.1f} s{'' if within else ' MISSED'} "
            f"| {timing.peak_megabytes:.0f} MB | |"
        )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
