"""Grade a Monte Carlo engine on a network too wide for any exact answer.

The network is a 20 x 20 grid, or else the file that is named on the command line.
"""

import sys
from functools import partial

import networkx as nx
import numpy as np
from numba import njit

import polyrel

TRIALS = 50_000


@njit
def root(parents, node):
    while parents[node] != node:
        parents[node] = node = parents[parents[node]]
    return node


@njit
def count_successes(nodes, ends, p, terminals, rng):
    """Draw every edge, and join the ends of those that work."""
    successes = 0
    for _ in range(TRIALS):
        parents = np.arange(nodes)
        for edge in range(len(p)):
            if rng.random() < p[edge]:
                parents[root(parents, ends[edge, 0])] = root(parents, ends[edge, 1])
        first = root(parents, terminals[0])
        for terminal in terminals:
            if root(parents, terminal) != first:
                break
        else:
            successes += 1
    return successes


def engine(G, terminals, p, decimals=17):
    ends = np.array([edge[:2] for edge in p])
    values = np.array([round(value, decimals) for value in p.values()])
    rng = np.random.default_rng(0)
    return count_successes(len(G), ends, values, np.array(terminals), rng) / TRIALS


network = polyrel.read_network(sys.argv[1]) if sys.argv[1:] else nx.grid_2d_graph(20, 20)
supports = polyrel.Supports(parallel_edges=True, loops=True)
engines = {
    "A sound engine": engine,
    "One that rounds p to two decimals": partial(engine, decimals=2),
}
for title, each in engines.items():
    print(f"{title}:")
    print(polyrel.check_engine(each, supports, networks=[network], p=0.985, samples=TRIALS))
    print()
