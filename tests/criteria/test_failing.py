"""`failing`, and components that surely work or fail, against enumeration and published counts."""

import json
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import InputError
from tests.criteria import every_answer, test_survivors, truth
from tests.shared_risks import risky_questions, weights
from tests.support import edges_of

A069343 = [1, 3, 51, 3828, 1225194, 1636193228, 9009490924794, 203037531986079710]
A365988 = [1, 7, 197, 22193, 10056959, 18287614751, 133267613878665, 3888492110032895921]
ANY_CRITERION = (
    risky_questions(5) | truth.with_hops(5) | truth.with_quorum(5) | test_survivors.with_survivors()
)


def works(asked, down):
    return (test_survivors.works if "survivors" in asked else truth.works)(asked, down)


@pytest.mark.slow
@settings(max_examples=150)
@given(ANY_CRITERION, st.data())
def test_counts_are_over_the_failing_components_alone(tmp_path_factory, asked, data):
    graph = asked["G"]
    every = st.sampled_from([*edges_of(graph), *graph])
    failing = data.draw(st.sampled_from(["nodes"]) | st.lists(every, max_size=7, unique=True))
    chosen = list(graph) if failing == "nodes" else failing
    downs = truth.failing_sets(
        asked | {"p": dict.fromkeys(chosen), "node_p": {}, "groups": {}}, works
    )
    cuts = tuple(sum(len(down) == size for down in downs) for size in range(len(chosen) + 1))

    plain = every_answer.without(asked, "p", "node_p", "groups") | {"failing": failing}
    found = polyrel.reliability_polynomial(**plain)
    assert found.cut_counts == cuts
    assert polyrel.sharded_polynomial(**plain, jobs=1).counts == found.counts
    assert polyrel.unreliability_series(**plain, up_to=len(chosen)).cut_counts == cuts
    report = polyrel.cross_validate(**plain)
    assert report.ok
    assert report.polynomial.counts == found.counts

    polyrel.save(polyrel.build_diagram(**plain), path := tmp_path_factory.mktemp("saved") / "it")
    diagram = polyrel.load(path)
    assert diagram.polynomial().counts == found.counts
    assert diagram.reliability("2/7") == found("2/7")
    assert diagram.birnbaum("2/7").keys() == set(chosen)


@settings(max_examples=100)
@given(ANY_CRITERION, st.data())
def test_sure_components_change_no_answer(asked, data):
    def sure(p):
        return data.draw(st.sampled_from([p, 1, 1, 0]))

    asked = asked | {key: {c: sure(p) for c, p in asked[key].items()} for key in ("p", "node_p")}
    asked["groups"] = {name: (members, sure(p)) for name, (members, p) in asked["groups"].items()}
    fails = truth.unreliability(truth.failing_sets(asked, works), weights(asked))
    assert polyrel.reliability(**asked) == 1 - fails
    assert polyrel.reliability(**asked, order="dfs") == 1 - fails
    assert fails in polyrel.certified_reliability(**asked).unreliability


@pytest.mark.parametrize("node_p", [{}, {(1, 1): "1/3"}, {(0, 0): "1/3"}])
def test_perfect_links_beside_pooled_sources(node_p):
    grid = nx.grid_2d_graph(4, 4)
    asked = {"sources": [(0, 0), (3, 3)], "fed_by": "any", "node_p": node_p}
    p = {edge: "1/2" if at % 3 else 1 for at, edge in enumerate(grid.edges)}
    for more in ({}, {"max_hops": 4}, {"at_least": 12}):
        diagram = polyrel.build_diagram(grid, **asked, **more)
        assert polyrel.reliability(grid, p=p, **asked, **more) == diagram.reliability(p)


def between_corners(side):
    grid = nx.grid_2d_graph(side, side)
    return polyrel.reliability_polynomial(grid, [(0, 0), (side - 1, side - 1)], failing="nodes")


def from_top_to_bottom(side):
    grid = nx.grid_2d_graph(side, side)
    nodes = list(grid)
    grid.add_edges_from(("top", (0, column)) for column in range(side))
    grid.add_edges_from(("bottom", (side - 1, column)) for column in range(side))
    return polyrel.reliability_polynomial(grid, ["top", "bottom"], failing=nodes)


def test_site_percolation_on_square_grids():
    assert [sum(between_corners(side).counts) for side in range(1, 9)] == A069343
    assert [sum(from_top_to_bottom(side).counts) for side in range(1, 9)] == A365988


@pytest.mark.slow
def test_site_percolation_on_larger_grids():
    assert sum(between_corners(12).counts) == 63693144523237155451684426136374621458792
    assert sum(from_top_to_bottom(10).counts) == 212041997127527144580159558415


def test_a_network_that_is_wide_only_by_its_perfect_links_is_no_work():
    graph = nx.grid_2d_graph(40, 40)
    cut = [edge for edge in graph.edges if edge[0][0] == 19 < edge[1][0]]
    found = polyrel.reliability(graph, p=dict.fromkeys(cut, "1/2"), default_p=1)
    assert found == 1 - Fraction(1, 2**40)


def test_only_a_diagram_with_perfect_links_needs_the_new_format(tmp_path):
    def version(**asked):
        polyrel.save(polyrel.build_diagram(nx.cycle_graph(4), **asked), tmp_path / "it")
        return json.loads((tmp_path / "it").read_bytes().partition(b"\n")[0])["format_version"]

    assert version(failing="all") == 1
    assert version(failing="all", survivors=True) == 3
    assert version(failing="nodes") == 4


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda G: polyrel.reliability_polynomial(G, failing="sites"), "failing must be"),
        (lambda G: polyrel.reliability_polynomial(G, failing=[9]), "no node 9"),
        (lambda G: polyrel.reliability_polynomial(G, failing=[(0, 2)]), r"no edge \(0, 2\)"),
        (lambda G: polyrel.build_diagram(G, failing="all", node_p=0.9), "node_p cannot go"),
        (lambda G: polyrel.unreliability_series(G, failing="nodes", p="a"), "p cannot go"),
        (
            lambda G: polyrel.build_diagram(G, failing="nodes").reliability({(0, 1): 0.5}),
            "left out of failing",
        ),
    ],
)
def test_what_cannot_be_heeded_is_refused(ask, message):
    with pytest.raises(InputError, match=message):
        ask(nx.cycle_graph(4))
