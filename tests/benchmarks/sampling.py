"""The baseline for wide networks: a compiled Monte Carlo trial, on one core.

Each trial draws every edge, and joins the ends of those that work by union-find. With arcs, it
follows those that work from the first terminal instead.
"""

from functools import partial

import numba
import numpy as np


def failed_trials(graph, terminals, p, trials):
    return sampler(graph, terminals, p)(trials)


def sampler(graph, terminals, p):
    """What runs so many trials, and counts those that fail."""
    numbers = {node: number for number, node in enumerate(graph)}
    ends = np.array([(numbers[u], numbers[v]) for u, v in graph.edges()], np.int32)
    chosen = np.array([numbers[node] for node in terminals or graph], np.int32)
    run = _run_on_arcs if graph.is_directed() else _run
    return partial(run, ends, len(graph), chosen, np.uint64(float(p) * 2**64))


def survivor_sampler(graph, p):
    """The same for whether the nodes that are up stay connected. Nodes and links both have p."""
    numbers = {node: number for number, node in enumerate(graph)}
    ends = np.array([(numbers[u], numbers[v]) for u, v in graph.edges()], np.int32)
    return partial(_run_on_survivors, ends, len(graph), np.uint64(float(p) * 2**64))


@numba.njit(inline="always")
def _draw(counter):
    """SplitMix64."""
    draw = counter * np.uint64(0x9E3779B97F4A7C15)
    draw = (draw ^ (draw >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    draw = (draw ^ (draw >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return draw ^ (draw >> np.uint64(31))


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
            counter += np.uint64(1)
            if _draw(counter) < threshold:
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


@numba.njit
def _run_on_arcs(ends, nodes, terminals, threshold, trials):
    """The arcs are in the order of their tails, as networkx lists them."""
    starts, heads = np.searchsorted(ends[:, 0], np.arange(nodes + 1)), ends[:, 1].astype(np.uint32)
    reached_in, queue = np.full(nodes, -1), np.empty(nodes, np.uint32)
    failures = 0
    for trial in range(trials):
        queue[0], reached_in[terminals[0]], done, length = terminals[0], trial, 0, 1
        while done < length:
            for arc in range(starts[queue[done]], starts[queue[done] + 1]):
                counter = np.uint64(trial * len(ends) + arc + 1)
                if reached_in[heads[arc]] != trial and _draw(counter) < threshold:
                    queue[length], reached_in[heads[arc]] = heads[arc], trial
                    length += 1
            done += 1
        for terminal in terminals:
            if reached_in[terminal] != trial:
                failures += 1
                break
    return failures


@numba.njit
def _run_on_survivors(ends, nodes, threshold, trials):
    parents, up = np.empty(nodes, np.uint32), np.empty(nodes, np.bool_)
    counter, failures = np.uint64(1), 0
    for _ in range(trials):
        pieces = 0
        for node in range(nodes):
            counter += np.uint64(1)
            parents[node], up[node] = node, _draw(counter) < threshold
            pieces += up[node]
        for edge in range(len(ends)):
            counter += np.uint64(1)
            u, v = np.uint32(ends[edge, 0]), np.uint32(ends[edge, 1])
            if _draw(counter) < threshold and up[u] and up[v]:
                u, v = _root(parents, u), _root(parents, v)
                parents[max(u, v)] = min(u, v)
                pieces -= u != v
        failures += pieces != 1
    return failures
