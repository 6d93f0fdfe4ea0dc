"""How `best_links` reads candidates and failure data, and what its result offers."""

import copy
import pickle
from decimal import Decimal

import networkx as nx
import pytest
from gmpy2 import mpq

import polyrel
from polyrel import InputError, InputWarning, best_links, propose_links
from tests.support import EXAMPLES

PATH = nx.path_graph("abc")


def loss_with(own, **keywords):
    """Of one link between a and b, once a second is built beside it."""
    graph = nx.Graph([("a", "b", {"p": "1/2", "mtbf": 1, "mttr": 1})])
    return best_links(graph, [("a", "b", own)], budget=1, **keywords).loss


@pytest.mark.parametrize(
    ("own", "keywords", "loss"),
    [
        ({"p": "0.9"}, {}, "1/20"),
        ({"p": "0.9"}, {"p": "0.8"}, "1/50"),
        ({}, {"p": "0.8"}, "1/25"),
        ({}, {"default_p": "0.8"}, "1/10"),
        ({"mtbf": 9, "mttr": 1}, {"p": "0.8"}, "1/50"),
        ({"mtbf": 9}, {"mtbf": 4, "mttr": 1}, "1/50"),
        ({"p": "0.9"}, {"mtbf": 4, "mttr": 1}, "1/50"),
        ({"twin_of": ("b", "a")}, {"default_p": "0.8"}, "1/4"),
        ({"twin_of": ("b", "a")}, {"p": "0.8"}, "1/25"),
        ({"replaces": ("a", "b"), "mtbf": 9}, {}, "1/10"),
        ({"replaces": ("a", "b"), "mttr": "1/9"}, {"default_p": "0.8"}, "1/10"),
        ({"replaces": ("a", "b"), "p": "0.1"}, {}, "1/2"),
        ({"p": 1, "groups": "duct"}, {"groups": {"duct": ([("a", "b")], "0.9")}}, "1/10"),
        ({"p": 1}, {"groups": {"duct": ([("a", "b")], "0.9")}}, "0"),
        ({"p": 1, "replaces": ("a", "b")}, {"groups": {"duct": ([("a", "b")], 9, 1)}}, "1/10"),
    ],
)
def test_where_a_candidate_gets_its_failure_data(own, keywords, loss):
    assert loss_with(own, **keywords) == mpq(loss)


def test_an_argument_may_name_a_candidate_by_its_ends():
    p = {("a", "b"): "0.9", ("b", "c"): "0.8", ("c", "a"): "0.7"}
    groups = {"duct": ([("a", "b"), ("a", "c")], "0.5")}
    found = best_links(PATH, [("a", "c")], p=p, groups=groups, budget=1)
    assert found.loss == 1 - polyrel.reliability(nx.cycle_graph("abc"), p=p, groups=groups)


def test_mean_times_in_a_network_with_no_links():
    candidates = [(0, 1, {"mtbf": 9, "mttr": 1, "groups": "duct"})]
    found = best_links(nx.empty_graph(2), candidates, budget=1, groups={"duct": ([], 4, 1)})
    assert found.loss == 1 - mpq("0.9") * mpq("0.8")


def test_nothing_that_was_given_is_changed():
    candidates = [("a", "c", {"replaces": ("a", "b"), "p": 1})]
    graph, before = PATH.copy(), copy.deepcopy(candidates)
    assert best_links(graph, candidates, p="0.9", budget=1).chosen == (0,)
    assert nx.utils.graphs_equal(graph, PATH)
    assert candidates == before


@pytest.mark.parametrize(
    ("candidates", "keywords", "message"),
    [
        (
            [("a", "c"), ("a", "C")],
            {},
            "candidate 1: the network has no node 'C'; did you mean 'c'",
        ),
        ([("a", "c", 5)], {}, "such as {'cost': 5}"),
        ([("a", "c", {"Cost": 5})], {}, "did you mean 'cost'"),
        ([("a", "c", {"cost": -1})], {}, "the cost is a number from 0 up"),
        ([("a", "c", {"replaces": ("a", "c")})], {}, "no edge"),
        ([("a", "c", {"groups": ["duct"]})], {}, "candidate 0: the network has no group 'duct'"),
        ([("a", "c", {"p": 2})], {}, "candidate 0"),
        ([("a", "c", {"p": "x"})], {}, "takes numbers"),
        ([("a", "c", {"mttr": 3})], {}, "no mean time between failures for candidate 0"),
        ({("a", "c")}, {}, "a set has none"),
        ("ac", {}, "must be a list"),
        ([], {"budget": None}, "give a budget, or a target"),
        ([], {"budget": -1}, "the budget is a number"),
        ([], {"goal": "cost"}, "goal must be"),
        ([], {"demand": {"a": 1}}, "only with goal='supply'"),
        ([], {"goal": "supply", "sources": ["a"], "terminals": ["c"]}, "no terminals"),
        ([], {"goal": "supply", "sources": ["a"], "max_hops": 2}, "only whether each node"),
        ([], {"mtbf": 5}, "not both"),
        ([], {"time_limit": 0}, "time_limit"),
        ([("a", "c")], {"target": "0.99"}, "no choice of the candidates meets the target"),
        ([("a", "c")], {"target": "0.9", "budget": "1/2"}, "meets the target"),
    ],
)
def test_mistakes_are_refused(candidates, keywords, message):
    with pytest.raises(InputError) as refusal:
        best_links(PATH, candidates, **{"p": "0.9", "budget": 1} | keywords)
    assert message in str(refusal.value)


def test_a_number_is_not_the_bus_with_that_name():
    grid = polyrel.read_network(EXAMPLES / "valley.m")
    with pytest.raises(InputError, match="no node 10; did you mean '10'"):
        best_links(grid, [("9", 10)], p="0.9", goal="supply", budget=1)


def test_with_no_candidates_nothing_is_built():
    found = best_links(PATH, [], p="0.9", budget=1)
    assert (found.chosen, found.cost, found.loss, found.optimal) == ((), 0, mpq(19, 100), True)


def test_the_result_in_other_forms():
    found = best_links(nx.path_graph(5), [(0, 4), (0, 2), (2, 4)], p="0.9", budget=2, digits=4)
    exact = best_links(nx.path_graph(5), [(0, 4), (0, 2), (2, 4)], p="0.9", budget=2)
    assert exact.loss in found.loss
    assert found.least_loss == found.loss.low
    assert isinstance(found.least_loss, Decimal)
    assert all(gain in found.gains()[n] for n, gain in exact.gains().items())
    assert sum(exact.shares().values()) == pytest.approx(1)
    assert next(iter(exact.gains())) == 0
    assert pickle.loads(pickle.dumps(exact)).gains() == exact.gains()
    assert "optimal" in exact._repr_html_()
    pytest.importorskip("pandas")
    assert list(polyrel.to_pandas(exact)["candidate"]) == list(exact.gains())


def test_a_curve_of_few_steps():
    graph = nx.path_graph(9)
    found = best_links(graph, propose_links(graph, twins=True), p="0.9", budget=8)
    assert [each.cost for each in found.curve(steps=3)] == [0, 2, 5, 8]


def line_of(places, kind=nx.Graph):
    graph = nx.path_graph(len(places), kind)
    nx.set_node_attributes(graph, {n: (x, 0) for n, x in enumerate(places) if x is not None}, "pos")
    return graph


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"nearest": 1}, [(0, 2, 3), (1, 3, 9)]),
        ({"within": 9, "link_cost": 2}, [(0, 2, 2), (1, 3, 2)]),
        ({"nearest": 2, "within": 4, "cost_per_km": 2, "link_cost": 1}, [(0, 2, 7)]),
        ({"all_pairs": True}, [(0, 2, 3), (0, 3, 10), (1, 3, 9)]),
        ({"twins": True}, [(0, 1, 1), (1, 2, 2), (2, 3, 7)]),
    ],
)
def test_proposals(keywords, expected):
    found = propose_links(line_of([0, 1, 3, 10]), **keywords)
    assert [(u, v, own["cost"]) for u, v, own in found] == expected


def test_arcs_are_proposed_each_way_that_has_none():
    found = propose_links(line_of([0, 1, 3], nx.DiGraph), within=2)
    assert [each[:2] for each in found] == [(1, 0), (2, 1)]


def test_proposals_say_what_they_lack():
    with pytest.warns(InputWarning, match="no coordinates for 2"):
        assert len(propose_links(line_of([0, 1, None]), twins=True)) == 1
    with pytest.raises(InputError, match="no coordinates"):
        propose_links(PATH, nearest=1)
    assert propose_links(PATH, all_pairs=True) == [("a", "c", {"cost": 1})]
