"""Availability with repair, held to the full Markov chain."""

import math
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
import sympy
from flint import fmpq, fmpq_mat
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from tests.shared_risks import outcomes, risky_questions, weights

times = st.tuples(st.integers(1, 50), st.integers(1, 5))


def markov_chain(works, mean_times):
    """The availability and the frequency, from solving the balance equations of every state."""
    states = {up: index for index, up in enumerate(works)}
    balance = fmpq_mat(len(states), len(states))
    for (up, index), (component, (mtbf, mttr)) in product(states.items(), mean_times.items()):
        rate = fmpq(1, mtbf if component in up else mttr)
        balance[states[up ^ {component}], index] += rate
        balance[index, index] -= rate
    total = fmpq_mat(len(states), 1)
    total[0, 0] = 1
    for index in states.values():  # one equation is redundant, and makes room for the sum
        balance[0, index] = 1
    shares = {
        up: Fraction(int(share.p), int(share.q))
        for up, share in zip(states, balance.solve(total).entries(), strict=True)
    }
    flows = (
        shares[up] / mean_times[c][0]
        for up in works
        if works[up]
        for c in up
        if not works[up - {c}]
    )
    return sum(shares[up] for up in works if works[up]), sum(flows)


def with_times(asked, mean_times):
    """The arguments of `polyrel.availability`."""
    arguments = {name: asked[name] for name in ("G", "terminals", "sources", "fed_by")}
    for prefix, components in (("", asked["p"]), ("node_", asked["node_p"])):
        arguments[f"{prefix}mtbf"] = {c: mean_times[c][0] for c in components}
        arguments[f"{prefix}mttr"] = {c: mean_times[c][1] for c in components}
    groups = {name: (members, *mean_times[name]) for name, (members, _) in asked["groups"].items()}
    return arguments | {"groups": groups}


@pytest.mark.slow
@settings(max_examples=50)
@given(risky_questions(most_edges=4).filter(lambda asked: len(weights(asked)) < 8), st.data())
def test_the_full_markov_chain(asked, data):
    mean_times = {component: data.draw(times) for component in weights(asked)}
    up, frequency = markov_chain(outcomes(asked), mean_times)
    found = polyrel.availability(**with_times(asked, mean_times))
    assert found[:3] == (up, 1 - up, frequency)
    if frequency:
        assert found[3:] == (up / frequency, (1 - up) / frequency)


def assert_encloses(found, exact, digits):
    for enclosure, value in zip(found, exact, strict=True):
        if value == math.inf:
            assert enclosure.low == enclosure.high == math.inf
        else:
            assert value in enclosure
            assert Fraction(enclosure.high) - Fraction(enclosure.low) <= value / 10**digits


@pytest.mark.slow
@settings(max_examples=50)
@given(risky_questions(), st.integers(1, 20), st.data())
def test_enclosures_hold_the_exact_values(asked, digits, data):
    extremes = st.sampled_from([(0, 3), (7, 0), (math.inf, 1), (10**7, 1)])
    arguments = with_times(asked, {c: data.draw(times | extremes) for c in weights(asked)})
    found = polyrel.availability(**arguments, digits=digits)
    assert_encloses(found, polyrel.availability(**arguments), digits)


def test_enclosures_where_states_are_dropped():
    asked = {"G": nx.grid_2d_graph(7, 7), "mtbf": 9990, "mttr": 10}
    assert_encloses(polyrel.availability(**asked, digits=4), polyrel.availability(**asked), 4)


def test_the_bridge_with_a_duct_and_a_failing_node():
    bridge = nx.Graph(["sa", "sb", "ab", "at", "bt"])
    asked = {"G": bridge, "terminals": ["s", "t"], "sources": None, "fed_by": "one"}
    asked |= {"p": dict.fromkeys(bridge.edges), "node_p": {"a": None}}
    asked["groups"] = {"duct": ([("s", "a"), ("b", "t")], None)}
    mean_times = {c: (20 + 7 * n, 1 + n) for n, c in enumerate(weights(asked))}
    found = polyrel.availability(**with_times(asked, mean_times))
    assert (found.availability, found.frequency) == markov_chain(outcomes(asked), mean_times)


def test_symbols():
    m, r = sympy.symbols("m r")
    in_series = polyrel.availability(nx.path_graph(4), mtbf="m", mttr="r")
    assert sympy.cancel(in_series.mean_up_time) == m / 3
    side_by_side = polyrel.availability(nx.MultiGraph([(0, 1)] * 2), mtbf=100, mttr=r)
    assert sympy.cancel(side_by_side.mean_down_time) == r / 2
    assert polyrel.availability(nx.path_graph(2), mtbf=m, mttr=0).frequency == 1 / m


def test_attributes_and_links_that_never_fail():
    path = nx.path_graph(3)
    path.edges[0, 1].update(mtbf=90, mttr=10)
    path.edges[1, 2].update(mtbf=math.inf)
    path.nodes[2].update(mtbf="45", mttr=5.0)
    assert polyrel.availability(path).mean_up_time == 30
    assert polyrel.availability(path, node_mtbf={}).mean_up_time == 90


def test_a_network_that_never_changes():
    assert polyrel.availability(nx.path_graph(2), [0], 9, 1) == (1, 0, 0, math.inf, 0)
    assert polyrel.availability(nx.empty_graph(2), None, 9, 1) == (0, 1, 0, 0, math.inf)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"mtbf": None}, r"no mean time between failures for edge \(0, 1\) and 1 more"),
        ({"mttr": {(0, 1): 1}}, r"no mean time to repair for edge \(1, 2\)"),
        ({"mtbf": -1}, "-1 is no mean time between failures"),
        ({"mttr": "3 days"}, "'3 days' is no mean time to repair"),
        ({"mtbf": 0, "mttr": 0}, "cannot both be 0"),
        ({"mtbf": {(0, 1): 1, (1, 0): 2}}, "given its mtbf twice"),
        ({"node_mtbf": {1: 5}}, "no mean time to repair for node 1"),
        ({"mtbf": "m", "digits": 3}, "needs a rational number"),
        ({"time_limit": 3}, "needs digits"),
        ({"method": "k_direct", "digits": 3}, "cannot go with digits"),
        ({"node_mttr": 5}, "none has one between failures"),
        ({"groups": {"a": ([0], 0.9)}}, r"group 'a': expected \(members, mtbf, mttr\)"),
    ],
)
def test_bad_arguments(asked, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.availability(nx.path_graph(3), **{"mtbf": 9, "mttr": 1} | asked)


def test_a_node_with_a_probability_needs_mean_times():
    graph = nx.path_graph(3)
    graph.nodes[1]["p"] = "0.5"
    for ask in (polyrel.availability, polyrel.supply):
        with pytest.raises(polyrel.InputError, match="node 1 has a probability but no mean times"):
            ask(graph, [0], mtbf=9, mttr=1)


def test_what_cannot_fail_needs_no_mean_times():
    line = nx.path_graph("sab")
    line["s"]["a"].update(mtbf=9, mttr=1)
    with pytest.raises(polyrel.InputError, match="no mean time between failures for edge"):
        polyrel.availability(line)
    assert polyrel.supply(line, ["s"], default_p=1).saifi == 876
    line["a"]["b"]["p"] = line.nodes["b"]["p"] = "100%"
    groups = {"vault": ([("a", "b")], 1)}
    assert polyrel.supply(line, ["s"], groups=groups).saifi == 876
    assert polyrel.availability(line).availability == mpq(9, 10)
    twin = ("s", "a", {"mtbf": 9, "mttr": 1})
    assert polyrel.best_links(line, [twin], budget=1).loss == mpq(1, 100)
