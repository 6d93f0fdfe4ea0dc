"""Orders of power grids, rows shuffled: ``python -m tests.benchmarks.shuffled_orders [SHUFFLES]``.

Needs ../shared. Exits with 1 if a frontier is too wide.
"""

import sys
import time

import networkx as nx

import polyrel
from polyrel._ordering.plan import make_plan
from polyrel._ordering.search import Aim
from polyrel._problem.problem import Problem
from tests.support import frontier_sizes, largest_block, shuffled
from tests.wide_networks import network

TARGETS = {"case1354_pegase": 14, "case2869_pegase": 19, "case9241_pegase": 48}


def whole(block):
    return max(frontier_sizes(polyrel.edge_order(block)))


def pruned(block):
    return make_plan(Problem.from_graph(block, None), "auto", Aim(pruned=True)).largest_frontier


def timed(frontier_of, blocks):
    start = time.perf_counter()
    frontiers = list(map(frontier_of, blocks))
    seconds = (time.perf_counter() - start) / len(blocks)
    return max(frontiers), f"{', '.join(map(str, frontiers))} | {seconds:.2f} s"


def main():
    shuffles, met = int(sys.argv[1]) if sys.argv[1:] else 3, True
    pruned(nx.grid_2d_graph(16, 16))  # loads the kernels
    print("| largest block of | links | `edge_order` | time | target | for a pruned sweep | time |")
    print("|---" * 7 + "|")
    for name, target in TARGETS.items():
        blocks = [shuffled(largest_block(network(name)), seed) for seed in range(shuffles)]
        (widest, ours), (_, brief) = timed(whole, blocks), timed(pruned, blocks)
        met &= widest <= target
        print(
            f"| {name} | {blocks[0].number_of_edges():,} | {ours} "
            f"| {target}{'' if widest <= target else ' MISSED'} | {brief} |",
            flush=True,
        )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
