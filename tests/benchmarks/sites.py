"""Nodes that fail, beside links and beside Monte Carlo: ``python -m tests.benchmarks.sites``.

Needs Linux and ../shared. Exits with 1 if the site polynomial takes more than three times the bond
polynomial, or if an enclosure takes longer than a million trials do.
"""

import math
import sys
import time

import networkx as nx

import polyrel
from tests.benchmarks.contenders import measure
from tests.benchmarks.sampling import survivor_sampler
from tests.benchmarks.wide import TIMED_DRAWS, TRIALS
from tests.wide_networks import has_digits, network

P = "0.999"


def corners(side, failing):
    grid, ends = nx.grid_2d_graph(side, side), [(0, 0), (side - 1, side - 1)]
    return sum(polyrel.reliability_polynomial(grid, ends, failing=failing).counts)


def all_terminal(side):
    return sum(polyrel.reliability_polynomial(nx.grid_2d_graph(side, side)).counts)


def graph_named(name):
    return nx.grid_2d_graph(20, 20) if name == "20x20 grid" else network(name)


def survivors(name):
    found = polyrel.certified_reliability(graph_named(name), None, P, 6, node_p=P, survivors=True)
    assert all(has_digits(each, 6) for each in found)
    return float(found.unreliability)


def seconds_per_trial(name, unreliability):
    graph = graph_named(name)
    run, trials = survivor_sampler(graph, P), TIMED_DRAWS // graph.size()
    run(1)
    start = time.perf_counter()
    failures, expected = run(trials), trials * unreliability
    assert abs(failures - expected) < 5 * math.sqrt(expected) + 3, "sampling disagrees"
    return (time.perf_counter() - start) / trials


def main():
    site = measure(corners, 13, "nodes", repeats=3).seconds
    bonds = {
        "all-terminal": measure(all_terminal, 12, repeats=3).seconds,
        "between corners": measure(corners, 12, "links", repeats=1).seconds,
    }
    for name, seconds in bonds.items():
        print(f"site 13x13: {site:.2f} s, {site / seconds:.2f} times bond 12x12 {name}", flush=True)
    met = site <= 3 * min(bonds.values())
    for name in ("case1354_pegase", "20x20 grid"):
        seconds, unreliability, megabytes = measure(survivors, name, repeats=1)
        trials = seconds / seconds_per_trial(name, unreliability)
        met &= trials <= TRIALS
        verdict = "" if trials <= TRIALS else " MISSED"
        print(f"survivors of {name}: {seconds:.2f} s, {megabytes:.0f} MB, {trials:,.0f}{verdict}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
