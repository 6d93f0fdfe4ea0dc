"""Helpers, and the slow truth: every state of a network, looked at one by one."""

import hashlib
import json
import os
import random
import subprocess
import sys
from fractions import Fraction
from itertools import compress, product
from math import prod
from pathlib import Path

import networkx as nx
from click.testing import CliRunner

from polyrel._cli.main import main

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
EXPANSIONS = ["edge_expansion", "k_direct", "fixed_source", "fixed_sink", "merged_source"]
DIAGRAM_METHODS = ["frontier", *EXPANSIONS]
METHODS = [*DIAGRAM_METHODS, "factoring", "enumeration"]


def edges_of(graph):
    return list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)


def works(graph, terminals, sources, working_edges):
    """Whether some source reaches every terminal by these edges."""
    terminals = list(graph) if terminals is None else terminals
    arcs = [edge[:2] for edge in working_edges]
    if not graph.is_directed():
        arcs += [(v, u) for u, v in arcs]
    for source in sources or terminals[:1]:
        reached = {source}
        while more := {v for u, v in arcs if u in reached} - reached:
            reached |= more
        if reached.issuperset(terminals):
            return True
    return False


def working_states(graph, terminals, sources=None):
    """The tuples of up and down, parallel to the edges, in which the network works."""
    edges = edges_of(graph)
    for state in product((False, True), repeat=len(edges)):
        if works(graph, terminals, sources, compress(edges, state)):
            yield state


def enumerated_counts(graph, terminals, sources=None):
    sizes = [sum(state) for state in working_states(graph, terminals, sources)]
    return tuple(sizes.count(size) for size in range(graph.number_of_edges() + 1))


def enumerated_reliability(graph, terminals, probabilities, sources=None):
    terms = (
        prod(p if up else 1 - p for p, up in zip(probabilities, state, strict=True))
        for state in working_states(graph, terminals, sources)
    )
    return sum(terms, Fraction(0))


def structure(graph, terminals, sources, failing_nodes):
    """The components, and whether the network works for each set of them that is up."""
    edges = edges_of(graph)
    components, targets = [*edges, *failing_nodes], terminals or list(graph)
    outcomes = {}
    for state in product((False, True), repeat=len(components)):
        up = frozenset(compress(components, state))
        down = set(failing_nodes) - up
        usable = [edge for edge in edges if edge in up and not down.intersection(edge[:2])]
        outcomes[up] = not down.intersection(targets) and any(
            works(graph, targets, [source], usable)
            for source in sources or targets[:1]
            if source not in down
        )
    return components, outcomes


def probability_of(states, p):
    """The probability of some sets of working components, given each component's own."""
    return sum((prod(p[c] if c in up else 1 - p[c] for c in p) for up in states), Fraction(0))


def applicable(methods, graph, terminals, sources):
    """Only edge_expansion is choosy: it wants one source and one other node."""
    nodes = {*(terminals or graph), *(sources or ())}
    pair = len(nodes) <= 2 and len(set(sources or ())) <= 1
    return [method for method in methods if pair or method != "edge_expansion"]


def digest(counts):
    return hashlib.sha256(",".join(map(str, counts)).encode()).hexdigest()[:16]


def grid(rows, columns):
    """A grid and its opposite corners."""
    return nx.grid_2d_graph(rows, columns), [(0, 0), (rows - 1, columns - 1)]


def frontier_sizes(edges):
    """The frontier after each edge, straight from the definition."""
    last = {node: index for index, edge in enumerate(edges) for node in edge[:2]}
    frontier = set()
    for index, edge in enumerate(edges):
        frontier = {node for node in frontier.union(edge[:2]) if last[node] > index}
        yield len(frontier)


def largest_block(graph):
    nodes = max(nx.biconnected_components(graph), key=len)
    return nx.MultiGraph(ends for ends in graph.edges() if nodes.issuperset(ends))


def shuffled(graph, seed):
    """The same graph, with nothing of its names or order left."""
    rng = random.Random(seed)
    names = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    edges = [rng.sample([names[u], names[v]], 2) for u, v in graph.edges()]
    result = nx.MultiGraph()
    result.add_nodes_from(range(len(graph)))
    result.add_edges_from(rng.sample(edges, len(edges)))
    return result


def use_engine(monkeypatch, name):
    from polyrel._evaluation import certified, counts
    from polyrel._sweeps import sweep

    for module in (certified, counts, sweep):
        monkeypatch.setattr(module, "worth_compiling", lambda seconds: name == "compiled")
    monkeypatch.setattr(counts, "_NARROWEST_COMPILED", 0)
    monkeypatch.setattr(sweep, "_SECONDS_PER_COMPILED_LEVEL", 0)
    if name == "compiled":
        from polyrel._runtime import threads

        monkeypatch.setattr(threads, "THREADS", 3)
        monkeypatch.setattr(threads, "_LEAST_SHARE", 4)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def answer(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def run_python(code, **environment):
    """What `code` prints in a new interpreter."""
    done = subprocess.run(
        [sys.executable, "-c", code],
        env={**os.environ, **environment},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
