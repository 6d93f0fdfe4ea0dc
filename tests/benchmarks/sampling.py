"""The baseline for wide networks: a compiled Monte Carlo trial, on one core.

Each trial draws every edge, and joins the ends of those that work by union-find.
"""

import numba
import numpy as np


def failed_trials(graph, terminals, p, trials):
    numbers = {node: number for number, node in enumerate(graph)}
    ends = np.array([(numbers[u], numbers[v]) for u, v in graph.edges()], np.int32)
    chosen = np.array([numbers[node] for node in terminals or graph], np.int32)
    return _run(ends, len(graph), chosen, np.uint64(float(p) * 2**64), trials)


@numba.njit(inline="always")
def _root(parents, node):
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = np.uint32(parents[node])
    return node


@numba.njit
def _run(ends, nodes, terminals, threshold, trials):
    parents, alone = np.empty(nodes, np.uint32), np.arange(nodes).astype(np.uint32)
    counter, failures = np.uint64(1), 0
    for _ in range(trials):
        for node in range(nodes):
            parents[node] = alone[node]
        pieces = nodes
        for edge in range(len(ends)):
            counter += np.uint64(0x9E3779B97F4A7C15)  # SplitMix64
            draw = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            draw = (draw ^ (draw >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            if draw ^ (draw >> np.uint64(31)) < threshold:
                u, v = (
                    _root(parents, np.uint32(ends[edge, 0])),
                    _root(parents, np.uint32(ends[edge, 1])),
                )
                parents[max(u, v)] = min(u, v)
                pieces -= u != v
        if len(terminals) == nodes:
            failures += pieces > 1
        else:
            first = _root(parents, np.uint32(terminals[0]))
            for terminal in terminals:
                if _root(parents, np.uint32(terminal)) != first:
                    failures += 1
                    break
    return failures
