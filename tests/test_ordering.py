import networkx as nx
import pytest

import polyrel
from tests.support import run_python, shuffled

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


def test_auto_does_not_depend_on_the_hash_seed():
    code = (
        "import networkx as nx, polyrel\n"
        "graph = nx.relabel_nodes(nx.random_regular_graph(3, 50, seed=4), str)\n"
        "print(polyrel.build_diagram(graph).order)"
    )
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")
