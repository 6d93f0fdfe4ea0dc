"""Whenever the time ends, the bounds are there, hold the truth, and are no wider than before."""

import math
import pickle
from contextlib import contextmanager, suppress
from itertools import count, pairwise
from types import SimpleNamespace

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._runtime import progress
from polyrel._solving import by_diagram, clock
from polyrel._sweeps import tightening
from tests.criteria.truth import with_hops, with_quorum
from tests.shared_risks import risky_questions
from tests.support import grid, run_python, use_engine


@contextmanager
def counting_reports():
    """A clock on which each report takes a second, and sweeps that need many rounds."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        use_engine(monkeypatch, "interpreted")
        monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=count().__next__))
        monkeypatch.setattr(tightening, "_FIRST_STATES", 1)
        monkeypatch.setattr(tightening, "_FIRST_MARGIN", 0)
        yield monkeypatch


def at_every_stage(ask):
    """What `ask` has found after 1, 2, 3, ... reports, up to its answer."""
    for reports in count():
        try:
            yield ask(reports + 0.5)
            return
        except polyrel.TooLargeError as refusal:
            if "time limit ended" not in str(refusal):
                raise
            yield pickle.loads(pickle.dumps(refusal)).bounds


def check_stages(ask, truth, figures=list):
    found = [figures(each) for each in at_every_stage(ask)]
    for enclosures in found:
        assert all(x in each for x, each in zip(figures(truth), enclosures, strict=True))
    for earlier, later in pairwise(found):
        assert all(a.low <= b.low and b.high <= a.high for a, b in zip(earlier, later, strict=True))
    return found


any_criterion = risky_questions(5) | with_hops(5) | with_quorum(5)


def values(mapping):
    return list(mapping.values())


def mean_times(asked):
    """With these, each link is up for its share p of the time."""
    mtbf = {edge: math.inf if p == 1 else p for edge, p in asked["p"].items()}
    return {"mtbf": mtbf, "mttr": {edge: 1 - p for edge, p in asked["p"].items()}}


@pytest.mark.slow
@settings(max_examples=25)
@given(any_criterion, st.booleans(), st.sampled_from(["auto", "auto", "frontier"]))
def test_reliability(asked, pruned, method):
    exact = polyrel.reliability(**asked)
    with counting_reports() as monkeypatch:
        if pruned and method == "auto":
            monkeypatch.setattr(by_diagram, "_WIDEST_ALWAYS_WHOLE", -1)
            monkeypatch.setattr(by_diagram, "_MOST_NODES", -1)
        check_stages(
            lambda limit: polyrel.certified_reliability(**asked, method=method, time_limit=limit),
            [exact, 1 - exact],
        )
        diagram = polyrel.build_diagram(**{k: v for k, v in asked.items() if k != "p"})
        check_stages(
            lambda limit: diagram.certified(asked["p"], time_limit=limit), [exact, 1 - exact]
        )


@pytest.mark.slow
@settings(max_examples=20)
@given(any_criterion, st.sampled_from(["birnbaum", "criticality", "diagnostic", "raw", "rrw"]))
def test_importance(asked, measure):
    assume(polyrel.reliability(**asked) < 1)
    exact, asked = polyrel.importance(**asked, measure=measure), asked | {"measure": measure}
    with counting_reports():
        check_stages(
            lambda limit: polyrel.certified_importance(**asked, digits=3, time_limit=limit),
            exact,
            values,
        )


@pytest.mark.slow
@settings(max_examples=20)
@given(any_criterion)
def test_availability(asked):
    asked = {k: v for k, v in asked.items() if k not in ("p", "node_p", "groups")} | mean_times(
        asked
    )
    exact = polyrel.availability(**asked)
    with counting_reports():
        check_stages(lambda limit: polyrel.availability(**asked, digits=3, time_limit=limit), exact)


@pytest.mark.slow
@settings(max_examples=10)
@given(risky_questions(5))
def test_supply(asked):
    asked = {"G": asked["G"], "sources": asked["sources"] or [0]} | mean_times(asked)
    exact = polyrel.supply(**asked)

    def figures(found):
        return [*found.reliability.values(), *found.unreliability.values(), found.saidi]

    def lazily(question):
        def ask(limit):
            found = polyrel.supply(**asked, digits=3)
            found._figures.time_limit = limit  # which `supply` itself would not have met
            return question(found)

        return ask

    with counting_reports():
        check_stages(
            lambda limit: polyrel.supply(**asked, digits=3, time_limit=limit), exact, figures
        )
        check_stages(lazily(polyrel.Supply.importance), exact.importance(), values)
        check_stages(lazily(polyrel.Supply.cost), exact.cost(), values)
        check_stages(lazily(lambda found: found.saifi), exact.saifi, lambda saifi: [saifi])


def test_bounds_come_before_the_whole_diagram():
    graph = nx.grid_2d_graph(3, 3)
    exact = polyrel.reliability(graph, p="0.99")
    with counting_reports():
        found = check_stages(
            lambda limit: polyrel.certified_reliability(graph, None, "0.99", 30, limit),
            [exact, 1 - exact],
        )
    widths = [works.high - works.low for works, _ in found]
    assert widths[0] == 1
    assert widths[len(widths) // 2] < 0.1
    assert widths[-1] < 1e-30


def test_a_network_that_never_fails_is_never_down():
    with counting_reports(), pytest.raises(polyrel.TooLargeError) as refusal:
        polyrel.availability(nx.cycle_graph(4), mtbf=math.inf, mttr=1, digits=3, time_limit=0.5)
    assert 0 in refusal.value.bounds.mean_down_time
    assert math.inf in refusal.value.bounds.mean_up_time


@pytest.mark.slow
def test_a_route_that_is_perfect_but_for_one_link():
    graph, corners = grid(14, 14)
    first, *route = nx.utils.pairwise(nx.shortest_path(graph, *corners))
    asked = {"p": dict.fromkeys(route, 1), "default_p": "0.999", "memory_limit": "500MB"}
    found = polyrel.certified_importance(graph, corners, "rrw", digits=3, **asked)
    assert math.inf in found[first]
    assert found[first].low == math.inf
    assert math.inf not in found[(13, 12), (13, 13)]


def test_a_callers_limit_is_not_taken_for_ones_own():
    with (outer := clock.Clock(1e-9)).stopping():
        polyrel.certified_reliability(nx.cycle_graph(4), p="0.9", time_limit=100)
        pytest.fail("the outer limit was passed over")
    assert outer.is_up


@pytest.mark.slow
def test_compiling_is_cut_short_and_named(tmp_path):
    """With an empty cache. The clock moves only while the compiler works."""
    code = """
import types, networkx as nx, polyrel
from polyrel._runtime import progress
from polyrel._solving import clock

now = [0]
clock.time = types.SimpleNamespace(monotonic=lambda: now[0])
def tick(stage, *_):
    now[0] += stage == "Compiling"
try:
    with progress.listening(tick):
        polyrel.certified_reliability(nx.grid_2d_graph(16, 16), None, "0.999", 30, time_limit=5.5)
except polyrel.TooLargeError as error:
    print(error, now[0], error.bounds.reliability.low > 0.99, sep="|")
"""
    message, seconds, is_useful = run_python(code, NUMBA_CACHE_DIR=str(tmp_path)).split("|")
    assert "Compiling took" in message
    assert (seconds, is_useful) == ("6", "True")


@pytest.mark.slow
def test_minors_that_are_slow_without_kernels_come_to_compile_them(tmp_path):
    """With an empty cache, at a p for which three digits are far off."""
    code = """
import networkx as nx, polyrel
from polyrel._solving import by_minors, routes

routes.ROUTES["auto"] = [by_minors.by_minors]
by_minors._HASTY_SECONDS, by_minors._HASTY_DIGITS = 0.2, 99
lattice, pair = nx.grid_2d_graph(40, 40), [(17, 20), (23, 20)]
polyrel.certified_reliability(lattice, pair, "0.9", 4, time_limit=500)
"""
    run_python(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert any("spread" in file.name for file in tmp_path.rglob("*.nbc"))


def test_time_is_kept_back_for_writing_many_figures(monkeypatch):
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=count().__next__))
    for reserve, expected in ((0, 10), (3, 7), (100, 5)):
        reports = count()
        with suppress(polyrel.TooLargeError), clock.Clock(10).running(3, reserve):
            for _ in reports:
                progress.report("Working")
        assert next(reports) == expected + 1
