"""Every node's supply, against enumeration and against one two-terminal run for each node."""

from fractions import Fraction

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._sweeps import tightening
from tests.api.test_availability import markov_chain, times, with_times
from tests.shared_risks import outcomes, risky_questions, weights
from tests.strategies import orders
from tests.support import edges_of, probability_of, use_engine


@st.composite
def supply_questions(draw, most_edges=5):
    asked = draw(risky_questions(most_edges))
    graph = asked["G"]
    amount = st.fractions(0, 9, max_denominator=4)
    return {
        **{name: asked[name] for name in ("G", "p", "node_p", "groups")},
        "sources": asked["sources"] or asked["terminals"][:1],
        "demand": draw(st.dictionaries(st.sampled_from(list(graph)), amount, min_size=1)),
        "order": draw(orders(graph)),
    }


def cut_off_states(asked):
    """For each node, the sets of working components in which no source reaches it."""
    alone = (
        (node, outcomes(asked | {"terminals": [node], "fed_by": "any"})) for node in asked["G"]
    )
    return {node: [up for up, fed in found.items() if not fed] for node, found in alone}


@settings(max_examples=60)
@given(supply_questions())
def test_against_enumeration(asked):
    found, p, states = polyrel.supply(**asked), weights(asked), cut_off_states(asked)

    def unserved(p):
        return sum(
            amount * probability_of(states[node], p) for node, amount in asked["demand"].items()
        )

    assert found.unreliability == {node: probability_of(states[node], p) for node in asked["G"]}
    assert found.reliability == {node: 1 - q for node, q in found.unreliability.items()}
    assert found.expected_unserved == unserved(p)
    assert found.importance() == {c: unserved(p | {c: 0}) - unserved(p | {c: 1}) for c in p}
    assert found.cost() == {c: unserved(p) - unserved(p | {c: 1}) for c in p}


def assert_enclosed(enclosures, exact, digits, largest=None):
    assert list(enclosures) == list(exact)
    largest = max(exact.values(), default=0) if largest is None else largest
    for key, each in enclosures.items():
        assert exact[key] in each
        assert Fraction(each.high) - Fraction(each.low) <= largest / 10**digits


def assert_certifies(asked, digits):
    exact, found = polyrel.supply(**asked), polyrel.supply(**asked, digits=digits)
    assert_enclosed(found.unreliability, exact.unreliability, digits)
    assert_enclosed(found.reliability, exact.reliability, digits, max(exact.unreliability.values()))
    assert_enclosed({0: found.expected_unserved}, {0: exact.expected_unserved}, digits)
    assert_enclosed(found.importance(), exact.importance(), digits)
    assert all(exact.cost()[component] in each for component, each in found.cost().items())


@pytest.mark.slow
@settings(max_examples=60)
@given(supply_questions(most_edges=9), st.integers(1, 20))
def test_enclosures_with_pruning_forced(monkeypatch, asked, digits):
    monkeypatch.setattr(tightening, "_FIRST_STATES", 1)
    monkeypatch.setattr(tightening, "_FIRST_MARGIN", 0)
    assert_certifies(asked, digits)


@pytest.mark.slow
@pytest.mark.parametrize("directed", [False, True])
def test_kernels(monkeypatch, directed):
    graph = nx.grid_2d_graph(3, 5).to_directed() if directed else nx.grid_2d_graph(5, 6)
    asked = {
        "G": graph,
        "sources": [(0, 0), (2, 3)],
        "p": "0.99",
        "node_p": {(1, 1): "0.9", (2, 3): "0.9"},
    }
    use_engine(monkeypatch, "interpreted")
    plain = polyrel.supply(**asked).reliability
    use_engine(monkeypatch, "compiled")
    assert polyrel.supply(**asked).reliability == plain
    assert_certifies(asked, 5)


def test_one_two_terminal_run_for_each_node_of_geant(shared):
    graph = polyrel.read_network(shared / "networks/zoo/Geant2012.gml")
    source, *others = graph
    p = {edge: mpq(900 + n, 1000) for n, edge in enumerate(edges_of(graph))}
    runs = {node: polyrel.reliability(graph, [source, node], p) for node in others}
    assert polyrel.supply(graph, [source], p).reliability == {source: 1} | runs


@settings(max_examples=25)
@given(supply_questions(most_edges=3).filter(lambda asked: len(weights(asked)) < 7), st.data())
def test_customer_indices_against_the_markov_chain(asked, data):
    mean_times = {component: data.draw(times) for component in weights(asked)}
    chains = {
        node: markov_chain(outcomes(asked | {"terminals": [node], "fed_by": "any"}), mean_times)
        for node in asked["G"]
    }
    customers = {node: data.draw(st.integers(1, 9)) for node in asked["G"]}
    given = with_times(asked | {"terminals": None, "fed_by": None}, mean_times)
    del given["terminals"], given["fed_by"]
    given |= {"demand": asked["demand"], "customers": customers}
    found, total = polyrel.supply(**given), sum(customers.values())

    assert found.saifi == sum(8760 * n * chains[v][1] for v, n in customers.items()) / Fraction(
        total
    )
    assert found.saidi == sum(
        8760 * n * (1 - chains[v][0]) for v, n in customers.items()
    ) / Fraction(total)
    assert found.energy_not_supplied == sum(
        8760 * x * (1 - chains[v][0]) for v, x in asked["demand"].items()
    )
    bounded = polyrel.supply(**given, digits=8)
    for name in ("saifi", "saidi", "energy_not_supplied"):
        assert_enclosed({0: getattr(bounded, name)}, {0: getattr(found, name)}, 8)


def test_mean_times_from_attributes_or_as_symbols():
    graph = nx.path_graph(2)
    a, b = sympy.symbols("a b")
    assert sympy.simplify(polyrel.supply(graph, [0], mtbf=a, mttr=b).saifi) == 8760 / (a + b)
    with pytest.raises(polyrel.InputError, match="SAIFI needs each component's mean times"):
        _ = polyrel.supply(graph, [0], "0.9").saifi
    with pytest.raises(polyrel.InputError, match="not both"):
        polyrel.supply(graph, [0], "0.9", mtbf=1)
    graph.edges[0, 1].update(mtbf=mpq(870), mttr=6)
    found = polyrel.supply(graph, [0])
    assert (found.saifi, found.saidi) == (10, 60)
    assert polyrel.supply(graph, [0], groups={"g": ([1], 1, 0)}).saidi == 60


def test_polynomials_in_classes():
    a, b = sympy.symbols("a b")
    found = polyrel.supply(nx.cycle_graph(3), [0], {(0, 1): "a"}, {1: "1/2"}, default_p="b")
    assert found.expected_unserved == sympy.expand((1 - a) * (1 - b**2) / 2)
    assert found.importance()[0, 1] == sympy.expand((1 - b**2) / 2)
    assert found.reliability[0] == 1


def test_sources_and_demand_from_attributes():
    graph = nx.path_graph(4)
    with pytest.raises(polyrel.InputError, match="no node of the network is marked as a source"):
        polyrel.supply(graph, p="1/2")
    nx.set_node_attributes(graph, {0: True, 1: "no", 2: 0}, "source")
    found = polyrel.supply(graph, p="1/2")
    assert (found.sources, found.demand) == ((0,), {0: 0, 1: 1, 2: 1, 3: 1})
    graph.nodes[2]["demand"] = 0.1
    assert polyrel.supply(graph, p="1/2").expected_unserved == mpq(3, 40)


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"source": "perhaps"}, "node 1: source is true or false, not 'perhaps'"),
        ({"source": 2}, "node 1: source is true or false, not 2"),
        ({"demand": -1}, "node 1: demand is a number from 0 up, not -1"),
        ({"demand": "much"}, "node 1: demand is a number from 0 up, not 'much'"),
    ],
)
def test_bad_attributes(attributes, message):
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: {"source": True}, 1: attributes})
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.supply(graph, p=0.5)


@pytest.mark.slow
def test_a_wide_network_is_refused_with_what_will_work():
    with pytest.raises(polyrel.TooLargeError, match="digits="):
        polyrel.supply(nx.grid_2d_graph(20, 20), [(0, 0)], "0.999", memory_limit="5MB")


def test_a_refusal_carries_bounds():
    with pytest.raises(polyrel.TooLargeError) as refusal:
        polyrel.supply(nx.grid_2d_graph(9, 9), [(0, 0)], "0.999", digits=30, memory_limit="2MB")
    assert (
        0
        < refusal.value.bounds.expected_unserved.low
        < refusal.value.bounds.expected_unserved.high
        < 1
    )


def test_demands_that_are_all_0_are_a_warning():
    line = nx.path_graph("sab")
    nx.set_node_attributes(line, 0, "demand")
    with pytest.warns(polyrel.InputWarning, match="no node has a demand above 0"):
        assert polyrel.supply(line, ["s"], "0.9").saidi == 0
