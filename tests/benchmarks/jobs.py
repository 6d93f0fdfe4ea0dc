"""What `targets` times. Each job checks its own answer."""

import io
import random
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

import networkx as nx
import topohub
from gmpy2 import mpq

import polyrel
from polyrel._ordering.plan import make_plan
from polyrel._problem.problem import Problem
from tests.support import grid


class Target(NamedTuple):
    name: str
    job: Callable
    most: float  # seconds, or a multiple of the time of `relative_to`
    arguments: tuple = ()
    relative_to: Callable | None = None
    repeats: int = 1
    of_memory: bool = False  # compare what each adds to the peak, instead of the time


def backbone(name):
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
]
