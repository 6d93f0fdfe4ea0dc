"""Dense graphs and wide grids: ``python -m tests.benchmarks.dense [WORD...]``.

Words choose the jobs by name. Needs the ``bench`` extra, and Linux. Exits with 1 if an answer
disagrees or a target is missed.
"""

import json
import math
import os
import sys
from functools import partial

import networkx as nx
from gmpy2 import mpq

import polyrel
from tests.benchmarks.contenders import measure, run_graphillion, run_polyrel
from tests.benchmarks.jobs import Target, checked_polynomial
from tests.benchmarks.targets import run
from tests.support import ROOT

GRID = "12x12 grid over Graphillion"
GRID_RATIO = 0.4


def reference(name):
    expected = json.loads((ROOT.parent / "shared/reference/wide.json").read_text())["dense"][name]
    graph = nx.from_graph6_bytes(expected["graph6"].encode())
    assert sum(polyrel.reliability_polynomial(graph).counts) == int(expected["count"])


def from_first_to_last(graph):
    checked_polynomial(graph, [0, len(graph) - 1])


def distinct_value(graph):
    p = {edge: mpq(800 + number, 1000) for number, edge in enumerate(graph.edges)}
    assert 0 < polyrel.reliability(graph, p=p) < 1


def without_twins(nodes):
    """As dense as it gets: all edges but those of a path."""
    return nx.complement(nx.path_graph(nodes))


TARGETS = [
    *(
        Target(
            f"15 nodes and 95 random edges, {method} over frontier",
            partial(checked_polynomial, method=method),
            0.33,
            (nx.gnm_random_graph(15, 95, seed=0),),
            relative_to=partial(checked_polynomial, method="frontier"),
        )
        for method in ("subsets", "auto")
    ),
    *(
        Target(f"16 nodes, {name}", job, 5, (graph,))
        for name, job, graph in (
            ("K16", checked_polynomial, nx.complete_graph(16)),
            ("40 random edges", checked_polynomial, nx.gnm_random_graph(16, 40, seed=0)),
            ("60 random edges", checked_polynomial, nx.gnm_random_graph(16, 60, seed=0)),
            ("80 random edges", checked_polynomial, nx.gnm_random_graph(16, 80, seed=0)),
            ("105 edges, no twins", checked_polynomial, without_twins(16)),
            ("105 edges, two terminals", from_first_to_last, without_twins(16)),
            ("105 edges, distinct p", distinct_value, without_twins(16)),
            ("120 random arcs", from_first_to_last, nx.gnm_random_graph(16, 120, 0, directed=True)),
        )
    ),
    Target("paley17", reference, 120, ("paley17",), needs_shared=True),
    Target("random20", reference, 120, ("random20",), most_megabytes=4000, needs_shared=True),
    Target("K50", checked_polynomial, 10, (nx.complete_graph(50),)),
    Target("K(20,20)", checked_polynomial, 10, (nx.complete_bipartite_graph(20, 20),)),
]


def grid_against_graphillion():
    """Graphillion counts with its quickest order, on one thread or on as many as polyrel has."""
    graph, cores = nx.grid_2d_graph(12, 12), len(os.sched_getaffinity(0))
    ours, theirs = measure(run_polyrel, graph, None, repeats=3), {}
    for order in ("bfs", "auto"):
        edges = list(polyrel.build_diagram(graph, order=order).order)
        for threads in {1, cores}:
            os.environ["OMP_NUM_THREADS"] = str(threads)  # for the process that `measure` starts
            timing = measure(run_graphillion, edges, list(graph), repeats=3)
            assert math.isclose(ours.value, timing.value, rel_tol=1e-13)
            theirs[f"{order}, OMP_NUM_THREADS={threads}"] = timing.seconds
    ratio = ours.seconds / min(theirs.values())
    print(
        f"| {GRID} | {ratio:.3g}x | {ours.peak_megabytes:.0f} MB "
        f"| {GRID_RATIO}x{'' if ratio <= GRID_RATIO else ' MISSED'} |\n"
        f"\npolyrel, {cores} threads: {ours.seconds:.2f} s",
        *(f"Graphillion, {how}: {seconds:.2f} s" for how, seconds in theirs.items()),
        sep="\n",
    )
    return ratio <= GRID_RATIO


def main(words):
    def chosen(name):
        return not words or any(word in name for word in words)

    print("| job | measured | peak memory | target |\n" + "|---" * 4 + "|")
    met = [run(target) for target in TARGETS if chosen(target.name)]
    if chosen(GRID):
        met.append(grid_against_graphillion())
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
