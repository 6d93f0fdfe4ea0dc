"""Opposite arcs are taken as one link only where that changes nothing."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

import polyrel
from polyrel._ordering import two_way
from polyrel._ordering.plan import make_plan
from polyrel._ordering.search import Aim
from polyrel._ordering.supply_order import supply_order
from polyrel._problem.problem import Problem
from polyrel._solving import by_subsets, routes
from polyrel._solving.by_pruning import by_pruning
from tests.shared_risks import outcomes, weights
from tests.support import edges_of, probability_of

FEW_VALUES = [Fraction(2, 3)] * 6 + [Fraction(1, 5), 0, 1]  # so that many arcs are alike


def streets(seed):
    """Mostly two-way, with failing nodes, groups that hold one arc or both, and several sources."""
    rng, graph = random.Random(seed), nx.MultiDiGraph()
    for node in [1, 2, 3, rng.choice([3, 4]), 2][: rng.randint(3, 5)]:
        pair = (rng.randrange(node), node)
        graph.add_edges_from(rng.choice([[pair, pair[::-1]]] * 4 + [[pair], [pair[::-1]]]))
    arcs, nodes = edges_of(graph), list(graph)
    p = {frozenset(arc[:2]): rng.choice(FEW_VALUES) for arc in arcs}
    one = rng.choice(arcs)
    members = rng.choice([[one], [arc for arc in arcs if {*arc[:2]} == {*one[:2]}], [one[0]]])
    return {
        "G": graph,
        "terminals": rng.sample(nodes, rng.randint(1, len(nodes))),
        "sources": rng.sample(nodes, rng.choice([1, 1, 2])),
        "fed_by": rng.choice(["one", "any"]),
        "p": {a: p[frozenset(a[:2])] if rng.random() < 0.9 else Fraction(1, 2) for a in arcs},
        "node_p": {rng.choice(nodes): Fraction(3, 4)} if rng.random() < 0.3 else {},
        "groups": {"duct": (members, Fraction(4, 5))} if rng.random() < 0.4 else {},
    }


def truth(asked, **changed):
    states = outcomes(asked | changed)
    return probability_of(filter(states.get, states), weights(asked))


def check_reliability(seed):
    asked = streets(seed)
    order = ["auto", "auto", "given"][seed % 3]
    assert polyrel.reliability(**asked, order=order) == (exact := truth(asked))
    assert exact in polyrel.certified_reliability(**asked, order=order).reliability


@pytest.fixture
def pruning_forced(monkeypatch):
    def choose(table, question, *others, choose=routes.choose):
        return choose((by_pruning,) if question.digits else table, question, *others)

    monkeypatch.setattr(routes, "choose", choose)


@pytest.mark.parametrize("seeds", [range(50), pytest.param(range(50, 500), marks=pytest.mark.slow)])
def test_reliability(pruning_forced, seeds):
    for seed in seeds:
        check_reliability(seed)


@pytest.mark.slow
@pytest.mark.parametrize("ignored", ["probabilities", "causes"])
def test_a_planted_pairing_of_unlike_arcs_is_caught(monkeypatch, ignored):
    def pairs(problem, arcs, alike, pairs=two_way._pairs):
        if ignored == "probabilities":
            return pairs(problem, arcs, [0] * len(alike))
        return pairs(replace(problem, groups=()), arcs, alike)

    monkeypatch.setattr(two_way, "_pairs", pairs)
    with pytest.raises(AssertionError):
        list(map(check_reliability, range(500)))


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 80), marks=pytest.mark.slow)])
def test_supply_and_each_arcs_own_importance(pruning_forced, seeds):
    for asked in map(streets, seeds):
        graph, sources = asked["G"], asked["sources"]
        failures = {key: asked[key] for key in ("p", "node_p", "groups")}
        exact, enclosed = (polyrel.supply(graph, sources, **failures, digits=d) for d in (None, 5))
        lost = dict.fromkeys(weights(asked), 0)
        for node in graph:
            alone = asked | {"terminals": [node], "fed_by": "any"}
            assert exact.reliability[node] == truth(alone)
            assert exact.unreliability[node] in enclosed.unreliability[node]
            for component, measure in polyrel.birnbaum(**alone).items():
                lost[component] += exact.demand[node] * measure
        assert exact.importance() == lost
        assert all(lost[each] in bounds for each, bounds in enclosed.importance().items())


def test_polynomials_and_series_count_both_arcs():
    for asked in map(streets, range(25)):
        question = asked["G"], asked["terminals"]
        sources = {key: asked[key] for key in ("sources", "fed_by")}
        counts = polyrel.reliability_polynomial(*question, **sources, method="enumeration").counts
        assert polyrel.reliability_polynomial(*question, **sources).counts == counts
        cuts = tuple(math.comb(len(counts) - 1, k) - counts[-1 - k] for k in range(3))
        assert polyrel.unreliability_series(*question, up_to=2, **sources).cut_counts == cuts


@pytest.mark.parametrize("one_way", [0, 4])
def test_a_dense_part_with_links(monkeypatch, one_way):
    monkeypatch.setattr(by_subsets, "subsets_seconds", lambda question: 0)
    graph = nx.complete_graph(8, nx.DiGraph)
    graph.remove_edges_from([(1, 2), (3, 5), (7, 4), (0, 6)][:one_way])
    graph.add_edges_from([(8, 0), (0, 8)])
    expected = polyrel.reliability_polynomial(graph, [8, 6, 7], method="subsets")
    assert polyrel.reliability_polynomial(graph, [8, 6, 7]) == expected
    assert polyrel.reliability(graph, [8, 6, 7], "0.3") == expected("0.3")


def test_two_way_streets_get_the_plan_of_links_but_a_diagram_keeps_both_arcs():
    graph = nx.grid_2d_graph(3, 4).to_directed()
    problem = Problem.from_graph(graph, [(0, 0), (2, 3)])
    (part,) = make_plan(problem, "auto", alike=[0] * len(graph.edges)).parts
    assert (len(part.edges), part.has_arcs(problem)) == (17, False)
    fed = Problem.from_graph(graph, None, sources=[(0, 0), (2, 3)])
    assert not supply_order(fed, "auto", Aim(), [0] * len(graph.edges)).has_arcs(fed)
    diagram, p = polyrel.build_diagram(graph, [(0, 0), (2, 3)], method="auto"), {}
    for number, arc in enumerate(graph.edges):
        p[arc] = Fraction(number + 1, 40)
    assert diagram.reliability(p) == polyrel.reliability(
        graph, [(0, 0), (2, 3)], p, method="factoring"
    )
