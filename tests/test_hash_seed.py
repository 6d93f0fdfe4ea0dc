"""Nothing that polyrel returns or writes depends on the order in which a set iterates."""

import networkx as nx
import pytest
from gmpy2 import mpq

import polyrel

CHAIN = nx.DiGraph(["sa", "at"])


@pytest.mark.parametrize("kind", [set, frozenset])
def test_a_set_has_no_first_terminal_to_be_the_source(kind):
    for ask in (polyrel.build_diagram, polyrel.reliability_polynomial, polyrel.sharded_polynomial):
        with pytest.raises(polyrel.InputError, match="a set has no first"):
            ask(CHAIN, kind("st"))
    with pytest.raises(polyrel.InputError, match="a set has no first"):
        polyrel.reliability(CHAIN, kind("st"), 0.9)


def test_a_batch_refuses_a_set_only_for_its_directed_networks():
    directed, undirected = polyrel.batch([CHAIN, nx.Graph(CHAIN)], {"t", "s"}, jobs=1)
    assert "a set has no first" in directed["error"]
    assert undirected["counts"] == ["0", "0", "1"]
    assert undirected["terminals"] == ["s", "t"]


def test_sets_serve_where_order_means_nothing_and_ordered_views_serve_everywhere():
    both = mpq(81, 100)
    assert polyrel.reliability(CHAIN, {"a", "t"}, 0.9, sources={"s"}) == both
    assert polyrel.reliability(nx.Graph(CHAIN), {"s", "t"}, 0.9) == both
    assert polyrel.reliability(CHAIN, {"t"}, 0.9) == 1
    assert polyrel.reliability(CHAIN, CHAIN.nodes, 0.9) == both
    assert polyrel.reliability(CHAIN, dict.fromkeys("st").keys(), 0.9) == both
