"""Confirm a grid's number of connected spanning subgraphs, modulo a prime, in another order.

    polyrel eval grid:16x16 -p 1/2 --json | python -m tests.benchmarks.records 16

The order `auto` crosses a square grid by diagonals. This crosses it at another slope, so its levels
hold other states, and it takes a prime that the command did not.
"""

import json
import sys

import networkx as nx
from gmpy2 import mpq

from polyrel._ordering.plan import make_plan
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._sweeps.streamed import Stream

PRIME = 1_000_000_007


def residue_on_a_slant(side):
    problem = Problem.from_graph(nx.grid_2d_graph(side, side), None)
    place = {(row, column): (3 * row + 2 * column, row) for row, column in problem.nodes}
    order = sorted(problem.edges, key=lambda edge: (place[max(edge)], min(edge)))
    (part,) = make_plan(problem, order).parts
    stream = Stream(problem, part, set(), Budget())
    return stream.residues([mpq(1, 2)] * len(order), [PRIME])[0]


def main(side):
    count = mpq(json.load(sys.stdin)["reliability"]) * 2 ** (2 * side * (side - 1))
    print(f"{side}x{side}: {count}\nmodulo {PRIME}: {count % PRIME}", flush=True)
    residue = residue_on_a_slant(side)
    print(f"in the other order: {residue}")
    return residue != count % PRIME


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
