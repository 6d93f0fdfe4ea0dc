"""The search and its floors, against trying every subset."""

from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._design import cut_model, losses, planner, run, symmetry
from tests.design import instances
from tests.design.truth import questions, subsets
from tests.wide_networks import overlaps

budgets = st.sampled_from([2, 1, 3, 0, "1.5", 100])


@pytest.fixture(params=["diagram", "cuts"])
def model(request, monkeypatch):
    """Run a test as it is, and as if the network were too wide for a diagram."""
    if request.param == "cuts":
        monkeypatch.setattr(planner.Planner, "diagram_model", lambda *_: None)
        monkeypatch.setattr(cut_model, "_FIRST_ASCENT", (10, 1.0))
        monkeypatch.setattr(cut_model, "_LATER_ASCENT", (3, 0.5))


def check_budget(question, budget):
    true = question.losses()
    best = min((true[c], question.cost(c)) for c in true if question.cost(c) <= Fraction(budget))
    found = polyrel.best_links(
        question.graph, question.candidates, budget=budget, **question.keywords()
    )
    assert (found.loss, found.cost) == (true[found.chosen], question.cost(found.chosen)) == best
    assert found.optimal
    assert found.least_loss == found.loss
    assert sum(found.gains().values()) == found.loss_before - found.loss == true[()] - found.loss


def check_target(question, rank):
    true = question.losses()
    levels = sorted(set(true.values()))
    most = levels[rank % len(levels)]  # met with nothing to spare
    target = most if question.asked["goal"] == "supply" else 1 - most
    found = polyrel.best_links(
        question.graph, question.candidates, target=target, **question.keywords()
    )
    best = min((question.cost(c), true[c]) for c in true if true[c] <= most)
    assert (found.cost, found.loss) == (question.cost(found.chosen), true[found.chosen]) == best
    assert found.optimal


@settings(max_examples=40)
@given(questions(), budgets, st.integers(0, 5))
def test_a_few_budgets_and_targets(question, budget, rank):
    check_budget(question, budget)
    check_target(question, rank)


@pytest.mark.slow
@settings(max_examples=200)
@given(questions(), budgets, st.integers(0, 5))
def test_many_budgets_and_targets(model, question, budget, rank):
    check_budget(question, budget)
    check_target(question, rank)


@pytest.mark.slow
@given(questions(), st.data())
def test_no_choice_loses_less_than_its_floor(model, question, data):
    true = question.losses()
    found = polyrel.best_links(question.graph, question.candidates, budget=0, **question.keywords())
    choices, model = found._planner.choices, found._planner.model
    built = data.draw(st.sampled_from(list(true)))
    free = choices.still_free(built, range(len(choices)), sum(choices.costs))
    floor = model.floor(built, free, data.draw(st.integers(0, 4)), None)
    assert floor.own <= true[built]
    for more in subsets(free):
        if (loss := true.get(tuple(sorted(built + more)))) is not None:
            gain = model.scale * sum(mpq(floor.gains[each]) for each in more)
            assert loss >= max(floor.least, floor.base - gain)
            assert loss >= true[built] or not floor.final


@pytest.mark.slow
@settings(max_examples=80)
@given(questions(), budgets)
def test_enclosures_alone_claim_only_what_is_true(model, monkeypatch, question, budget):
    monkeypatch.setattr(losses, "_QUICK_WORK", -1)
    monkeypatch.setattr(losses.Losses, "_exact_work", lambda *_: float("inf"))
    true = question.losses()
    best = min((true[c], question.cost(c)) for c in true if question.cost(c) <= Fraction(budget))
    found = polyrel.best_links(
        question.graph, question.candidates, budget=budget, digits=3, **question.keywords()
    )
    assert true[found.chosen] in found.loss
    assert Fraction(found.least_loss) <= best[0]
    assert found.gap < 1e-9
    assert not found.optimal or (true[found.chosen], found.cost) == best


@pytest.mark.slow
@settings(max_examples=200)
@given(questions())
def test_a_swap_changes_no_cost_or_loss(question):
    true = question.losses()
    found = polyrel.best_links(question.graph, question.candidates, budget=0, **question.keywords())
    for swap in symmetry._Swaps(found._planner.choices).all():
        for choice, loss in true.items():
            image = tuple(sorted(swap.get(each, each) for each in choice))
            assert (true[image], question.cost(image)) == (loss, question.cost(choice))


@pytest.mark.parametrize("graph", [nx.cycle_graph(40), nx.path_graph(40), nx.star_graph(40)])
def test_millions_of_equal_choices_are_not_all_tried(graph):
    found = polyrel.best_links(graph, polyrel.propose_links(graph, twins=True), p="0.9", budget=8)
    assert (len(found.chosen), found.optimal) == (8, True)
    assert len(found._planner.losses._known) < 20


@settings(max_examples=15)
@given(questions())
def test_the_curve_has_every_step(question):
    true = question.losses()
    steps = []
    for cost, loss in sorted((question.cost(c), loss) for c, loss in true.items()):
        if not steps or loss < steps[-1][1]:
            steps.append((cost, loss))
    found = polyrel.best_links(
        question.graph, question.candidates, budget=99, **question.keywords()
    )
    assert [(each.cost, each.loss) for each in found.curve()] == steps


@pytest.mark.parametrize(
    ("nodes", "links", "p"),
    [(5, 6, "0.9"), (6, 8, "0.1"), pytest.param(7, 9, "0.9", marks=pytest.mark.slow)],
)
def test_the_best_graph_is_the_best_of_the_atlas(nodes, links, p):
    rivals = [g for g in nx.graph_atlas_g() if (len(g), g.number_of_edges()) == (nodes, links)]
    found = polyrel.best_links(*instances.all_pairs(nodes), p=p, budget=links)
    assert 1 - found.loss == max(polyrel.reliability(graph, p=p) for graph in rivals)
    assert found.optimal


def test_a_difference_far_below_the_precision_of_floats_decides():
    better = Fraction(9, 10) + Fraction(1, 10**40)
    for place in range(3):
        twins = [(n, n + 1, {"p": better if n == place else "0.9"}) for n in range(3)]
        assert polyrel.best_links(nx.path_graph(4), twins, p="0.9", budget=1).chosen == (place,)


@pytest.mark.parametrize(
    "p", [Fraction(1, 10**200), 1 - Fraction(1, 10**200), Fraction(1, 10**400)]
)
def test_underflow_discards_nothing(model, p):
    graph, links = nx.cycle_graph(5), [(0, 1), (0, 2), (1, 3), (2, 4)]
    true = {
        choice: 1
        - polyrel.reliability(nx.MultiGraph([*graph.edges, *map(links.__getitem__, choice)]), p=p)
        for choice in subsets(range(4))
        if len(choice) <= 2
    }
    assert polyrel.best_links(graph, links, p=p, budget=2).loss == min(true.values())


def test_links_that_gain_nothing_are_neither_built_nor_tried():
    graph = nx.path_graph(2)
    graph.add_edges_from((1, leaf) for leaf in range(2, 30))
    useless = [(leaf, leaf + 1, {"cost": leaf % 3}) for leaf in range(2, 29)]
    found = polyrel.best_links(graph, [*useless, (0, 1)], [0, 1], "0.9", budget=20)
    assert (found.chosen, found.optimal) == ((27,), True)


def test_a_time_limit_leaves_a_choice_and_a_true_bound(monkeypatch):
    """The clock is made to run out at every report in turn."""
    graph, links = nx.path_graph(6), [(u, v) for u, v in product(range(6), repeat=2) if u + 1 < v]
    best = polyrel.best_links(graph, links, p="0.9", budget=2)
    seen = set()
    for limit in range(1, 400, 9):
        clock = iter(range(10**9))
        monkeypatch.setattr("polyrel._solving.clock.time.monotonic", clock.__next__)
        monkeypatch.setattr(run, "_GRACE_SECONDS", 10**6)
        found = polyrel.best_links(graph, links, p="0.9", budget=2, time_limit=limit)
        built = nx.Graph([*graph.edges, *(links[n] for n in found.chosen)])
        assert (
            found.least_loss <= best.loss <= found.loss == 1 - polyrel.reliability(built, p="0.9")
        )
        assert found.loss == best.loss or not found.optimal
        seen.add((found.optimal, found.least_loss > 0))
    assert seen == {(False, False), (False, True), (True, True)}


@pytest.mark.slow
def test_germany50(shared):
    pytest.importorskip("topohub")
    graph, candidates, known = instances.germany50()
    found = polyrel.best_links(graph, candidates, p=known["p"], budget=known["budget"])
    assert (list(found.chosen), found.optimal) == (known["best"], True)
    assert float(found.loss) == pytest.approx(known["unreliability"], rel=1e-10)
    assert float(found.loss_before) == pytest.approx(known["before"], rel=1e-10)


@pytest.mark.slow
def test_supply_of_a_wide_grid(shared):
    graph, candidates = instances.grid_with_candidates("case1354_pegase", "near")
    found = polyrel.best_links(graph, candidates, p="0.999", goal="supply", budget=10, digits=6)
    built = nx.MultiGraph(graph)
    built.add_edges_from(candidates[n] for n in found.chosen)
    again = polyrel.supply(built, p="0.999", digits=6).expected_unserved
    assert overlaps(found.loss, (float(again.low), float(again.high)))
    assert len(found.chosen) == 10
    assert found.gap < 0.01
