"""`max_hops`, against enumeration and the reference."""

import json
import random

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from tests.criteria import truth
from tests.criteria.every_answer import check_formulas, check_values
from tests.strategies import orders
from tests.support import EXAMPLES, answer, run
from tests.wide_networks import network, package_of


@pytest.mark.slow
@settings(max_examples=60)
@given(truth.with_hops(most_edges=5), st.data())
def test_values(interpreted, asked, data):
    check_values(asked, order=data.draw(orders(asked["G"])))


@pytest.mark.slow
@settings(max_examples=40)
@given(truth.with_hops(most_edges=5))
def test_formulas(interpreted, tmp_path, asked):
    check_formulas(asked, tmp_path)


@pytest.mark.slow
def test_networks_of_several_blocks(interpreted):
    rng = random.Random(0)
    for _ in range(120):
        asked = truth.blocky(rng) | {"max_hops": rng.randrange(2, 10)}
        expected = polyrel.reliability(**asked, method="enumeration")
        for order in ("auto", rng.sample(list(asked["p"]), len(asked["p"]))):
            assert polyrel.reliability(**asked, order=order) == expected


@pytest.mark.slow
def test_kernels_agree(engine):
    graph, p = nx.grid_2d_graph(3, 4), {"p": "0.7", "max_hops": 6}
    terminals = [(0, 1), (2, 3), (2, 0), (1, 1), (0, 3)]
    found = polyrel.reliability(graph, terminals, **p)
    assert found == polyrel.reliability(graph, terminals, **p, method="enumeration")


def test_the_long_way_round_a_ring_counts_only_if_it_is_short_enough():
    found = [
        polyrel.reliability_polynomial(nx.cycle_graph(7), [0, 2], max_hops=d) for d in (1, 4, 5)
    ]
    assert list(map(str, found)) == ["0", "p^2", "p^2 + p^5 - p^7"]


@pytest.mark.slow
@pytest.mark.parametrize("row", range(5))
def test_the_reference(shared, row):
    expected = json.loads((shared / "reference/decisions.json").read_text())["hops"][row]
    if package := package_of(expected["network"]):
        pytest.importorskip(package)
    graph = network(expected["network"])
    found = polyrel.reliability(graph, expected["terminals"], "0.9", max_hops=expected["max_hops"])
    assert float(found) == pytest.approx(expected["at_0.9"], rel=1e-14)


@pytest.mark.parametrize("method", ["factoring", "subsets", "k_direct"])
def test_a_method_that_cannot_take_it_says_so(method):
    with pytest.raises(polyrel.InputError, match=f"{method} does not apply: .* max_hops"):
        polyrel.reliability(nx.path_graph(3), [0, 2], "0.9", max_hops=2, method=method)


@pytest.mark.parametrize("hops", [0, -1, 1.5, True, "2"])
def test_a_limit_is_a_whole_number(hops):
    with pytest.raises(polyrel.InputError, match="max_hops must be a whole number from 1"):
        polyrel.reliability(nx.path_graph(3), [0, 2], "0.9", max_hops=hops)


@pytest.mark.parametrize("terminals", [None, {0, 1, 2}])
def test_the_source_is_never_guessed(terminals):
    with pytest.raises(polyrel.InputError, match=r"max_hops.* source"):
        polyrel.reliability(nx.path_graph(3), terminals, "0.9", max_hops=1)


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="max_hop"):
        polyrel.reliability(nx.path_graph(3), [0, 2], "0.9", max_hop=1)


def test_the_flag(tmp_path):
    asked = [EXAMPLES / "bridge.edges", "-t", "s", "-t", "t", "--max-hops", 2]
    found = answer("eval", *asked, "-p", "0.9")
    assert (mpq(found["reliability"]), found["max_hops"]) == (1 - mpq(19, 100) ** 2, 2)
    assert run("verify", *asked).exit_code == 0
    assert run("diagram", *asked, "--save", tmp_path / "saved").exit_code == 0
    assert "Hops: at most 2" in run("eval", tmp_path / "saved", "-p", "0.9").output
    assert "--max-hops needs a source" in run("poly", "cycle:4", "--max-hops", 2).stderr
