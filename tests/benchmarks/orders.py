"""The order `auto` against `bfs` on irregular networks: ``python -m tests.benchmarks.orders``."""

import time

import polyrel
from polyrel._ordering.plan import make_plan
from polyrel._problem.problem import Problem
from tests.benchmarks.jobs import backbone

NETWORKS = [
    *(f"sndlib/{name}" for name in ("cost266", "germany50", "zib54", "ta2")),
    *("gabriel/50/0", "gabriel/100/0", "backbone/africa"),
]
MEMORY_LIMIT = "4GB"


def figures(graph, order):
    """The largest frontier, the reduced diagram's size and the time; and the polynomial."""
    frontier = make_plan(Problem.from_graph(graph, None), order).largest_frontier
    try:
        start = time.perf_counter()
        diagram = polyrel.build_diagram(graph, order=order, memory_limit=MEMORY_LIMIT)
        polynomial, seconds = diagram.polynomial(), time.perf_counter() - start
        return f"{frontier} | {diagram.size:,} | {seconds:.3f} s", polynomial
    except polyrel.TooLargeError:
        return f"{frontier} | over {MEMORY_LIMIT} | ", None


def main():
    figures(backbone("backbone/africa")[0], "auto")  # loads the kernels
    print("| network | links | `auto`: frontier | size | time | `bfs`: frontier | size | time |")
    print("|---" * 8 + "|")
    for name in NETWORKS:
        graph = backbone(name)[0]
        (ours, expected), (theirs, found) = figures(graph, "auto"), figures(graph, "bfs")
        assert found in (None, expected)
        print(f"| {name} | {graph.number_of_edges()} | {ours} | {theirs} |", flush=True)


if __name__ == "__main__":
    main()
