"""The chooser beside the best single route: ``python -m tests.benchmarks.chooser [WORD...]``.

Each job runs with all the routes, and then with each alone, for up to half as long again.
The quickest of two runs counts. Needs ../shared. Exits with 1 if the chooser takes over three times
as long as one route does.
"""

import argparse
import math
import sys
import time
from functools import partial
from unittest.mock import patch

import networkx as nx

import polyrel
from polyrel._solving import routes
from polyrel._solving.clock import Clock
from tests.wide_networks import network

MOST_RATIO = 3


def certified(name, terminals, p, digits, **criterion):
    graph = nx.complete_graph(13) if name == "K13" else network(name)
    return polyrel.certified_reliability(graph, terminals, p, digits, **criterion)


def supplied(name, p, digits):
    return polyrel.supply(network(name), p=p, digits=digits, jobs=1)


JOBS = {
    "6x200 grid, all, 0.9, 9 digits": partial(certified, "grid:6x200", None, "0.9", 9),
    "10x10 grid, all, 0.5, 9 digits": partial(certified, "grid:10x10", None, "0.5", 9),
    "K13, all, 0.5, 9 digits": partial(certified, "K13", None, "0.5", 9),
    "20x20 grid, all, 0.999, 9 digits": partial(certified, "grid:20x20", None, "0.999", 9),
    "20x20 grid, corners, 0.99, 6 digits": partial(
        certified, "grid:20x20", ["0,0", "19,19"], "0.99", 6
    ),
    "40x40 grid, corners, 0.99, 6 digits": partial(
        certified, "grid:40x40", ["0,0", "39,39"], "0.99", 6
    ),
    "germany50, at least 8, 0.99, 6 digits": partial(
        certified, "germany50.xml", None, "0.99", 6, sources=["Kiel"], at_least=8
    ),
    "case2869_pegase, supply, 0.999, 6 digits": partial(supplied, "case2869_pegase", "0.999", 6),
    "case1354_pegase, supply, 0.9, 3 digits": partial(supplied, "case1354_pegase", "0.9", 3),
    "case9241_pegase, supply, 0.999, 4 digits": partial(supplied, "case9241_pegase", "0.999", 4),
}


def _refuse(question, proof):
    yield math.inf
    raise polyrel.TooLargeError("the route declined, or gave up")


def seconds(job, chosen, most=None):
    """Infinity if these routes give no answer in time."""
    start = time.perf_counter()
    with patch.dict(routes.ROUTES, auto=(*chosen, _refuse)), Clock(most).stopping():
        try:
            job()
        except polyrel.TooLargeError:
            return math.inf
        return time.perf_counter() - start
    return math.inf


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    words, met, every = parser.parse_args().words or [""], True, routes.ROUTES["auto"]
    certified("grid:20x20", None, "0.999", 9)  # so that every job finds the kernels loaded
    print("| job | all routes | the best alone | its time | ratio |\n" + "|---" * 5 + "|")
    for name, job in JOBS.items():
        if any(word in name for word in words):
            together = min(seconds(job, every) for _ in range(2))
            alone = {each: seconds(job, [each], 1.5 * together + 0.1) for each in every}
            best = min(alone, key=alone.get)
            least = min(alone[best], seconds(job, [best], 1.5 * together + 0.1))
            met &= (within := together <= MOST_RATIO * least)
            route = best.__name__.partition(":")[0].replace("_", " ")
            cells = f"{route} | {least:.2f} s | {together / least:.1f}"
            cells = cells if least < math.inf else "none in time | |"
            print(
                f"| {name} | {together:.2f} s | {cells}{'' if within else ' MISSED'} |", flush=True
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
