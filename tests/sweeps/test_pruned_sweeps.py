"""Sweeps that drop states: their bounds hold the exact answer however much is dropped."""

import math
from fractions import Fraction

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._api.arguments import Arguments
from polyrel._enclosures.bounds import Bounds
from polyrel._ordering.plan import make_plan
from polyrel._runtime.budget import Budget
from polyrel._solving import by_diagram, by_pruning
from polyrel._solving.methods import MEASURES
from polyrel._sweeps import tightening, weights
from polyrel._sweeps.birnbaum_goal import BirnbaumGoal
from polyrel._sweeps.factors import factors_of
from polyrel._sweeps.reliability_goal import ReliabilityGoal, in_series
from polyrel._sweeps.weights import Pruning
from tests.evaluation.test_certified import assert_encloses
from tests.shared_risks import risky_questions
from tests.strategies import probabilities
from tests.support import grid, use_engine

tiny = st.sampled_from([3, 9, 30, 120]).map(lambda exponent: Fraction(3, 7 * 10**exponent))
extreme = probabilities | st.sampled_from([0, 1]) | tiny | tiny.map(lambda q: 1 - q)
prunings = st.builds(Pruning, st.integers(0, 12) | st.integers(13, 100), st.integers(1, 20))


@st.composite
def extreme_questions(draw):
    asked = draw(risky_questions(most_edges=9))
    return asked | {"p": {e: draw(st.just(p) | extreme) for e, p in asked["p"].items()}}


def holds(bounds, value):
    return Fraction(bounds.low) <= Fraction(*map(int, value.as_integer_ratio())) <= bounds.high


def swept_once(asked, make_goal, pruning):
    """The goal, and its bounds from one sweep of each factor."""
    arguments, budget = Arguments.given(**asked), Budget()
    problem = arguments.problem.with_failing(arguments.probabilities.failing)
    plan = make_plan(problem, "auto")
    assume(plan.parts is not None)
    factors = factors_of(problem, plan, budget)
    goal = make_goal(factors, arguments.probabilities.values)
    return goal, [goal.sweep(factor, pruning, budget).bounds for factor in factors]


def reliability_goal(factors, p):
    return ReliabilityGoal(p)


def check_one_sweep(asked, pruning):
    works, fails = in_series(swept_once(asked, reliability_goal, pruning)[1])
    exact = polyrel.reliability(**asked)
    assert holds(works, exact)
    assert holds(fails, 1 - exact)


@pytest.fixture
def always_sweep(monkeypatch):
    """Never build the whole diagram, and start from one state a level."""
    monkeypatch.setattr(by_diagram, "_WIDEST_ALWAYS_WHOLE", -1)
    monkeypatch.setattr(by_diagram, "_MOST_NODES", -1)
    monkeypatch.setattr(tightening, "_FIRST_STATES", 1)
    monkeypatch.setattr(tightening, "_FIRST_MARGIN", 0)


@given(extreme_questions(), prunings)
def test_one_sweep_holds_the_exact_value(asked, pruning):
    check_one_sweep(asked, pruning)


def test_a_planted_loss_of_dropped_weight_is_caught(monkeypatch):
    def as_if_none_were_dropped(numbers, event, complement):
        rounding = 1 << 20
        return Bounds.between(event, event + rounding, numbers.one, 60)

    monkeypatch.setattr(weights.FixedPoint, "bounds", as_if_none_were_dropped)
    unshrunk = settings(phases=[Phase.generate], report_multiple_bugs=False)
    with pytest.raises(AssertionError):
        unshrunk(given(extreme_questions(), prunings)(lambda a, p: check_one_sweep(a, p)))()


@pytest.mark.slow
@given(extreme_questions(), prunings)
def test_one_sweep_holds_every_birnbaum_measure(asked, pruning):
    goal, bounds = swept_once(asked, BirnbaumGoal, pruning)
    exact = polyrel.birnbaum(**asked).values()
    assert all(holds(*pair) for pair in zip(goal.combined(bounds)[2:], exact, strict=True))


@settings(max_examples=25)
@given(st.lists(extreme, min_size=17, max_size=17), prunings)
def test_kernels_give_the_very_same_bounds(p, pruning):
    graph, corners = grid(3, 4)
    asked = {"G": graph, "terminals": corners, "p": dict(zip(graph.edges, p, strict=True))}
    found = []
    for name in ("interpreted", "compiled"):
        with pytest.MonkeyPatch.context() as monkeypatch:
            use_engine(monkeypatch, name)
            found.append(swept_once(asked, BirnbaumGoal, pruning)[1])
    assert found[0] == found[1]


@given(extreme_questions(), st.integers(1, 40))
def test_tightening_reaches_the_digits(always_sweep, asked, digits):
    bounds = polyrel.certified_reliability(**asked, digits=digits)
    assert_encloses(bounds, polyrel.reliability(**asked), digits)


@pytest.mark.slow
@given(extreme_questions(), st.sampled_from(sorted({*MEASURES} - {"fussell_vesely"})), st.data())
def test_importance_reaches_the_digits_of_the_largest(always_sweep, asked, measure, data):
    digits = data.draw(st.integers(1, 20))
    try:
        exact = polyrel.importance(**asked, measure=measure)
    except polyrel.InputError:
        with pytest.raises(polyrel.InputError, match="never fails"):
            polyrel.certified_importance(**asked, measure=measure)
        return
    found = polyrel.certified_importance(**asked, measure=measure, digits=digits)
    assert list(found) == list(exact)
    largest = max((value for value in exact.values() if isinstance(value, mpq)), default=0)
    for component, value in exact.items():
        low, high = found[component].low, found[component].high
        if isinstance(value, mpq):
            assert value in found[component]
            assert Fraction(high) - Fraction(low) <= largest / 10**digits
        else:
            assert low == high == value


def test_importance_on_a_grid_that_is_really_pruned():
    graph, corners = grid(7, 7)
    p = {edge: 1 - mpq(n % 4, 1000) for n, edge in enumerate(graph.edges)}  # some never fail
    found = polyrel.certified_importance(graph, corners, "birnbaum", p, digits=4)
    assert all(value in found[edge] for edge, value in polyrel.birnbaum(graph, corners, p).items())


def test_a_wide_network_that_cannot_fail_or_cannot_work():
    graph = nx.grid_2d_graph(18, 18)
    tree = dict.fromkeys(nx.minimum_spanning_tree(graph).edges, 1)
    sure = polyrel.certified_reliability(graph, p=tree, default_p="0.999")
    assert sure.unreliability.high == 0
    cut_off = dict.fromkeys(graph.edges((9, 9)), 0)
    assert polyrel.certified_reliability(graph, p=cut_off, default_p="0.999").reliability.high == 0


@pytest.mark.slow
def test_a_frontier_past_100():
    # All 120 nodes of one side of K(2,120) stay in the frontier, as its edges are given.
    graph = nx.complete_bipartite_graph(2, 120)
    q = mpq(1, 10**9)
    bounds = polyrel.certified_reliability(graph, p=1 - q, digits=3, order="given")
    assert_encloses(bounds, polyrel.reliability(graph, p=1 - q), 3)


def test_the_refusal_for_memory_carries_bounds():
    graph, corners = grid(14, 14)
    with pytest.raises(polyrel.TooLargeError, match="fewer digits") as refusal:
        polyrel.certified_reliability(graph, corners, "0.99", digits=30, memory_limit="1MB")
    best = refusal.value.bounds.unreliability
    assert 0.000204 < best.low < 0.000204030399
    assert 0.000204030398 < best.high < 0.000205
    with pytest.raises(polyrel.TooLargeError) as refusal:
        polyrel.certified_importance(graph, corners, p="0.99", digits=30, memory_limit="4MB")
    assert 0.01 < refusal.value.bounds[(0, 0), (0, 1)].low < 0.011


@pytest.mark.parametrize("time_limit", [0, -1, "1", True, float("nan")])
def test_a_time_limit_is_a_positive_number(time_limit):
    with pytest.raises(polyrel.InputError, match="positive number of seconds"):
        polyrel.certified_reliability(nx.path_graph(2), p=0.5, time_limit=time_limit)


def test_fussell_vesely_is_refused():
    with pytest.raises(polyrel.InputError, match="needs the whole diagram"):
        polyrel.certified_importance(nx.path_graph(2), None, "fussell_vesely", 0.5)


@pytest.mark.parametrize("p", ["4e-8", "1e-9", "1e-30"])
def test_importance_where_the_network_nearly_always_fails(p):
    graph = nx.grid_2d_graph(7, 7)
    asked = {"p": dict.fromkeys(graph.edges((0, 0)), p), "default_p": "0.9"}
    found = polyrel.certified_importance(graph, digits=3, **asked)
    assert all(value in found[edge] for edge, value in polyrel.birnbaum(graph, **asked).items())


@pytest.mark.parametrize("time_limit", [None, 100])
@pytest.mark.parametrize("p", ["0.001", "1e-30"])
def test_nothing_is_pruned_where_links_seldom_work(monkeypatch, p, time_limit):
    monkeypatch.setattr(by_pruning.Tightening, "aim", None)  # a first look is allowed
    graph = nx.grid_2d_graph(8, 8)
    bounds = polyrel.certified_reliability(graph, None, p, 9, time_limit)
    assert_encloses(bounds, polyrel.reliability(graph, p=p), 9)


def test_measures_that_are_all_zero_on_a_wide_network():
    graph, corners = grid(14, 14)
    border = graph.subgraph(node for node in graph if graph.degree[node] < 4)
    asked = {"p": dict.fromkeys(border.edges, 1), "default_p": "0.999", "digits": 3}
    found = polyrel.certified_importance(graph, corners, **asked)
    assert {each.high for each in found.values()} == {0}
    found = polyrel.supply(graph, corners[:1], demand={corners[1]: 1}, **asked).importance()
    assert {each.high for each in found.values()} == {0}
    mtbf = {edge: math.inf if border.has_edge(*edge) else 999 for edge in graph.edges}
    assert polyrel.availability(graph, corners, mtbf, 1, digits=3).frequency.high == 0
