"""Every figure over scenarios, against the exact values of each scenario."""

import math
import pickle
import tracemalloc
from contextlib import nullcontext
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import InputError, TooLargeError, scenarios
from polyrel._scenarios.solver import Solver
from tests.criteria.test_failing import ANY_CRITERION
from tests.shared_risks import risky_questions

CHANCES = st.sampled_from([0.0, 1.0, 0.5, 1e-30, 1 - 2**-53]) | st.floats(1e-12, 1)
RING = nx.cycle_graph(4)


def as_if_wide():
    return patch.object(Solver, "_lanes", None)


@st.composite
def in_scenarios(draw, questions):
    """The arguments of `scenarios`, those of each scenario alone, and the exact weights."""
    asked, count = draw(questions), draw(st.integers(1, 3))
    arrays = st.lists(CHANCES, min_size=count, max_size=count)
    q, node_p, spared = (
        {key: draw(arrays) for key in asked[name]} for name in ("p", "node_p", "groups")
    )
    q = q or None
    weights = draw(st.sampled_from([None, [[1], [0.5, 0.5], [0.5, 0.375, 0.125]][count - 1]]))
    members = {name: own for name, (own, _) in asked["groups"].items()}
    node_p = node_p or {next(iter(asked["G"])): draw(arrays)}
    whole = asked | {"p": None, "q": q, "node_p": node_p, "weights": weights}
    whole["groups"] = {name: (members[name], spared[name]) for name in members}
    alone = [
        asked
        | {
            "p": {edge: 1 - mpq(own[n]) for edge, own in (q or {}).items()},
            "node_p": {node: mpq(own[n]) for node, own in node_p.items()},
            "groups": {name: (members[name], mpq(spared[name][n])) for name in members},
        }
        for n in range(count)
    ]
    return whole, alone, [mpq(w) for w in weights] if weights else [mpq(1, count)] * count


def mean(weights, each):
    return {key: sum(w * own[key] for w, own in zip(weights, each, strict=True)) for key in each[0]}


def check(found, losses, weights, importances, cut_off=None):
    for loss, low, high, exact in zip(found.loss, found.low, found.high, losses, strict=True):
        assert mpq(low) <= exact <= mpq(high)
        if math.isfinite(found.relative_error):
            assert abs(mpq(loss) - exact) <= mpq(found.relative_error) * exact + mpq(2) ** -880
    assert (whole := sum(w * each for w, each in zip(weights, losses, strict=True))) in found.mean
    assert float(found.mean) == pytest.approx(float(whole), rel=1e-3, abs=1e-260)
    for level in (0, Fraction(1, 2), Fraction(9, 10), 1):
        pairs = list(zip(weights, losses, strict=True))
        least = min(x for x in losses if sum(w for w, y in pairs if y <= x) >= level)
        assert least in found.quantile(level)
    for component, exact in mean(weights, importances).items():
        assert exact in found.importance()[component]
    for node, exact in mean(weights, cut_off).items() if cut_off else ():
        assert exact in found.unreliability[node]


@pytest.mark.parametrize("wide", [False, pytest.param(True, marks=pytest.mark.slow)])
@settings(max_examples=60)
@given(in_scenarios(ANY_CRITERION))
def test_reliability_under_any_criterion(wide, drawn):
    whole, alone, weights = drawn
    with as_if_wide() if wide else nullcontext():
        found = scenarios(**whole)
        losses = [1 - polyrel.reliability(**each) for each in alone]
        check(found, losses, weights, [polyrel.birnbaum(**each) for each in alone])
    assert wide or found.relative_error < 1e-13


@pytest.mark.parametrize("wide", [False, pytest.param(True, marks=pytest.mark.slow)])
@settings(max_examples=60)
@given(in_scenarios(risky_questions()), st.lists(st.sampled_from([0, 1, "7/3", 1000]), min_size=9))
def test_supply(wide, drawn, amounts):
    whole, alone, weights = drawn
    graph = whole["G"]
    own = {
        "sources": whole["sources"] or list(graph)[:1],
        "demand": dict(zip(graph, amounts, strict=False)),
    }
    exact = [
        polyrel.supply(graph, **own, **{k: each[k] for k in ("p", "node_p", "groups")})
        for each in alone
    ]
    with as_if_wide() if wide else nullcontext():
        found = scenarios(**whole | own | {"terminals": None, "goal": "supply"})
        figures = [e.importance() for e in exact], [e.unreliability for e in exact]
        check(found, [each.expected_unserved for each in exact], weights, *figures)


def test_many_scenarios_fill_many_batches_and_a_part_of_a_vector():
    q = np.random.default_rng(0).random((20_011, 4))
    found = scenarios(RING, [0, 2], q=q)
    ways = [1 - (1 - q[:, a]) * (1 - q[:, b]) for a, b in ((0, 2), (1, 3))]
    assert found.loss == pytest.approx(ways[0] * ways[1], rel=1e-9)
    assert float(found.importance()[0, 1]) == pytest.approx(
        np.mean((1 - q[:, 2]) * ways[1]), rel=1e-10
    )
    assert float(found.unreliability[2]) == pytest.approx(float(found.mean), rel=1e-10)
    assert float(found.quantile(0.5)) == pytest.approx(np.median(found.loss), rel=1e-10)


def test_q_keeps_the_digits_that_p_would_lose_and_underflow_is_allowed_for():
    found = scenarios(RING, q=[[1e-15] * 4, [1e-200] * 4])
    assert found.loss.tolist() == [pytest.approx(6e-30, rel=1e-14, abs=0), 0]
    assert found.low[1] == 0 < found.high[1] < 1e-270


def test_more_digits_than_doubles_have_are_proved_by_sweeps():
    found = scenarios(RING, q=[[0.25] * 4], digits=30)
    assert 1 - polyrel.reliability(RING, p="3/4") in found.mean
    assert found.mean.high - found.mean.low < 1e-30


def test_the_memory_does_not_grow_with_scenarios_times_states():
    grid = nx.grid_2d_graph(7, 7)
    q = np.full((20_000, grid.size()), 0.01)
    scenarios(grid, q=q[:1])
    tracemalloc.start()
    scenarios(grid, q=q).importance()
    peak, _ = tracemalloc.get_traced_memory()[1], tracemalloc.stop()
    assert peak < 3 * q.nbytes


def test_frames_mappings_and_attributes():
    pandas = pytest.importorskip("pandas")
    graph = nx.Graph([("a", "b", {"id": "L1"}), ("b", "c", {"p": "0.9"}), ("c", "d")])
    frame = pandas.DataFrame({"L1": [0.5, 0.25], "d--c": [0.0, 0.5]}, index=["calm", "gale"])
    found = pickle.loads(pickle.dumps(scenarios(graph, q=frame)))
    table = polyrel.to_pandas(found)
    assert list(table["scenario"]) == ["calm", "gale"]
    assert list(table["loss"]) == pytest.approx([0.55, 1 - 0.75 * 0.9 * 0.5])
    assert float(found.importance()["a", "b"]) == pytest.approx(0.9 * 0.75)
    assert scenarios(graph, p=0.5, q={("b", "a"): [0.0]}).loss.tolist() == [0.75]
    assert scenarios(graph, p=1, node_q=[[0, 0.25, 0, 0]]).loss.tolist() == [0.25]
    with pytest.raises(InputError, match="another order"):
        scenarios(graph, q=frame, weights=pandas.Series([0.9, 0.1], index=["gale", "calm"]))


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"q": [[0.1] * 4, [0.1, 0.1, np.nan, 0.1]]}, r"edge \(1, 2\) is nan in scenario 1"),
        ({"p": [[0.1, 1.5, 0.1, 0.1]]}, r"p of edge \(0, 3\) is 1.5"),
        ({"q": np.zeros((4, 3))}, r"shape \(4, 3\).*each of the 4 links"),
        ({"q": np.zeros(4)}, "shape"),
        ({"q": np.zeros((0, 4))}, "shape"),
        ({"q": [[0.1] * 4, [0.1]]}, "real numbers"),
        ({"q": {(0, 2): [0.1]}}, r"no edge \(0, 2\)"),
        ({"q": {(0, 1): [0.1]}}, r"no probability for edge \(0, 3\)"),
        ({"q": {(0, 1): [0.1], (1, 0): [0.1]}}, "twice"),
        ({"q": [[0.1] * 4], "p": [[0.1] * 4]}, "both p and q"),
        ({"q": [[0.1] * 4], "node_p": {0: [1, 1]}}, "2 scenarios, and q has 1"),
        ({"q": [[0.1] * 4] * 2, "weights": [0.5, 0.4]}, "add up to 0.9"),
        ({"q": [[0.1] * 4] * 2, "weights": [1.5, -0.5]}, "weight of scenario 0"),
        ({"q": [[0.1] * 4], "demand": {1: 2}}, "goal='supply'"),
        ({"p": 0.9}, "a row for each scenario"),
    ],
)
def test_bad_input_is_refused_by_name(asked, message):
    with pytest.raises(InputError, match=message):
        scenarios(RING, **asked)


@pytest.mark.slow
def test_a_wide_network_has_the_same_result_on_any_number_of_workers():
    grid = nx.grid_2d_graph(16, 16)
    q = np.full((3, grid.size()), 1e-4)
    q[1, :30], q[2, 200:230] = 0.05, 0.1
    one, two = (
        scenarios(grid, q=q, weights=[0.9, 0.09, 0.01], digits=4, jobs=jobs) for jobs in (1, 2)
    )
    assert (one.mean, one.low.tolist()) == (two.mean, two.low.tolist())
    assert one.mean.high - one.mean.low < one.mean.low / 10**4
    alone = polyrel.certified_reliability(
        grid, p=dict(zip(grid.edges, 1 - q[1], strict=True)), digits=7
    )
    assert one.low[1] <= float(alone.unreliability) <= one.high[1]


def test_a_time_limit_leaves_the_best_bounds():
    grid = nx.grid_2d_graph(25, 25)
    with pytest.raises(TooLargeError, match="time limit") as refusal:
        scenarios(grid, q=np.full((2, grid.size()), 0.3), time_limit=0.5, jobs=1)
    assert len(refusal.value.bounds.loss) == 2
    assert refusal.value.bounds.mean.high <= 1.001


def test_without_a_compiler_the_scenarios_are_swept(monkeypatch):
    monkeypatch.setattr("polyrel._scenarios.solver.can_compile", lambda: False)
    found = polyrel.scenarios(nx.cycle_graph(3), q=[[0.5] * 3, [1] * 3, [0] * 3])
    assert found.low.tolist() == found.high.tolist() == [0.5, 1, 0]
