"""How large an outage is, and how often: against every state of every component."""

import pickle
from collections import Counter
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._evaluation import sizes as exact_sizes
from polyrel._solving.questions import outage_sizes
from polyrel._sweeps import size_goal, tightening
from polyrel._sweeps.sweep import Factor
from tests.api.test_supply import cut_off_states, supply_questions
from tests.devices.test_three_way_states import YEAR, two_feeders
from tests.shared_risks import weights
from tests.solving.test_clock import check_stages, counting_reports
from tests.support import probability_of
from tests.three_way import protected
from tests.wide_networks import has_digits, outage_rows, outage_supply, overlaps

AMOUNTS = st.lists(st.fractions(0, 12, max_denominator=4), max_size=4)


def assert_own_digits(enclosures, exact, digits):
    for each, truth in zip(enclosures, exact, strict=True):
        assert truth in each
        assert has_digits(each, digits)


def force_pruning(monkeypatch):
    monkeypatch.setattr(tightening, "_FIRST_MARGIN", 0)
    monkeypatch.setattr(outage_sizes, "_FIRST_ENTRIES", 1)
    monkeypatch.setattr(size_goal, "_FIRST_UNITS", 1)
    monkeypatch.setattr(size_goal, "_LEAST_COARSENING", 1)


@settings(max_examples=50)
@given(supply_questions(), AMOUNTS, st.sampled_from(["demand", "customers", "nodes"]))
def test_against_enumeration(asked, amounts, of):
    found, sizes = polyrel.supply(**asked), Counter()
    for node, states in cut_off_states(asked).items():
        demand = asked["demand"].get(node, 0)
        for up in states:
            sizes[up] += {"demand": demand, "customers": int(demand > 0), "nodes": 1}[of]
    assert found.outage_at_least(amounts, of) == [
        probability_of([up for up in sizes if sizes[up] >= amount], weights(asked)) if amount else 1
        for amount in amounts
    ]


@settings(max_examples=30)
@given(supply_questions(most_edges=12))
def test_the_tail_of_nodes_adds_up_to_their_unreliabilities(asked):
    found = polyrel.supply(**asked)
    tail = found.outage_at_least(range(1, len(asked["G"]) + 1), of="nodes")
    assert sum(tail) == sum(found.unreliability.values())


@pytest.mark.slow
@settings(max_examples=30)
@given(protected(most_components=4), AMOUNTS, st.booleans())
def test_with_devices_against_enumeration(network, amounts, by_nodes):
    sizes = {node: 1 if by_nodes else Fraction(n + 1, 2) for n, node in enumerate(network.graph)}
    found, of = polyrel.supply(**network.arguments(), demand=sizes), ["demand", "nodes"][by_nodes]
    lost = network.losses(lambda down: sum(sizes[n] for n in sizes.keys() - network.reached(down)))
    events = [{state: int(size >= amount) for state, size in lost.items()} for amount in amounts]
    assert found.outage_at_least(amounts, of) == list(map(network.mean, events))
    assert found.outage_frequency(amounts, of) == [YEAR * network.frequency(x) for x in events]


@pytest.mark.slow
@settings(max_examples=40)
@given(protected(most_components=9), AMOUNTS, st.integers(1, 12), st.booleans())
def test_enclosures_with_pruning_and_rounding_forced(monkeypatch, network, amounts, digits, plain):
    force_pruning(monkeypatch)
    asked = network.arguments() | ({"devices": None, "switching_time": None} if plain else {})
    asked["demand"] = {node: Fraction(7 * n + 3, 12) for n, node in enumerate(network.graph)}
    exact, found = polyrel.supply(**asked), polyrel.supply(**asked, digits=digits)
    assert_own_digits(found.outage_at_least(amounts), exact.outage_at_least(amounts), digits)
    assert_own_digits(found.outage_frequency(amounts), exact.outage_frequency(amounts), digits)


@pytest.mark.slow
@settings(max_examples=30)
@given(supply_questions(most_edges=9), AMOUNTS, st.integers(1, 20))
def test_enclosures_where_components_may_be_sure(monkeypatch, asked, amounts, digits):
    force_pruning(monkeypatch)
    exact, found = polyrel.supply(**asked), polyrel.supply(**asked, digits=digits)
    assert_own_digits(found.outage_at_least(amounts), exact.outage_at_least(amounts), digits)


@pytest.mark.slow
@pytest.mark.parametrize("directed", [False, True])
def test_kernels(monkeypatch, directed):
    monkeypatch.setattr(Factor, "_worth_compiling", lambda *_: True)
    graph = nx.grid_2d_graph(3, 3).to_directed() if directed else nx.grid_2d_graph(4, 4)
    demand = {node: 1.37 * n for n, node in enumerate(graph)}
    asked = {"G": graph, "sources": [(0, 0)], "demand": demand, "mtbf": 99, "mttr": 1}
    asked |= {"node_mtbf": {(1, 1): 50}, "node_mttr": {(1, 1): 2}}
    exact, found, amounts = polyrel.supply(**asked), polyrel.supply(**asked, digits=7), [1, 20, 45]
    assert_own_digits(found.outage_at_least(amounts), exact.outage_at_least(amounts), 7)
    assert_own_digits(found.outage_frequency(amounts), exact.outage_frequency(amounts), 7)


def test_each_amount_has_its_own_digits_however_small():
    star, q = nx.star_graph(20), Fraction(1, 10**9)
    one, every, more = polyrel.supply(star, [0], 1 - q, digits=5).outage_at_least([1, 20, 21])
    assert_own_digits([one, every, more], [1 - (1 - q) ** 20, q**20, 0], 5)


@pytest.mark.parametrize("digits", [None, 3])
def test_amounts_of_any_size(digits):
    found = polyrel.supply(nx.path_graph(3), [0], "0.9", digits=digits)
    tail = map(float, found.outage_at_least(["1e-400", "1e400", 0]))
    assert list(tail) == [pytest.approx(0.19, 1e-3), 0, 1]


def test_an_amount_that_is_just_a_sum_of_long_demands():
    demand = {1: Fraction(10**30 + 1, 7**30), 2: Fraction(1, 3**40), 3: 1}
    amounts = [demand[1], demand[1] + demand[2], demand[1] + 2 * demand[2]]
    exact, found = (polyrel.supply(nx.star_graph(3), [0], "0.9", demand, d) for d in (None, 4))
    assert exact.outage_at_least(amounts) == [mpq(1, 10), mpq(19, 1000), mpq(1, 100)]
    assert_own_digits(found.outage_at_least(amounts), exact.outage_at_least(amounts), 4)


@pytest.mark.slow
@settings(max_examples=20)
@given(protected(most_components=6), AMOUNTS)
def test_sparse_sizes_agree_with_dense_ones(network, amounts):
    found = polyrel.supply(**network.arguments())
    dense = found.outage_at_least(amounts), found.outage_frequency(amounts)
    with patch.object(exact_sizes, "_LARGEST_DENSE_CAP", 0):
        assert (found.outage_at_least(amounts), found.outage_frequency(amounts)) == dense


def test_formulas():
    p, r = sympy.symbols("p r")
    ring = polyrel.supply(nx.cycle_graph(3), [0])
    wanted = [1, 1 - 3 * p**2 + 2 * p**3, (1 - p) ** 2, 0]
    assert ring.outage_at_least([0, 1, 2, 3], "nodes") == [sympy.expand(x) for x in wanted]
    line = polyrel.supply(nx.path_graph("sa"), ["s"], "p", node_p={"s": "r"})
    assert line.outage_at_least([1, 2], "nodes") == [1 - p * r, 1 - r]


def test_formulas_of_frequencies_have_the_values_of_numbers():
    asked = two_feeders().arguments() | {"node_mtbf": None, "node_mttr": None}
    exact = polyrel.supply(**asked | {"mtbf": 20, "mttr": 5, "switching_time": 2})
    found = polyrel.supply(**asked | {"mtbf": "m", "mttr": "r", "switching_time": 2})
    point = {sympy.Symbol("m"): sympy.Integer(20), sympy.Symbol("r"): sympy.Integer(5)}
    values = [Fraction(str(each.xreplace(point))) for each in found.outage_frequency([1, 4])]
    assert values == exact.outage_frequency([1, 4])


@pytest.mark.parametrize("digits", [None, 3])
def test_the_size_that_is_reached_once_in_so_many_years(digits):
    """Each link fails about once in 10 years. Two of them are down at once every 6,000 or so."""
    demand = {1: 340.5, 2: 120, 3: 7}
    found = polyrel.supply(nx.star_graph(3), [0], None, demand, digits, mtbf=87600, mttr=50)
    sizes = [found._outage_sizes("demand").once_in(mpq(years)) for years in (1, 4, 6, 20, 10**5)]
    assert sizes == [0, 7, 120, 340, 460]


@pytest.mark.parametrize(
    ("amounts", "of", "complaint"),
    [
        (5, "nodes", "must be a list"),
        ("12", "nodes", "must be a list"),
        ({1, 2}, "nodes", "must be a list"),
        *(([bad], "nodes", "a number from 0 up") for bad in (-1, "x", float("nan"), None, "5%")),
        ([1], "links", "'demand', 'customers' or 'nodes'"),
    ],
)
def test_bad_arguments(amounts, of, complaint):
    with pytest.raises(polyrel.InputError, match=complaint):
        polyrel.supply(nx.path_graph(3), [0], "0.9").outage_at_least(amounts, of)


def test_a_frequency_needs_mean_times():
    with pytest.raises(polyrel.InputError, match="needs each component's mean times"):
        polyrel.supply(nx.path_graph(3), [0], "0.9").outage_frequency([1])


def test_a_pickled_supply_still_answers():
    found = pickle.loads(pickle.dumps(polyrel.supply(nx.path_graph(3), [0], "0.9", digits=3)))
    assert mpq(1, 10) in found.outage_at_least(iter([2]))[0]


@pytest.mark.slow
def test_a_time_limit_leaves_bounds_at_every_stage():
    asked = {"G": nx.cycle_graph(4), "sources": [0], "p": "0.9", "demand": {1: 0.123, 2: 4.567}}

    def ask(limit):
        found = polyrel.supply(**asked, digits=3)
        found._figures.time_limit = limit
        return found.outage_at_least([1, 4.6])

    with counting_reports():
        assert len(check_stages(ask, polyrel.supply(**asked).outage_at_least([1, 4.6]), list)) > 5


@pytest.mark.slow
@pytest.mark.parametrize("number", range(5))
def test_the_answers_of_a_separate_program(shared, number):
    row = outage_rows()[number]
    found = outage_supply(row).outage_at_least(row["amounts"], row["of"])
    assert all(map(overlaps, found, row["at_least"]))
    assert all(has_digits(each, row["digits"]) for each in found)
