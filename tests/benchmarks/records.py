"""Confirm a count of a square grid, modulo a prime that the command did not take, in another order.

    polyrel eval grid:16x16 -p 1/2 --json | python -m tests.benchmarks.records
    polyrel eval grid:17x17 -p 1 --node-p 1/2 --survivors --json |
        python -m tests.benchmarks.records

The first counts connected spanning subgraphs, for which the order `auto` crosses the grid by
diagonals. The second counts connected sets of nodes, and goes by rows. This crosses it at other
slopes, so its levels hold other states.
"""

import json
import math
import sys

import networkx as nx
from gmpy2 import mpq

from polyrel._api.arguments import Arguments
from polyrel._ordering.plan import make_plan
from polyrel._runtime.budget import Budget
from polyrel._sweeps.streamed import Stream

PRIME = 1_000_000_007


def residue_on_a_slant(side, of_nodes=False):
    asked = {"failing": "nodes", "survivors": True} if of_nodes else {}
    problem = Arguments.given(nx.grid_2d_graph(side, side), **asked).problem
    place = {
        (row, column): (row + 2 * column // side, column)
        if of_nodes
        else (3 * row + 2 * column, row)
        for row, column in problem.nodes
    }
    order = sorted(problem.edges, key=lambda edge: (place[max(edge)], min(edge)))
    (part,) = make_plan(problem, order).parts
    stream = Stream(problem, part, set(), Budget())
    return stream.residues([mpq(1, 2)] * problem.component_count, [PRIME])[0]


def main(found):
    side, of_nodes = math.isqrt(found["nodes"]), "survivors" in found
    count = mpq(found["reliability"]) * 2 ** found["nodes" if of_nodes else "edges"]
    print(f"{side}x{side}: {count}\nmodulo {PRIME}: {count % PRIME}", flush=True)
    residue = residue_on_a_slant(side, of_nodes)
    print(f"in the other order: {residue}")
    return residue != count % PRIME


if __name__ == "__main__":
    sys.exit(main(json.load(sys.stdin)))
