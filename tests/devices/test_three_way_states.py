"""Supply and availability with devices, against every state of every component."""

import math
import pickle
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._problem import footprints
from polyrel._problem.devices import Protection
from polyrel._problem.problem import Problem
from polyrel._sweeps import tightening
from polyrel._sweeps.sweep import Factor
from tests.api.test_supply import assert_enclosed
from tests.solving.test_clock import check_stages, counting_reports, values
from tests.solving.test_minors_and_tiles import best_of, forced
from tests.three_way import Protected, protected

YEAR = 8760


def assert_supply_is_enumerated(network):
    demand = {node: 1 + n for n, node in enumerate(network.graph)}
    found = polyrel.supply(**network.arguments(), demand=demand, customers=demand)
    reached = network.losses(network.reached)
    for node in network.graph:
        cut_off = {state: int(node not in nodes) for state, nodes in reached.items()}
        assert found.unreliability[node] == network.mean(cut_off)
        assert found.interruptions[node] == YEAR * network.frequency(cut_off)
    lost = {
        state: sum(demand[n] for n in demand.keys() - nodes) for state, nodes in reached.items()
    }
    unserved = network.mean(lost)
    assert found.expected_unserved == unserved
    assert found.saifi == YEAR * network.frequency(lost) / sum(demand.values())
    importance, cost = found.importance(), found.cost()
    for component in network.times:
        assert importance[component] == network.importance(lost, component)
        assert cost[component] == unserved - network.mean(lost, {component: [1, 0, 0]})


@settings(max_examples=25)
@given(protected(most_components=4))
def test_supply(network):
    assert_supply_is_enumerated(network)


@pytest.mark.slow
@settings(max_examples=100)
@given(protected(most_components=5))
def test_supply_with_more_that_fails(network):
    assert_supply_is_enumerated(network)


def two_feeders():
    """From two sources, with a mesh in the first, a fused lateral, and ties at the far ends."""
    graph = nx.MultiGraph(["Sa", "ab", "bc", "ac", "cx", "Td", "de", "ce", "xe"])
    edge = {u + v: (u, v, 0) for u, v in graph.edges()}
    kinds = {"Sa": "breaker", "Td": "breaker", "cx": "breaker", "ab": "switch", "de": "switch"}
    devices = [(edge[name], name[0], kind) for name, kind in kinds.items()]
    devices += [(edge["bc"], "c", "switch"), (edge["ce"], "c", "tie"), (edge["xe"], "e", "tie")]
    failing = [edge[name] for name in ("Sa", "ab", "cx", "Td", "ce")]
    times = {c: (7 + n, 3, 1 + n % 2) for n, c in enumerate([*failing, "S"])}
    return Protected(graph, ["S", "T"], devices, {}, times)


def test_ties_wait_for_the_switching_of_the_zone_that_feeds_them():
    assert_supply_is_enumerated(two_feeders())


@settings(max_examples=40)
@given(protected(most_components=4), st.data())
def test_availability(network, data):
    nodes = st.lists(st.sampled_from(list(network.graph)), min_size=1, unique=True)
    terminals = set(data.draw(nodes))
    criterion = data.draw(st.sampled_from([{"fed_by": "one"}, {"fed_by": "any"}, {"at_least": 1}]))
    if "at_least" in criterion:
        criterion = {"at_least": data.draw(st.integers(1, len(terminals)))}

    def fails(down):
        pools = [[s] for s in network.sources] if criterion.get("fed_by") == "one" else [None]
        fed = max(len(terminals & network.reached(down, pool)) for pool in pools)
        return int(fed < criterion.get("at_least", len(terminals)))

    losses = network.losses(fails)
    asked = network.arguments() | criterion | {"terminals": terminals}
    found = polyrel.availability(**asked)
    assert (found.unavailability, found.frequency) == (
        network.mean(losses),
        network.frequency(losses),
    )
    enclosed = polyrel.availability(**asked, digits=3)
    assert all(x in bounds for x, bounds in zip(found, enclosed, strict=True))


def assert_certifies(asked, digits):
    exact, found = polyrel.supply(**asked), polyrel.supply(**asked, digits=digits)
    assert_enclosed(found.unreliability, exact.unreliability, digits)
    assert_enclosed(found.interruptions, exact.interruptions, digits)
    assert_enclosed(found.importance(), exact.importance(), digits)
    assert_enclosed({0: found.saifi}, {0: exact.saifi}, digits)
    assert exact.caidi in found.caidi
    assert exact.asai in found.asai
    assert all(exact.mean_duration[node] in each for node, each in found.mean_duration.items())


@settings(max_examples=25)
@given(protected(most_components=12), st.integers(1, 12), st.booleans())
def test_enclosures_with_pruning_forced(monkeypatch, network, digits, with_devices):
    monkeypatch.setattr(tightening, "_FIRST_STATES", 1)
    monkeypatch.setattr(tightening, "_FIRST_MARGIN", 0)
    plain = {} if with_devices else {"devices": None, "switching_time": None}
    assert_certifies(network.arguments() | plain, digits)


@pytest.mark.slow
def test_kernels(monkeypatch):
    monkeypatch.setattr(Factor, "_worth_compiling", lambda *_: True)
    assert_certifies(two_feeders().arguments(), 9)


@pytest.mark.slow
@settings(max_examples=12)
@given(protected(most_components=8))
def test_tiles(network):
    exact = polyrel.supply(**network.arguments())
    truths = exact.unreliability, exact.interruptions, exact.importance()
    with forced():
        found = best_of(lambda: polyrel.supply(**network.arguments(), digits=3))
        enclosures = (
            found.unreliability,
            *map(best_of, (lambda: found.interruptions, found.importance)),
        )
    for truth, bounds in zip(truths, enclosures, strict=True):
        assert all(truth[key] in bounds[key] for key in truth)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["caidi", "interruptions", "mean_duration"])
def test_a_time_limit_leaves_bounds_at_every_stage(name):
    line = nx.MultiGraph(["sa", "ab", "bs"])
    devices = [(("s", "a"), "s", "breaker"), (("a", "b"), "a", "switch"), (("s", "b"), "b", "tie")]
    asked = {"G": line, "sources": ["s"], "devices": devices, "mtbf": 50, "mttr": 4}
    asked["switching_time"] = 1

    def ask(limit):
        found = polyrel.supply(**asked, digits=3)
        found._figures.time_limit = limit  # which `supply` itself would not have met
        return getattr(found, name)

    with counting_reports():
        figures = (lambda caidi: [caidi]) if name == "caidi" else values
        assert len(check_stages(ask, getattr(polyrel.supply(**asked), name), figures)) > 5


def test_formulas_have_the_values_of_numbers():
    asked = two_feeders().arguments() | {"node_mtbf": None, "node_mttr": None}
    names, numbers = ("mtbf", "mttr", "switching_time"), (20, 5, 2)
    exact = polyrel.supply(**asked | dict(zip(names, numbers, strict=True)))
    for symbols in (("m", "r", "s"), (20, 5, "s")):
        found = polyrel.supply(**asked | dict(zip(names, symbols, strict=True)))
        point = dict(zip(sympy.symbols("m r s"), map(sympy.Integer, numbers), strict=True))
        for figure in (
            *(lambda x: x.saidi, lambda x: x.saifi, lambda x: x.caidi, lambda x: x.asai),
            *(lambda x: x.mean_duration["x"], lambda x: x.cost()["a", "b", 0]),
        ):
            assert Fraction(str(figure(found).xreplace(point))) == figure(exact)


def test_with_probabilities_a_fault_takes_out_its_segment():
    line, valve = nx.path_graph("sabc"), [(("a", "b"), "a", "valve")]
    found, p = polyrel.supply(line, ["s"], devices=valve), sympy.Symbol("p")
    assert found.reliability == {"s": p, "a": p, "b": p**3, "c": p**3}
    assert found.importance()["b", "c"] == 2 * p**2
    with pytest.warns(polyrel.InputWarning, match="switching time plays no part"):
        polyrel.supply(line, ["s"], "0.9", devices=valve, switching_time=1)


def test_the_indices_of_one_link():
    found = polyrel.supply(nx.path_graph("sa"), ["s"], mtbf=YEAR - 6, mttr=6)
    assert (found.saifi, found.saidi, found.caidi, found.asai) == (1, 6, 6, 1 - Fraction(6, YEAR))
    assert found.outage_hours == found.mean_duration == {"s": 0, "a": 6}


def test_switching_times_may_be_attributes_or_endless():
    asked = two_feeders().arguments()
    times, graph = asked.pop("switching_time"), asked["G"]
    expected = polyrel.supply(**asked, switching_time=times).saidi
    assert (
        polyrel.supply(**asked, switching_time=0).saidi == polyrel.supply(**asked).saidi < expected
    )
    endless = (polyrel.supply(**asked, switching_time=time).saidi for time in (3, 99, math.inf))
    assert len(set(endless)) == 1
    graph.nodes["S"]["switching_time"] = times.pop("S")
    nx.set_edge_attributes(graph, times, "switching_time")
    assert polyrel.supply(**asked).saidi == expected


def test_a_pickled_supply_goes_on():
    found = polyrel.supply(**two_feeders().arguments())
    again = pickle.loads(pickle.dumps(found))
    assert (again.cost(), again.mean_duration) == (found.cost(), found.mean_duration)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"devices": None}, "a switching time needs devices"),
        ({"switching_time": -1}, "-1 is no switching time"),
        ({"switching_time": {("S", "x"): 1}}, "no edge"),
        ({"switching_time": {("S", "a"): 1, ("a", "S"): 2}}, "twice"),
        ({"switching_time": "s", "digits": 3}, "a rational number"),
    ],
)
def test_refusals(changes, message):
    for function in (polyrel.supply, polyrel.availability):
        with pytest.raises(polyrel.InputError, match=message):
            function(**two_feeders().arguments() | changes)


@pytest.mark.slow
@settings(max_examples=150)
@given(protected(most_components=8))
def test_ties_that_wait_are_the_same_by_blocks_and_by_search(network):
    problem = Problem.from_graph(network.graph, None, network.sources)
    protection, merged = Protection.read(problem, network.devices), range(len(network.graph))
    zones = footprints._parts(protection.zones, merged)
    if not problem.directed:
        searched = footprints._searched(
            footprints._Feeds(protection, merged), zones, protection.ties
        )
        assert {(zones[part], tie) for part, tie in footprints._separated(protection)} == {
            *searched
        }


def test_a_long_ring_needs_no_search_for_each_zone(monkeypatch):
    monkeypatch.setattr(footprints._Feeds, "lost_without", None)
    ring, tie = nx.cycle_graph(300), ((0, 299), 0, "tie")
    devices = [*(((n, n + 1), n, "breaker") for n in range(299)), tie]
    protection = Protection.read(Problem.from_graph(ring, None), devices)
    found = footprints.tripped_footprints(protection, range(300))
    assert sum(protection.ties <= each.edges for each in found) >= 298
