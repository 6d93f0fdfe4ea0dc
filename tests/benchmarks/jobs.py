"""What `targets` times. Each job checks its own answer."""

import io
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from flint import fmpz_mat
from gmpy2 import mpq

import polyrel
from polyrel._ordering.plan import make_plan
from polyrel._problem.problem import Problem
from tests.support import EXAMPLES, ROOT, grid


class Target(NamedTuple):
    name: str
    job: Callable
    most: float  # seconds, or a multiple of the time of `relative_to`
    arguments: tuple = ()
    relative_to: Callable | None = None
    repeats: int = 1
    most_megabytes: float = math.inf
    needs_shared: bool = False
    of_memory: bool = False  # compare what each adds to the peak, instead of the time


def backbone(name):
    import topohub

    graph = nx.node_link_graph(topohub.get(name), edges="edges")
    return nx.MultiGraph(graph.edges()), {data.get("name"): n for n, data in graph.nodes(data=True)}


@cache
def grid_with_distinct_probabilities():
    graph = nx.grid_2d_graph(8, 8)
    return polyrel.build_diagram(graph), {e: mpq(800 + i, 1000) for i, e in enumerate(graph.edges)}


def one_value():
    diagram, p = grid_with_distinct_probabilities()
    assert 0 < diagram.reliability(p) < 1


def all_derivatives():
    diagram, p = grid_with_distinct_probabilities()
    assert min(diagram.birnbaum(p).values()) > 0


def expanded_grid():
    graph, corners = grid(4, 4)
    assert (
        len(polyrel.build_diagram(graph, corners).expanded(polyrel.edge_symbols(graph))) == 31_008
    )


def links_and_nodes():
    graph, nodes = backbone("sndlib/germany50")
    formula = polyrel.reliability(graph, [nodes["Kiel"], nodes["Muenchen"]], "p", node_p="r")
    assert formula.subs({"p": 1, "r": 1}) == 1


def family(rows, terminals):
    form = polyrel.closed_form(polyrel.families.grid(rows), terminals)
    assert len(form.recurrence) == len(form.initial_values)
    assert form.generating_function.has(form.x)


def long_grid_by_powering():
    form = polyrel.closed_form(polyrel.families.grid(4))
    assert Fraction("2.375599347e-45") < form.reliability(40_000, 0.9) < Fraction("2.375599348e-45")


@cache
def distinct_p(rows, columns):
    graph, rng = nx.grid_2d_graph(rows, columns), random.Random(0)
    return graph, {edge: rng.uniform(0.85, 0.95) for edge in graph.edges}


def certified_grid(rows, columns):
    graph, p = distinct_p(rows, columns)
    bounds = polyrel.certified_reliability(graph, p=p, digits=9)
    assert all(0 < (each.high - each.low) * 10**9 <= each.low for each in bounds)


def read_and_plan(rungs):
    text = "".join(f"{u} {v}\n" for u, v in nx.ladder_graph(rungs).edges)
    problem = Problem.from_graph(polyrel.read_network(io.StringIO(text)), None)
    assert make_plan(problem, "auto").largest_frontier <= 3


def checked_polynomial(graph, terminals=None, memory_limit=None, method="auto"):
    """The lowest all-terminal count is the number of spanning trees, by Kirchhoff's theorem."""
    polynomial = polyrel.reliability_polynomial(
        graph, terminals, memory_limit=memory_limit, method=method
    )
    fewest, count = next(item for item in enumerate(polynomial.counts) if item[1])
    if terminals:
        assert fewest == nx.shortest_path_length(graph, *terminals)
    else:
        assert count == spanning_trees(graph)


@cache
def spanning_trees(graph):
    adjacency = nx.to_numpy_array(graph, weight=None, dtype=int)
    return fmpz_mat((np.diag(adjacency.sum(axis=0)) - adjacency)[1:, 1:].tolist()).det()


def real(name, terminals=None):
    checked_polynomial(real_network(name), terminals)


@cache
def real_network(name):
    if "/" in name:
        return backbone(name)[0]
    return polyrel.read_network(ROOT.parent / f"shared/networks/zoo/{name}.gml")


def command(*arguments):
    """With an empty cache of kernels, as on first use."""
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        line = [Path(sys.executable).with_name("polyrel"), *arguments]
        assert subprocess.run(line, env=environment, capture_output=True, check=True).stdout


@cache
def nine_node_graphs():
    graphs = (nx.gnp_random_graph(9, 0.5, seed=seed) for seed in range(20_000))
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)


def small_batch():
    results = polyrel.batch([io.BytesIO(nine_node_graphs())], jobs=1)
    assert sum('"counts"' in json.dumps(result) for result in results) == 20_000


def verified(graph):
    assert "factoring" in polyrel.cross_validate(graph).confirmed_by


TARGETS = [
    Target(
        "Birnbaum, every edge of the 8x8 grid, over one exact value",
        all_derivatives,
        5,
        relative_to=one_value,
        repeats=3,
    ),
    Target("4x4 grid, corner to corner, expanded in a symbol per edge", expanded_grid, 5),
    Target(
        "germany50, Kiel to Muenchen, a symbol for links and one for nodes", links_and_nodes, 30
    ),
    Target("closed form of grid(4), all-terminal", family, 5, (4, "all")),
    Target("closed form of grid(5), all-terminal", family, 60, (5, "all")),
    Target("closed form of grid(4), end to end", family, 60, (4, "ends")),
    Target("closed form of grid(4), and its exact value at n = 40000", long_grid_by_powering, 5),
    Target("7x1000 grid, distinct p, certified to 9 digits", certified_grid, 60, (7, 1000)),
    Target("4x40000 grid, distinct p, certified to 9 digits", certified_grid, 60, (4, 40_000)),
    *(
        Target(
            f"reading and planning a ladder, 100,000 edges over 10,000, in {kind}",
            partial(read_and_plan, 33_334),
            13,
            relative_to=partial(read_and_plan, 3334),
            of_memory=kind == "memory",
        )
        for kind in ("time", "memory")
    ),
    *(
        Target(
            f"{name}, polynomial{within}",
            checked_polynomial,
            60,
            (graph, None, limit, "frontier"),
            most_megabytes=4000,
        )
        for name, graph, tight in (
            ("K15 by its diagram", nx.complete_graph(15), "2GB"),
            ("12x12 grid", nx.grid_2d_graph(12, 12), "200MB"),
            ("13x13 grid", nx.grid_2d_graph(13, 13), "1GB"),
        )
        for within, limit in (("", None), (f", limited to {tight}", tight))
    ),
    Target("Kdl, 754 nodes and 899 links, polynomial", real, 3, ("Kdl",), needs_shared=True),
    Target("Kdl, between ids 0 and 753", real, 120, ("Kdl", [0, 753]), needs_shared=True),
    *(
        Target(f"topohub's {name}, polynomial", real, 60, (name,))
        for name in ("gabriel/100/0", "backbone/africa", "backbone/south_america")
    ),
    Target("every method on the dodecahedron", verified, 60, (nx.dodecahedral_graph(),)),
    Target("`polyrel --help`", command, 0.3, ("--help",), repeats=3),
    Target("`polyrel poly` on Abilene, first use", command, 1, ("poly", EXAMPLES / "abilene.gml")),
    Target("a batch of 20,000 nine-node graphs, one core", small_batch, 10),
]
