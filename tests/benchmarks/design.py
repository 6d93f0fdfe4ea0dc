"""The best links for a budget: ``python -m tests.benchmarks.design [WORD...]``.

Words choose the jobs by name. Needs Linux and ../shared. Exits with 1 if a target is missed.
"""

import argparse
import heapq
import random
import sys
import time

import networkx as nx

import polyrel
from tests.benchmarks.contenders import measure
from tests.design import instances

_SAMPLE = 200
_GRID, _P, _LINES, _SECONDS = "case1354_pegase", "0.999", 10, 280


def summary(found):
    return float(found.loss), found.optimal, found.gap


def germany50():
    graph, candidates, known = instances.germany50()
    found = polyrel.best_links(graph, candidates, p=known["p"], budget=known["budget"])
    assert list(found.chosen) == known["best"]
    return summary(found)


def affordable_sets(costs, budget, first=0):
    yield ()
    for n in range(first, len(costs)):
        if costs[n] <= budget:
            yield from ((n, *rest) for rest in affordable_sets(costs, budget - costs[n], n + 1))


def is_full(choice, costs, budget):
    room = budget - sum(costs[n] for n in choice)
    return all(n in choice or cost > room for n, cost in enumerate(costs))


def every_set_of_germany50():
    """The sets with no room for more: their seconds, scaled from a sample, and their number."""
    graph, candidates, known = instances.germany50()
    costs, budget = [own["cost"] for *_, own in candidates], known["budget"]
    every = [each for each in affordable_sets(costs, budget) if is_full(each, costs, budget)]
    assert len(every) == known["sets_tried"]
    start = time.perf_counter()
    for choice in random.Random(0).sample(every, _SAMPLE):
        built = nx.MultiGraph([*graph.edges, *(candidates[n][:2] for n in choice)])
        assert float(1 - polyrel.reliability(built, p=known["p"])) > known["unreliability"] * 0.999
    return (time.perf_counter() - start) * len(every) / _SAMPLE, len(every)


def seven_nodes():
    found = polyrel.best_links(*instances.all_pairs(7), p="0.9", budget=9)
    return summary(found)


def best_of_the_atlas():
    rivals = (g for g in nx.graph_atlas_g() if (len(g), g.number_of_edges()) == (7, 9))
    return float(1 - max(polyrel.reliability(graph, p="0.9") for graph in rivals))


def grid(kind):
    graph, candidates = instances.grid_with_candidates(_GRID, kind)
    asked = {"p": _P, "goal": "supply", "digits": 9, "time_limit": _SECONDS}
    return summary(polyrel.best_links(graph, candidates, budget=_LINES, **asked))


def greedy_on_the_grid(kind):
    """By `supply` alone. A gain is worked out afresh until the largest is a fresh one."""
    graph, candidates = instances.grid_with_candidates(_GRID, kind)

    def loss(lines):
        built = nx.MultiGraph(graph)
        built.add_edges_from(lines)
        return float(polyrel.supply(built, p=_P, digits=9).expected_unserved)

    chosen, now = [], loss([])
    gains = [(-now, -1, line) for line in candidates]
    while len(chosen) < _LINES:
        change, known_at, line = heapq.heappop(gains)
        if known_at == len(chosen):
            chosen, now = [*chosen, line], now + change
        else:
            heapq.heappush(gains, (loss([*chosen, line]) - now, len(chosen), line))
    return now


def row(name, timing, most_seconds, rival, met):
    loss, optimal, gap = timing.value
    met = met and timing.seconds <= most_seconds
    proof = "optimal" if optimal else f"gap {gap:.2g}"
    print(
        f"| {name} | {timing.seconds:.2f} s | {timing.peak_megabytes:.0f} MB | {loss:.9g} "
        f"| {proof} | {rival}{'' if met else ' MISSED'} |",
        flush=True,
    )
    return met


def run_germany50(name, with_rival):
    timing = measure(germany50, repeats=3)
    seconds, sets = measure(every_set_of_germany50, repeats=1).value
    rival = f"all {sets:,} sets: {seconds:.0f} s, or {seconds / timing.seconds:,.0f} times as long"
    return row(name, timing, 30, rival, timing.value[1] and seconds >= 20 * timing.seconds)


def run_seven_nodes(name, with_rival):
    timing, best = measure(seven_nodes, repeats=3), best_of_the_atlas()
    return row(
        name, timing, 60, f"the atlas of graphs: {best:.9g}", timing.value == (best, True, 0)
    )


def run_grid(name, with_greedy):
    timing = measure(grid, kind := name.split()[-1], repeats=1)
    loss, _, gap = timing.value
    greedy = greedy_on_the_grid(kind) if with_greedy else None
    rival = "" if greedy is None else f"greedy: {greedy:.9g}"
    return row(name, timing, 300, rival, gap <= 0.01 and loss <= (greedy or loss) * (1 + 1e-8))


JOBS = {
    "germany50, 30 candidates": run_germany50,
    "9 links on 7 nodes": run_seven_nodes,
    **{f"{_GRID}, 10 of 200 {kind}": run_grid for kind in ("near", "far", "twins")},
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--no-greedy", action="store_true", help="it takes minutes for each grid")
    given = parser.parse_args()
    print("| job | time | peak memory | loss | proved | against |\n" + "|---" * 6 + "|")
    chosen = [name for name in JOBS if any(word in name for word in given.words or [""])]
    met = [JOBS[name](name, not given.no_greedy) for name in chosen]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
