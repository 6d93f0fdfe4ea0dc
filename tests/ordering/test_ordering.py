import random
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import polyrel
from polyrel._ordering import search
from polyrel._ordering.blocks import Part
from polyrel._ordering.cost import estimate
from polyrel._ordering.nesting import search_order
from polyrel._ordering.plan import make_plan
from polyrel._ordering.search import Aim
from polyrel._problem.problem import Problem
from tests.support import frontier_sizes, largest_block, run_python, shuffled
from tests.wide_networks import network

KITE = nx.Graph(["sa", "sb", "ab", "at", "bt"])


def spelled(order, terminals="st"):
    diagram = polyrel.build_diagram(KITE, list(terminals), order=order)
    return " ".join(u + v for u, v in diagram.order)


def test_named_orders():
    assert spelled("given") == "sa sb ab at bt"
    assert spelled("bfs", terminals="ts") == "at bt sa ab sb"
    assert spelled("dfs") == "sa ab sb bt at"


def test_a_list_is_followed_in_either_orientation():
    assert spelled([tuple(edge) for edge in ["tb", "as", "ab", "at", "bs"]]) == "bt sa ab at sb"


def test_an_order_can_be_handed_back():
    graph = shuffled(nx.grid_2d_graph(4, 5), seed=0)
    found = polyrel.build_diagram(graph)
    assert polyrel.build_diagram(graph, order=found.order).size == found.size


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ("best", "unknown order 'best'"),
        (3, "unknown order 3"),
        ([("s", "a")], r"leaves out edge \('s', 'b'\) and 3 more"),
        ([*KITE.edges, ("a", "s")], r"repeats edge \('s', 'a'\)"),
        ([("s", "t")], r"no edge \('s', 't'\)"),
    ],
)
def test_bad_orders(order, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.build_diagram(KITE, order=order)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", [(5, 5), (9, 9), (30, 6)])
def test_a_shuffled_grid_does_as_well_as_a_tidy_one(shape, seed):
    graph = nx.grid_2d_graph(*shape)
    tidy = polyrel.build_diagram(graph, order="given")
    found = polyrel.build_diagram(shuffled(graph, seed))
    assert found.largest_frontier <= tidy.largest_frontier
    assert found.size <= 1.1 * tidy.size
    assert found.size <= 1.25 * polyrel.build_diagram(graph).size


@pytest.mark.parametrize(
    ("graph", "frontier"),
    [
        (nx.wheel_graph(300), 3),
        (nx.complete_bipartite_graph(3, 100), 4),
        (nx.balanced_tree(3, 5), 0),
        (nx.cycle_graph(500), 2),
    ],
)
def test_hubs_trees_and_rings_stay_narrow(graph, frontier):
    assert polyrel.build_diagram(shuffled(graph, seed=1)).largest_frontier <= frontier


def test_chains_add_at_most_one_to_the_frontier():
    graph = nx.Graph()
    for u, v in nx.grid_2d_graph(6, 6).edges:
        nx.add_path(graph, [u, (u, v, 1), (u, v, 2), v])
    assert polyrel.build_diagram(shuffled(graph, seed=2)).largest_frontier <= 7


@pytest.mark.parametrize("order", ["auto", "bfs", "dfs", "given"])
def test_a_dense_dead_end_costs_nothing(order):
    diagram = polyrel.build_diagram(nx.lollipop_graph(30, 2), [29, 31], order=order)
    assert diagram.size == 3
    assert diagram.largest_frontier <= 1
    assert diagram.polynomial().coefficients == (0, 0, 1)
    assert diagram.polynomial().edge_count == 437


@pytest.mark.slow
def test_auto_does_not_depend_on_the_hash_seed():
    code = (
        "import networkx as nx, polyrel\n"
        "graph = nx.relabel_nodes(nx.random_regular_graph(3, 50, seed=4), str)\n"
        "print(polyrel.build_diagram(graph).order)"
    )
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")


@pytest.mark.parametrize("terminals", [None, [0, 33]])
def test_edge_order_is_the_order_of_the_diagram(terminals):
    graph = nx.MultiGraph([*nx.karate_club_graph().edges, (0, 1), (5, 5)])
    assert polyrel.edge_order(graph, terminals) == list(
        polyrel.build_diagram(graph, terminals).order
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "frontier"), [("1354_pegase", 14), ("2869_pegase", 19), ("9241_pegase", 48)]
)
def test_a_shuffled_power_grid_gets_a_narrow_order(shared, case, frontier):
    block = shuffled(largest_block(network(f"case{case}")), seed=0)
    order = polyrel.edge_order(block)
    assert sorted(order) == sorted(block.edges)
    assert max(frontier_sizes(order)) <= frontier


@pytest.mark.parametrize("pruned", [False, True])
def test_a_wide_grid_keeps_its_best_frontier(pruned):
    problem = Problem.from_graph(shuffled(nx.grid_2d_graph(17, 19), seed=3), None)
    assert make_plan(problem, "auto", Aim(pruned)).largest_frontier == 17


@pytest.mark.slow
def test_annealing_does_not_depend_on_the_threads():
    code = (
        "import sys, networkx as nx, polyrel\n"
        "print(polyrel.edge_order(nx.random_regular_graph(3, 160, seed=4)))\n"
        "assert 'polyrel._ordering.annealing' in sys.modules"
    )
    assert run_python(code, NUMBA_NUM_THREADS="1") == run_python(code, NUMBA_NUM_THREADS="3")


def test_small_and_thin_networks_are_ordered_without_the_compiler():
    code = (
        "import sys, networkx as nx, polyrel\n"
        "for graph in nx.grid_2d_graph(9, 9), nx.ladder_graph(1000), nx.wheel_graph(500):\n"
        "    polyrel.edge_order(graph)\n"
        "print('numba' in sys.modules)"
    )
    assert run_python(code).strip() == "False"


def test_annealing_narrows_what_the_beams_find(monkeypatch):
    problem = Problem.from_graph(nx.random_regular_graph(3, 300, seed=1), None)
    annealed = make_plan(problem, "auto", Aim(pruned=True)).largest_frontier
    monkeypatch.setattr(search, "can_compile", lambda: False)
    assert annealed < make_plan(problem, "auto", Aim(pruned=True)).largest_frontier


@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_keeps_true_account_of_the_frontiers(seed):
    from polyrel._ordering import annealing, annealing_kernels

    rng = random.Random(seed)
    ends = np.array([rng.sample(range(30), 2) for _ in range(60)])
    incidence = annealing._incidence(np.arange(120) // 2, ends.ravel(), 60)
    order, squares = np.arange(60), np.arange(40.0) ** 2
    price = annealing_kernels.anneal(incidence, order, squares, 2.0, 0.0, 100_000, seed)
    assert sorted(order) == list(range(60))
    assert price == sum(size**2 for size in frontier_sizes(ends[order].tolist()))
    assert price < sum(size**2 for size in frontier_sizes(ends.tolist())) / 2


def necklace(bead, count):
    """Copies of a graph in a row, each sharing one node with the next."""
    graph = nx.Graph()
    for here, there in pairwise(range(count + 1)):
        names = {node: (here, node) for node in bead} | {2: (there, 0)}
        graph.update(nx.relabel_nodes(bead, names))
    return graph


def with_trees(graph):
    """A path of two edges and a lone edge hang from every node."""
    twigs = [[(v, (v, 1)), ((v, 1), (v, 2)), (v, (v, 3))] for v in graph]
    return nx.Graph([*graph.edges, *(edge for twig in twigs for edge in twig)])


@pytest.mark.parametrize(
    ("graph", "frontier"),
    [
        (nx.path_graph(2000), 1),
        (nx.star_graph(500), 1),
        (nx.balanced_tree(2, 7), 6),
        (necklace(nx.cycle_graph(5), 100), 4),
        (necklace(nx.complete_graph(5), 40), 6),
        (with_trees(nx.cycle_graph(50)), 3),
        (with_trees(nx.grid_2d_graph(6, 9)), 7),
        (nx.disjoint_union(nx.lollipop_graph(4, 9), nx.windmill_graph(20, 3)), 3),
    ],
)
def test_a_part_with_cut_nodes_is_about_as_narrow_as_its_blocks(graph, frontier):
    problem = Problem.from_graph(shuffled(graph, seed=5), None)
    part = Part(list(range(len(problem.edges))), frozenset(problem.terminals), (0, 1))
    order = search_order(part, problem, search.Aim())
    assert sorted(order) == part.edges
    assert max(frontier_sizes([problem.ends[edge] for edge in order])) <= frontier


@pytest.mark.parametrize("terminals", [None, [(0, 0), (6, 6)]])
def test_the_estimate_is_within_sight_of_the_diagram(terminals):
    graph = nx.grid_2d_graph(7, 7)
    problem = Problem.from_graph(graph, terminals)
    (part,) = make_plan(problem, "auto").parts
    assert 0.5 < estimate(part, problem).nodes / polyrel.build_diagram(graph, terminals).size < 10


def test_pooled_sources_cut_a_network_apart():
    """Every fourth row is a wall of sources, so only strips three wide are left to order."""
    graph = nx.grid_2d_graph(13, 8)
    sources = [node for node in graph if node[0] % 4 == 0]
    assert polyrel.build_diagram(graph, sources=sources, fed_by="any").largest_frontier <= 4


@pytest.mark.parametrize("closed", [True, False])
def test_the_search_keeps_few_groups_open(closed):
    """Two routes of 30 links share a duct in each section. One after the other, they open all."""
    graph = nx.cycle_graph(60) if closed else nx.path_graph(61)
    edges = [(n, (n + 1) % len(graph)) for n in range(60)]
    ducts = {f"duct {n}": ([edges[n], edges[59 - n]], "0.9") for n in range(30)}
    if closed:
        diagram = polyrel.build_diagram(graph, [0, 30], groups=ducts, memory_limit="50MB")
        assert diagram.width <= 8
    found = polyrel.supply(graph, [30], 1, groups=ducts, memory_limit="50MB")
    assert found.reliability[0] == Fraction(9, 10) ** 30
