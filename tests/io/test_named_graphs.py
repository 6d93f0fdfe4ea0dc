import re

import networkx as nx
import pytest

import polyrel
from polyrel._named_graphs import named_graph
from tests.support import ROOT, answer, run


@pytest.mark.parametrize(
    ("name", "subgraphs"),
    [("hypercube:4", 1239326145), ("bipartite:4x4", 36317), ("circulant:5:1,2", 728)],
)
def test_published_numbers_of_connected_spanning_subgraphs(name, subgraphs):
    """The last two are from OEIS A005333 and A001187."""
    assert sum(map(int, answer("poly", name)["counts"])) == subgraphs


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("hypercube:1", nx.path_graph(2)),
        ("hypercube:3", nx.cubical_graph()),
        ("torus:4x4", nx.hypercube_graph(4)),
        ("torus:3x5", nx.cartesian_product(nx.cycle_graph(3), nx.cycle_graph(5))),
        ("bipartite:1x3", nx.star_graph(3)),
        ("circulant:6:1,3", nx.complete_bipartite_graph(3, 3)),
        ("octahedron", nx.circulant_graph(6, [1, 2])),
        ("Moebius-Kantor", nx.LCF_graph(16, [5, -5], 8)),
        ("heawood_graph", nx.LCF_graph(14, [5, -5], 7)),
    ],
)
def test_each_is_the_graph_that_it_names(name, graph):
    assert nx.is_isomorphic(named_graph(name), graph)


def test_every_small_graph_in_the_manual_exists():
    manual = (ROOT / "docs/command-line.md").read_text()
    names = re.findall(r"`(\w+)`", re.search(r"\| `petersen`.*\n.*", manual)[0])
    assert len(names) > 20
    assert all(nx.is_connected(named_graph(name)) for name in names)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("torus:2x5", "sizes start at 3"),
        ("circulant:8", "write circulant:N:1,2"),
        ("circulant:8:0,1", "from 1 to 7"),
        ("circulant:8:8", "from 1 to 7"),
        ("heawood:3", "write heawood"),
    ],
)
def test_errors(name, message):
    with pytest.raises(polyrel.InputError, match=message):
        named_graph(name)


def test_a_huge_hypercube_is_refused_before_it_is_made():
    assert run("poly", "hypercube:999999999999999999").exit_code == 3
