"""Figures from the papers and the OEIS, and theorems that reach past enumeration."""

from math import comb

import networkx as nx
import pytest
import sympy
from flint import fmpz_mat

import polyrel
from polyrel._ordering.plan import make_plan
from polyrel._problem.problem import Problem
from polyrel._runtime.budget import Budget
from polyrel._sweeps.frontier import build
from tests.support import EXPANSIONS, applicable, digest, grid


def antipodal_dodecahedron():
    graph = nx.dodecahedral_graph()
    distances = nx.shortest_path_length(graph, 0)
    return graph, [0, max(distances, key=distances.get)]


def at_nine_tenths(graph, terminals):
    return f"{float(polyrel.reliability(graph, terminals, p=0.9)):.7f}"


@pytest.mark.parametrize(
    ("network", "two_terminal", "all_terminal"),
    [
        ((nx.complete_graph(6), [0, 5]), "0.9999799", "0.9999399"),
        (antipodal_dodecahedron(), "0.9971204", "0.9771308"),
        (grid(3, 10), "0.9644744", "0.9240546"),
        (grid(3, 12), "0.9617304", "0.9173059"),  # Yeh 2002 misprints the first as 0.96137
        (grid(5, 5), "0.9755566", "0.9398131"),
        (grid(2, 20), "0.7844822", "0.7452985"),
        (grid(2, 100), "0.3042932", "0.2510734"),
    ],
)
def test_values_of_yeh_2002(network, two_terminal, all_terminal):
    graph, pair = network
    assert at_nine_tenths(graph, pair) == two_terminal
    assert at_nine_tenths(graph, None) == all_terminal


def test_prism_of_yeh_2002():
    assert at_nine_tenths(nx.circular_ladder_graph(8), None) == "0.9796585"


SIZES = [
    ((3, 6), [137, 100]),
    ((3, 10), [257, 184]),
    ((3, 12), [317, 226]),
    ((5, 5), [1148, 697]),  # the paper has 1149
    ((2, 20), [115, 97]),
    ((2, 100), [595, 497]),
]


@pytest.mark.parametrize(("shape", "sizes"), SIZES)
def test_obdd_sizes_in_bfs_order(shape, sizes, engine):
    graph, corners = grid(*shape)
    diagrams = [polyrel.build_diagram(graph, ends, order="bfs") for ends in (corners, None)]
    assert [diagram.size for diagram in diagrams] == sizes
    assert [len(diagram.to_dd()) for diagram in diagrams] == sizes


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "sizes"), SIZES)
def test_every_method_gives_that_obdd(shape, sizes):
    graph, corners = grid(*shape)
    for terminals, size in zip((corners, None), sizes, strict=True):
        if terminals is None and len(graph.edges) > 50:
            continue  # slow; examples/yeh_2002_tables.py has these
        expected = polyrel.build_diagram(graph, terminals, order="bfs")
        for method in applicable(EXPANSIONS, graph, terminals, None):
            if method != "k_direct" or shape == (3, 6):  # the paper gives up there too
                diagram = polyrel.build_diagram(graph, terminals, method=method, order="bfs")
                assert (diagram.method, diagram.size) == (method, size)
                assert diagram.order == expected.order
                assert polyrel.equivalent(diagram, expected)


@pytest.mark.parametrize(("nodes", "width"), [(9, 1265), (10, 3925), (11, 15105), (12, 65232)])
def test_partitions_per_level_of_hardy(nodes, width):
    problem = Problem.from_graph(nx.complete_graph(nodes), None)
    plan = make_plan(problem, "bfs")
    levels = build(problem, plan, Budget(), value_bytes=0).levels
    assert plan.largest_frontier == nodes - 1
    # Our levels also hold false, and the one-block partition that the paper may send to true.
    assert max(map(len, levels)) - width in (1, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("side", "expected"),
    [(8, "8432740d073fe9fb"), (10, "c9a08a7afc3e7450"), (12, "e8f866c1683d9144")],
)
def test_square_grid_digests(side, expected):
    assert digest(polyrel.reliability_polynomial(nx.grid_2d_graph(side, side)).counts) == expected


def test_connected_subgraphs_of_grids_a359992(engine):
    grids = (nx.grid_2d_graph(side, side) for side in range(1, 7))
    totals = [sum(polyrel.reliability_polynomial(graph).counts) for graph in grids]
    assert totals == [1, 5, 431, 555195, 10286937043, 2692324030864335]


def test_connected_labelled_graphs_a001187():
    connected = {}
    for n in range(1, 14):  # all graphs, less those in which node 1 reaches only k nodes
        others = (comb(n - 1, k - 1) * connected[k] * 2 ** comb(n - k, 2) for k in range(1, n))
        connected[n] = 2 ** comb(n, 2) - sum(others)
        counts = polyrel.reliability_polynomial(nx.complete_graph(n)).counts
        assert sum(counts) == connected[n]
        assert counts[n - 1] * n**2 == n**n  # Cayley
    assert [connected[n] for n in range(1, 8)] == [1, 1, 4, 38, 728, 26704, 1866256]


def test_ladder_recurrence():
    p = sympy.Symbol("p")
    R = {n: polyrel.reliability(nx.ladder_graph(n)) for n in range(1, 9)}
    for n in range(3, 9):
        assert sympy.expand(p**2 * (4 - 3 * p) * R[n - 1] - p**4 * (1 - p) * R[n - 2]) == R[n]


def test_petersen_against_the_tutte_polynomial():
    graph = nx.petersen_graph()
    x, y, p = sympy.symbols("x y p")
    expected = p**9 * (1 - p) ** 6 * nx.tutte_polynomial(graph).subs({x: 1, y: 1 / (1 - p)})
    assert sympy.cancel(expected - polyrel.reliability(graph)) == 0


@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(5, 40), nx.random_regular_graph(3, 60, seed=1), nx.wheel_graph(150)]
)
def test_spanning_trees_by_kirchhoff(graph, engine):
    rest = list(graph)[1:]
    laplacian = [[graph.degree(u) if u == v else -graph.has_edge(u, v) for v in rest] for u in rest]
    counts = polyrel.reliability_polynomial(graph).counts
    assert counts[len(rest)] == fmpz_mat(laplacian).det()
    assert not any(counts[: len(rest)])
