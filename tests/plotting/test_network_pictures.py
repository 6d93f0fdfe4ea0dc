"""Pictures of a network name what matters, legibly."""

import math
import random
from itertools import combinations

import networkx as nx
import pytest

import polyrel
from polyrel._plotting.node_positions import places
from tests.support import EXAMPLES, run

Figure = pytest.importorskip("matplotlib.figure").Figure


@pytest.fixture
def ax():
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    return FigureCanvasAgg(Figure((8, 6), layout="constrained")).figure.subplots()


def texts(ax):
    """Those on the picture, once it is checked that no two overlap."""
    ax.figure.draw_without_rendering()
    written = [text for text in ax.texts if text.get_text()]
    for first, second in combinations(written, 2):
        assert not first.get_window_extent().overlaps(second.get_window_extent()), (first, second)
    return [text.get_text() for text in written]


@pytest.mark.parametrize("nodes", [40, pytest.param(600, marks=pytest.mark.slow)])
def test_the_highest_are_labelled_even_where_they_crowd(ax, nodes):
    graph = nx.barabasi_albert_graph(nodes, 2, seed=1)
    values = dict.fromkeys(graph.edges, 0.001)
    crowded = list(graph.edges)[:6]  # all at one hub
    values |= {edge: 0.9 - 0.1 * n for n, edge in enumerate(crowded)}
    found = texts(polyrel.plot_importance(graph, values, ax, top=6))
    assert found[:6] == [f"#{n + 1}  {u} -- {v}: 0.{9 - n}" for n, (u, v) in enumerate(crowded)]
    assert (len(found) > 30) == (nodes == 40)  # the names of a small network's nodes
    assert ax.get_title().endswith("Highest importance: 0.9, at 0 -- 1")


@pytest.mark.slow
def test_a_large_network_gets_close_ups_with_names(ax):
    ax.figure.set_size_inches(16, 9)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12))
    graph.add_node("island")
    values = {(0, 1): 0.9, (1, 2): 0.8, (100, 101): 0.7, "island": 0.6}
    assert texts(polyrel.plot_importance(graph, values, ax)) == []
    found = sorted(map(texts, ax.child_axes))
    assert found[0][:2] == ["#1  0 -- 1: 0.9", "#2  1 -- 2: 0.8"]  # they touch
    assert {"#3  100 -- 101: 0.7", "100", "101", "99", "88", "112"} < set(found[1])
    assert found[2:] == [["#4  node island: 0.6", "island"]]


def test_labels_keep_off_the_links(ax):
    from matplotlib.path import Path

    graph = nx.triangular_lattice_graph(2, 5)
    values = dict.fromkeys(graph.edges, 0.1) | {((1, 1), (2, 1)): 0.9}
    assert len(texts(polyrel.plot_importance(graph, values, ax, top=2))) == len(graph) + 2
    at = places(graph)
    links = [Path(ax.transData.transform([at[u], at[v]])) for u, v in graph.edges]
    for text in filter(lambda text: text.get_text(), ax.texts):
        assert not any(link.intersects_bbox(text.get_window_extent()) for link in links), text


def test_terminals_and_sources_are_marked(ax):
    graph = nx.grid_2d_graph(2, 3)
    polyrel.plot_importance(graph, {}, ax, terminals=[(0, 1), (1, 2)], sources=[(0, 0)])
    marked = [each.get_offsets().tolist() for each in ax.collections[:2]]
    assert marked == [[[0, 1], [1, 2]], [[0, 0]]]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["terminal", "source"]
    with pytest.raises(polyrel.InputError, match="no node 7"):
        polyrel.plot_importance(graph, {}, ax, terminals=[7])


@pytest.mark.parametrize("located", [True, False])
def test_groups_are_ranked_too(ax, located):
    ring, groups = nx.cycle_graph(4), {"$duct$": ([(0, 1), (1, 2)], 0.9)}
    values = polyrel.birnbaum(ring, p=0.9, groups=groups)
    polyrel.plot_importance(ring, values, ax, title="Mine", groups=groups if located else None)
    assert "#1  group $duct$: 0.948" in texts(ax)
    assert ax.get_title() == "Mine\nHighest importance: 0.948, at group $duct$"


def test_nothing_is_labelled_where_nothing_matters(ax):
    path = nx.path_graph(2)
    assert texts(polyrel.plot_importance(path, {(0, 1): 0}, ax)) == ["0", "1"]
    assert ax.get_title().endswith("The importance is 0 everywhere")


def test_a_large_network_without_coordinates_keeps_neighbours_near():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(25, 25))
    graph.add_edge("island", "islet")
    at, rng = places(graph), random.Random(0)
    longest_link = max(math.dist(at[u], at[v]) for u, v in graph.edges)
    spans = sorted(math.dist(*rng.sample(list(at.values()), 2)) for _ in range(101))
    assert longest_link < spans[50] / 5


@pytest.mark.parametrize("digits", [None, 6])
def test_a_map_of_supply(ax, digits):
    feeder = nx.path_graph("sabc")
    found = polyrel.supply(feeder, ["s"], "0.9", {"a": 10, "b": 5}, digits)
    written = texts(polyrel.plot_supply(feeder, found, ax, top=1))
    # Node c is worse off, but has no demand.
    assert written[:2] == ["#1  s -- a: 14.5", "node b cut off: 0.19"]
    assert ax.get_title().endswith("Expected unserved demand: 1.95 of 15")
    with pytest.raises(polyrel.InputError, match="another network"):
        polyrel.plot_supply(nx.path_graph("sab"), found, ax)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["path:3", "--kind=supply", "-s", "0"], "Expected unserved demand: 0.002999 of 2"),
        (["path:3", "--kind=importance", "--measure=fussell_vesely"], "Unreliability: 0.001999"),
        (["path:3", "--kind=importance", "--measure=structural"], "#1  0 -- 1: 0.5"),
        (
            [EXAMPLES / "ducts.csv", "--kind=importance", "--group-column=duct", "--group-p=0.5"],
            "group High Street: 0.499",
        ),
        pytest.param(
            ["grid:17x17", "--kind=importance"], "Unreliability: 4.0", marks=pytest.mark.slow
        ),
    ],
)
def test_the_command_titles_its_pictures(tmp_path, arguments, words):
    from matplotlib import rc_context

    with rc_context({"svg.fonttype": "none"}):
        assert run("plot", *arguments, "-p", "0.999", "-o", tmp_path / "map.svg").exit_code == 0
    picture = (tmp_path / "map.svg").read_text()
    assert words in picture
    assert "links" in picture  # the question
    assert str(EXAMPLES) not in picture


def test_a_saved_diagram_is_drawn_without_a_new_build(tmp_path):
    run("diagram", "cycle:4", "--save", tmp_path / "saved")
    drawn = run("plot", tmp_path / "saved", "--kind=importance", "-p0.9", "-o", tmp_path / "a.png")
    assert drawn.exit_code == 0
