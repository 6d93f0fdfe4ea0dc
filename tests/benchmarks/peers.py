"""The exact polynomial against one float from the peers: ``python -m tests.benchmarks.peers``.

Needs the ``bench`` extra, and Linux. Exits with 1 if an answer disagrees or a target is missed.
"""

import argparse
import json
import math
import sys
import time
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

import networkx as nx

import polyrel
from tests.benchmarks.contenders import (
    measure,
    run_certified,
    run_graphillion,
    run_polyrel,
    run_repyability,
)
from tests.benchmarks.jobs import distinct_p
from tests.support import ROOT, digest, grid, shuffled

ZOO_SECONDS = 30


class Case(NamedTuple):
    name: str
    graph: nx.Graph
    terminals: list | None = None
    targets: tuple = ()  # our time over Graphillion's, and over RePyability's, at most
    p: dict | None = None  # if given, we certify one value instead


CASES = [
    Case("11x11 grid", nx.grid_2d_graph(11, 11), targets=(1,)),
    Case("12x12 grid", nx.grid_2d_graph(12, 12), targets=(1,)),
    Case("K13", nx.complete_graph(13), targets=(0.6,)),
    Case("K14", nx.complete_graph(14), targets=(0.6,)),
    Case("10x10 grid, corners", *grid(10, 10), targets=(1, 1.5)),
    Case(
        "11x11 grid, distinct p, 9 certified digits",
        distinct_p(11, 11)[0],
        targets=(0.5,),
        p=distinct_p(11, 11)[1],
    ),
]


def peer_timings(case, repeats):
    """Each peer at its best, Graphillion in the quickest of three orders, ours among them."""
    terminals = case.terminals or list(case.graph)
    in_each_order = {}
    for order in ("given", "bfs", "auto"):
        edges = list(polyrel.build_diagram(case.graph, case.terminals, order=order).order)
        try:
            in_each_order[order] = measure(
                run_graphillion, edges, terminals, case.p, repeats=repeats
            )
        except (MemoryError, BrokenProcessPool):
            print(f"{case.name}: Graphillion ran out of memory in order {order}", file=sys.stderr)
    best = min(in_each_order, key=in_each_order.get)
    yield f"Graphillion ({best})", in_each_order[best]
    if len(terminals) == 2:
        edges = list(case.graph.edges)
        yield "RePyability", measure(run_repyability, edges, terminals, repeats=repeats)


def compare(case, repeats):
    """Print a row for each peer, and say whether all is well."""
    job, extra = (run_certified, (case.p,)) if case.p else (run_polyrel, ())
    ours = measure(job, case.graph, case.terminals, *extra, repeats=repeats)
    verdicts = []
    for (peer, theirs), target in zip(peer_timings(case, repeats), case.targets, strict=True):
        ratio = ours.seconds / theirs.seconds
        if not math.isclose(ours.value, theirs.value, rel_tol=1e-9 if case.p else 1e-13):
            verdicts.append(f"DISAGREE: {ours.value} and {theirs.value}")
        elif ratio > target:
            verdicts.append(f"MISSED {target}x")
        else:
            verdicts.append("ok")
        print(
            f"| {case.name} | {ours.seconds:.2f} s, {ours.peak_megabytes:.0f} MB | {peer} "
            f"| {theirs.seconds:.2f} s, {theirs.peak_megabytes:.0f} MB | {ratio:.2f} "
            f"| {verdicts[-1]} |",
            flush=True,
        )
    return set(verdicts) == {"ok"}


def shuffled_grid(repeats):
    tidy = nx.grid_2d_graph(11, 11)
    base, *others = (
        measure(run_polyrel, graph, None, repeats=repeats)
        for graph in (tidy, *(shuffled(tidy, seed) for seed in range(3)))
    )
    ratios = ", ".join(f"{timing.seconds / base.seconds:.2f}" for timing in others)
    print(f"\nThree shuffled, relabelled 11x11 grids, over the tidy one's time: {ratios}")
    return all(timing.value == base.value for timing in others)


def whole_zoo(shared):
    if not (shared / "reference").is_dir():
        print(f"Topology Zoo: not run, since {shared} is absent")
        return True
    reference = json.loads((shared / "reference/zoo.json").read_text())
    start, wrong = time.perf_counter(), []
    for name, expected in reference.items():
        graph = polyrel.read_network(shared / "networks/zoo" / name)
        if digest(polyrel.reliability_polynomial(graph).counts) != expected["all"]["digest"]:
            wrong.append(name)
    seconds = time.perf_counter() - start
    print(
        f"Topology Zoo, {len(reference)} files read and solved: {seconds:.1f} s "
        f"(target {ZOO_SECONDS} s), {len(wrong)} wrong",
        *wrong,
    )
    return not wrong and seconds <= ZOO_SECONDS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    options = parser.parse_args()
    print("| network | polyrel | peer | its float | time ratio | verdict |\n" + "|---" * 6 + "|")
    passed = [compare(case, options.repeats) for case in CASES]
    passed += [shuffled_grid(options.repeats), whole_zoo(options.shared)]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
