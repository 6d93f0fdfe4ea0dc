"""`at_least`, against enumeration and the binomial distribution."""

import random
from math import comb

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._solving import by_sizes
from tests.criteria import truth
from tests.criteria.every_answer import check_formulas, check_values
from tests.strategies import orders
from tests.support import answer
from tests.wide_networks import has_digits


@pytest.mark.slow
@settings(max_examples=60)
@given(truth.with_quorum(most_edges=5), st.data())
def test_values(interpreted, asked, data):
    check_values(asked, order=data.draw(orders(asked["G"])))


@pytest.mark.slow
@settings(max_examples=40)
@given(truth.with_quorum(most_edges=5))
def test_formulas(interpreted, tmp_path, asked):
    check_formulas(asked, tmp_path)


@pytest.mark.slow
@settings(max_examples=50)
@given(truth.with_quorum(most_edges=5), st.data())
def test_by_the_size_of_the_outage(monkeypatch, tmp_path, asked, data):
    monkeypatch.setattr(by_sizes, "_LEAST_COUNTS", (0, 0))
    monkeypatch.setattr(by_sizes, "_LEAST_COUNTS_WITH_ARCS", (0, 0))
    monkeypatch.setattr(by_sizes, "_FEW_STATES", 0)
    monkeypatch.setattr(by_sizes, "_MOST_LOST", 99)
    check_values(asked, order=data.draw(orders(asked["G"])))
    check_formulas(asked, tmp_path)


@pytest.mark.slow
def test_a_middle_count_agrees_with_the_criterions_own_diagram():
    asked = {"G": nx.grid_2d_graph(5, 5), "sources": [(0, 0)], "at_least": 12}
    polynomial = polyrel.reliability_polynomial(**asked, method="frontier")
    assert polyrel.reliability_polynomial(**asked) == polynomial
    assert polyrel.reliability(**asked, p="0.7") == polynomial("0.7")
    for p in ("0.001", "0.999999"):
        found = polyrel.certified_reliability(**asked, p=p, digits=9)
        assert polynomial(p) in found.reliability
        assert all(has_digits(each, 9) for each in found)


@pytest.mark.slow
def test_networks_of_several_blocks(interpreted):
    rng = random.Random(1)
    for _ in range(120):
        asked = truth.blocky(rng) | {"max_hops": rng.choice([None, None, 2, 3, 5])}
        asked["terminals"] = rng.sample(range(9), rng.randrange(1, 10))
        asked["at_least"] = rng.randint(1, len(asked["terminals"]))
        expected = polyrel.reliability(**asked, method="enumeration")
        for order in ("auto", rng.sample(list(asked["p"]), len(asked["p"]))):
            assert polyrel.reliability(**asked, order=order) == expected


@pytest.mark.slow
@pytest.mark.parametrize("needed", [3, 10])
def test_kernels_agree(engine, needed):
    asked = {"sources": [(0, 1)], "p": "0.7", "node_p": {(0, 1): "0.9"}, "at_least": needed}
    graph = nx.grid_2d_graph(3, 4)
    expected = polyrel.reliability(graph, **asked, method="enumeration")
    assert polyrel.reliability(graph, **asked) == expected


@pytest.mark.parametrize("needed", [1, 7, 30, 40])
def test_a_star_is_k_out_of_n(needed):
    found = polyrel.reliability_polynomial(
        nx.star_graph(40), range(1, 41), sources=[0], at_least=needed
    )
    assert found.counts == tuple(comb(40, up) * (up >= needed) for up in range(41))


def test_sources_count_while_they_are_up():
    asked = {"sources": [*"abc"], "node_p": "0.9", "at_least": 2}
    assert polyrel.reliability(nx.empty_graph("abc"), p=1, **asked) == mpq(972, 1000)


def test_more_than_there_are_is_refused():
    with pytest.raises(polyrel.InputError, match=r"at_least is 4, .* only 3 terminals"):
        polyrel.reliability(nx.path_graph(3), sources=[0], at_least=4)


def test_the_flag():
    found = answer("eval", "path:3", "-s", 0, "--at-least", 2, "-p", "0.9")
    assert (found["reliability"], found["at_least"]) == ("9/10", 2)


@pytest.mark.parametrize(
    "command",
    [
        "poly",
        "analyze",
        "diagram",
        "series",
        "verify",
        "eval -p 0.9 --certified",
        "importance -p 0.9",
        "importance -p 0.9 --certified",
        "availability --mtbf 9 --mttr 1 --certified",
    ],
)
def test_every_command_takes_the_flags(interpreted, command):
    flags = ["-s", 0, "--at-least", 3, "--max-hops", 2]
    found, plain = (answer(*command.split(), "cycle:6", *each) for each in (flags, flags[:2]))
    assert (found.pop("at_least"), found.pop("max_hops")) == (3, 2)
    assert found != plain
