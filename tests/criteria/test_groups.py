"""Shared-risk groups and ``fed_by="any"``, with arcs and failing nodes, held to enumeration."""

import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._solving import by_parts, by_streaming
from polyrel._sweeps.states import InterpretedStates
from tests.shared_risks import outcomes, risky_questions, weights
from tests.strategies import orders
from tests.support import METHODS, applicable, edges_of, probability_of, use_engine


def truth(asked, changes=()):
    works = outcomes(asked)
    return probability_of(filter(works.get, works), weights(asked) | dict(changes))


@pytest.mark.slow
@settings(max_examples=100)
@given(risky_questions(), st.data())
def test_every_order(asked, data):
    assert polyrel.reliability(**asked, order=data.draw(orders(asked["G"]))) == truth(asked)


@pytest.mark.slow
@settings(max_examples=50)
@given(risky_questions())
def test_every_method(asked):
    expected = truth(asked)
    for method in applicable(METHODS, asked["G"], asked["terminals"], asked["sources"]):
        assert polyrel.reliability(**asked, method=method) == expected, method


@pytest.mark.slow
@settings(max_examples=50)
@given(risky_questions(most_edges=5))
def test_importance_and_cuts(asked):
    expected = {c: truth(asked, {c: 1}) - truth(asked, {c: 0}) for c in weights(asked)}
    assert polyrel.birnbaum(**asked) == expected
    works, everything = outcomes(asked), frozenset(expected)
    cuts = {
        everything - up
        for up in works
        if not works[up] and all(works[up | {c}] for c in everything - up)
    }
    diagram = polyrel.build_diagram(**{k: v for k, v in asked.items() if k != "p"})
    assert set(map(frozenset, diagram.minimal_cuts())) == cuts


@pytest.mark.slow
@settings(max_examples=20)
@given(risky_questions())
def test_polynomials_fed_by_any(asked):
    question = {name: asked[name] for name in ("G", "terminals", "sources", "fed_by")}
    expected = polyrel.reliability_polynomial(**question, method="enumeration")
    assert polyrel.reliability_polynomial(**question) == expected
    assert polyrel.sharded_polynomial(**question, jobs=1) == expected


def blocky_question(seed):
    """Many small blocks, which groups tie together."""
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(11, rng.randint(0, 3), seed=seed)
    graph.add_edges_from(
        (node, rng.randrange(node)) for node in range(1, 11) if rng.random() < 0.95
    )
    graph = nx.MultiGraph(graph)
    graph.add_edges_from(rng.sample(list(graph.edges()), 5))
    if rng.random() < 0.3:
        graph = graph.to_directed()
    things = [*edges_of(graph) * 2, *graph]
    return {
        "G": graph,
        "terminals": rng.choice([None, rng.sample(range(11), 4)]),
        "sources": rng.sample(range(11), rng.randint(1, 4)),
        "fed_by": rng.choice(["one", "any"]),
        "node_p": dict.fromkeys(rng.sample(range(11), 3), "4/5"),
        "groups": {f"g{n}": (rng.sample(things, rng.randint(1, 3)), "6/7") for n in range(4)},
    }


@pytest.mark.slow
def test_blocks_that_share_groups(engine):
    for asked in map(blocky_question, range(80)):
        expected = polyrel.build_diagram(**asked, method="fixed_sink")
        assert polyrel.equivalent(polyrel.build_diagram(**asked), expected)


@pytest.mark.slow
def test_a_cause_that_streamed_parts_share_with_others_counts_once(monkeypatch):
    use_engine(monkeypatch, "compiled")
    for module in (by_parts, by_streaming):
        monkeypatch.setattr(module, "worth_streaming", lambda _, part: part.edges[0] % 2)
    for asked in map(blocky_question, range(60)):
        if not asked["G"].is_directed():
            expected = polyrel.reliability(**asked, p="2/3", method="frontier")
            assert polyrel.reliability(**asked, p="2/3") == expected


def test_cost_follows_the_groups_that_span_the_frontier():
    ladder = nx.ladder_graph(300)
    ducts = {f"d{n}": ([(n, n + 1), (n, n + 300)], "g") for n in range(299)}
    assert polyrel.build_diagram(ladder, groups=ducts).width <= 8


def test_a_hopeless_network_is_refused_early_with_groups_too(monkeypatch):
    widths, advance = [], InterpretedStates.advance
    use_engine(monkeypatch, "interpreted")
    monkeypatch.setattr(
        InterpretedStates,
        "advance",
        lambda self, *step: widths.append(len(self)) or advance(self, *step),
    )
    duct = {"duct": ([((9, 9), (9, 10)), ((9, 9), (10, 9))], "0.9")}
    with pytest.raises(polyrel.TooLargeError):
        polyrel.build_diagram(
            nx.grid_2d_graph(24, 24), groups=duct, order="bfs", memory_limit="200MB"
        )
    assert max(widths) < 20_000  # the limit has room for ten times as many


def test_a_long_chain_of_rings_under_one_group_stays_narrow():
    chain = nx.Graph()
    for ring in range(200):
        nx.add_cycle(chain, range(4 * ring, 4 * ring + 5))
    storm = {"storm": ([(4 * ring, 4 * ring + 1) for ring in range(200)], "1/2")}
    diagram = polyrel.build_diagram(chain, groups=storm)
    assert diagram.largest_frontier <= 4
    assert diagram.reliability("1/2") == (Fraction(6, 32) ** 200 + Fraction(1, 16) ** 200) / 2


def test_each_end_of_a_path_may_feed_its_half():
    path, p = nx.path_graph(4), sympy.Symbol("p")
    assert polyrel.reliability(path, sources=[0, 3]) == p**3
    assert polyrel.reliability(path, sources=[0, 3], fed_by="any") == 3 * p**2 - 2 * p**3


@pytest.mark.parametrize("method", ["frontier", "factoring", "enumeration"])
def test_symbols(method):
    p, g = sympy.symbols("p g")
    pair, duct = nx.MultiGraph([(0, 1)] * 3), {"duct": ([(0, 1, 0), (0, 1, 1)], "g")}
    expected = 1 - (1 - p) * (1 - g + g * (1 - p) ** 2)
    assert polyrel.reliability(pair, groups=duct, method=method) == expected.expand()


def test_a_diagram_takes_other_probabilities_for_its_groups():
    diagram = polyrel.build_diagram(nx.cycle_graph(3), groups={"a": ([0], 0.5), "b": ([1], 0.5)})
    assert (diagram.groups, diagram.fed_by) == (("a", "b"), "one")
    assert diagram.reliability(1) == Fraction(1, 4)
    assert diagram.reliability(1, group_p={"a": 1}, node_p={2: 0.1}) == Fraction(1, 20)
    assert diagram.reliability(1, group_p=0.1) == Fraction(1, 100)
    assert diagram.joint_importance(["a", "b"], 1) == 1
    assert diagram.to_dd().support >= {"g0", "g1"}
    with pytest.raises(polyrel.InputError, match="groups can fail"):
        diagram.polynomial()
    with pytest.raises(polyrel.InputError, match="no group 'c'"):
        diagram.reliability(1, group_p={"c": 1})


def test_groups_in_a_survival_signature():
    pair, duct = nx.MultiGraph([(0, 1)] * 2), {"duct": ([(0, 1, 0)], 1)}
    found = polyrel.survival_signature(pair, None, [edges_of(pair), ["duct"]], groups=duct)
    assert (found[1, 0], found[1, 1]) == (Fraction(1, 2), 1)
    with pytest.raises(polyrel.InputError, match="leave out group 'duct'"):
        polyrel.survival_signature(pair, None, [edges_of(pair)], groups=duct)


def test_cross_validation():
    ducts = {"a": ([(0, 1), (2, 3)], 0.9), "b": ([(2, 3), 4], 0.9)}
    report = polyrel.cross_validate(
        nx.wheel_graph(5), [2, 3], sources=[0, 1], fed_by="any", groups=ducts
    )
    assert (len(report.confirmed_by), report.ok, report.polynomial) == (6, True, None)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"fed_by": "all"}, "fed_by must be 'one' or 'any'"),
        ({"groups": [(0, 1)]}, "groups must map names"),
        ({"groups": {"a": [(0, 1)]}}, r"group 'a': expected \(members, probability\)"),
        ({"groups": {"a": ("01", 1)}}, "group 'a': its members must be a list"),
        ({"groups": {"a": ([(0, 2)], 1)}}, r"group 'a': the network has no edge \(0, 2\)"),
        ({"groups": {"a": ([7], 1)}}, "group 'a': the network has no node 7"),
        ({"groups": {"a": ([0], 2)}}, "group 'a': a probability lies between"),
        ({"groups": {1: ([0], 1)}, "node_p": 0.5}, "1 names a group and another component"),
    ],
)
def test_bad_arguments(asked, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.birnbaum(nx.path_graph(3), p=0.5, **asked)
