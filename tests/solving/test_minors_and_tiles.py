"""The routes by minors and by tiles, forced on small networks, against exact answers."""

import random
from contextlib import contextmanager
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._minors import minor, tiling
from polyrel._minors.growth import Growth
from polyrel._solving import between, by_minors, by_tiles, routes
from polyrel._sweeps import tightening
from tests.api.test_supply import supply_questions
from tests.shared_risks import risky_questions
from tests.solving.test_clock import check_stages, counting_reports, mean_times
from tests.support import grid, use_engine
from tests.wide_networks import hard_answer, hard_rows, has_digits, meets


def _refuse(question, proof):
    yield float("inf")
    raise polyrel.TooLargeError("the route has ended")


@contextmanager
def forced():
    """No other route, and a start so poor that the first minors are far from the network."""
    with pytest.MonkeyPatch.context() as patch:
        use_engine(patch, "interpreted")
        patch.setitem(routes.ROUTES, "auto", (by_minors.by_minors, by_tiles.by_tiles, _refuse))
        for module, constants in {
            by_minors: {"_MOST_SHARE": 1, "_MOST_ENDS_SHARE": 9, "_FIRST_FAILURES": 1},
            by_tiles: {"_MOST_FIRST_FAILURES": 1},
            between: {"_MOST_FAILURES": 30},
            tiling: {"_TILE_NODES": 2, "_FEWEST_TILE_NODES": 1},
        }.items():
            for name, value in constants.items():
                patch.setattr(module, name, value)
        patch.setattr(tiling, "_SURROUNDING_NODES", 1)
        patch.setattr(tiling, "_SURROUNDING_SOURCES", 0)
        yield patch


def assert_holds(enclosures, exact, digits):
    """Bounds are intersected, so the last hold the truth only if those of every round did."""
    enclosures, exact = list(enclosures), list(exact)
    assert all(x in each for x, each in zip(exact, enclosures, strict=True))
    widest = max((Fraction(each.high - each.low) for each in enclosures), default=0)
    assert widest * 10**digits <= max(exact, default=0) or not any(exact)


def best_of(ask):
    """Tiles cannot always show that every difference is exactly 0. That is left to pruning."""
    try:
        return ask()
    except polyrel.TooLargeError as refusal:
        return refusal.bounds


def check_reliability(asked):
    exact = polyrel.reliability(**asked)
    with forced():
        found = polyrel.certified_reliability(**asked, digits=3)
    assert_holds(found[:1], [exact], 3)
    assert_holds(found[1:], [1 - exact], 3)


def check_supply(asked):
    exact = polyrel.supply(**asked)
    importance = exact.importance()
    with forced():
        found = polyrel.supply(**asked, digits=3)
        assert_holds(found.unreliability.values(), exact.unreliability.values(), 3)
        assert_holds([found.expected_unserved], [exact.expected_unserved], 3)
        assert_holds([found.saidi], [exact.saidi], 3)
        assert_holds(best_of(found.importance).values(), importance.values(), 3)


@settings(max_examples=50)
@given(risky_questions(7))
def test_reliability(asked):
    check_reliability(asked)


@settings(max_examples=40)
@given(risky_questions(6), st.sampled_from(["birnbaum", "criticality"]))
def test_importance(asked, measure):
    assume(measure == "birnbaum" or polyrel.reliability(**asked) < 1)
    exact = polyrel.importance(**asked, measure=measure)
    with forced():
        found = polyrel.certified_importance(**asked, measure=measure, digits=3)
    assert list(found) == list(exact)
    assert_holds(found.values(), exact.values(), 3)


@settings(max_examples=30)
@given(supply_questions(6))
def test_supply(asked):
    check_supply(asked | {"order": "auto"})


def test_the_importance_of_links_that_never_work():
    check_supply({"G": nx.MultiGraph([(0, 1), (0, 1)]), "sources": [1], "p": 0})


@st.composite
def lattices(draw):
    """Large enough for minors that stay apart, with every kind of component and probability."""
    rng, graph = random.Random(draw(st.integers(0, 999))), nx.grid_2d_graph(3, 5)
    if draw(st.booleans()):
        graph = graph.to_directed()
        graph.remove_edges_from(rng.sample(sorted(graph.edges), 12))
    nodes, edges = sorted(graph), sorted(graph.edges)
    chances = [0, 1, Fraction(1, 2), *[Fraction(9, 10), Fraction(99, 100), Fraction(49, 50)] * 4]
    members = [*rng.sample(edges, 2), *rng.sample(nodes, rng.randrange(2))]
    return {
        "G": graph,
        "sources": rng.sample(nodes, rng.randint(1, 3)),
        "p": {edge: rng.choice(chances) for edge in edges},
        "node_p": {node: rng.choice(chances[1:]) for node in rng.sample(nodes, 3)},
        "groups": {"duct": (members, rng.choice(chances))},
    }, {"terminals": rng.sample(nodes, rng.randint(1, 2)), "fed_by": rng.choice(["one", "any"])}


@pytest.mark.slow
@settings(max_examples=8)
@given(lattices())
def test_lattices(drawn):
    asked, ends = drawn
    check_reliability(asked | ends)
    check_supply(asked)
    exact = polyrel.importance(**asked, **ends)
    with forced():
        found = polyrel.certified_importance(**asked, **ends, digits=3)
    assert_holds(found.values(), exact.values(), 3)


@pytest.mark.slow
@settings(max_examples=5)
@given(lattices())
def test_availability_and_interruptions(drawn):
    asked, ends = drawn
    times = mean_times({"p": {edge: p or Fraction(1, 3) for edge, p in asked["p"].items()}})
    asked = {"G": asked["G"], "sources": asked["sources"]} | times
    exact, supply = polyrel.availability(**asked, **ends), polyrel.supply(**asked)
    saifi, interruptions = supply.saifi, supply.interruptions
    with forced():
        found = polyrel.availability(**asked, **ends, digits=3)
        supply = polyrel.supply(**asked, digits=3)
        assert_holds([supply.saifi], [saifi], 3)
        assert_holds(supply.interruptions.values(), interruptions.values(), 3)
    assert all(x in each for x, each in zip(exact, found, strict=True))
    assert has_digits(found.frequency, 3)


def swap_the_minors(patch):
    minors = Growth.minors
    patch.setattr(Growth, "minors", lambda self, p: minors(self, p)[::-1])


def contract_across_failing_nodes(patch):
    """A merged node then fails with each of its members."""
    patch.setattr(minor, "unmerged", list)


@pytest.mark.slow
@pytest.mark.parametrize("plant", [swap_the_minors, contract_across_failing_nodes])
def test_a_planted_fault_is_caught(plant, monkeypatch):
    graph, (source, terminal) = grid(3, 5)
    asked = {"G": graph, "sources": [source], "p": "0.9", "node_p": "0.9"}
    plant(monkeypatch)
    with pytest.raises(AssertionError):
        check_reliability(asked | {"terminals": [terminal]})
    with pytest.raises(AssertionError):
        check_supply(asked)


@pytest.mark.parametrize("asked", [{"max_hops": 4}, {"at_least": 1}, {"order": "bfs"}])
def test_what_minors_cannot_serve_is_declined(asked):
    graph, corners = grid(3, 3)
    with forced(), pytest.raises(polyrel.TooLargeError, match="ended") as refusal:
        polyrel.certified_reliability(graph, corners, "0.9", sources=[(1, 1)], **asked)
    assert 0 in refusal.value.bounds.reliability
    assert 1 in refusal.value.bounds.reliability


@pytest.mark.slow
def test_more_time_never_widens_the_bounds():
    graph, ends = nx.cycle_graph(4), [0, 1]
    exact, supply = polyrel.reliability(graph, ends, "0.99"), polyrel.supply(graph, [0], "0.99")
    with counting_reports(), forced() as patch:
        patch.setattr(by_tiles, "_MOST_FIRST_FAILURES", 3)
        patch.setattr(tightening, "_FIRST_STATES", 64)
        patch.setattr(tightening, "_FIRST_MARGIN", 24)
        check_stages(
            lambda limit: polyrel.certified_reliability(graph, ends, "0.99", 1, limit),
            [exact, 1 - exact],
        )
        stages = check_stages(
            lambda limit: polyrel.supply(graph, [0], "0.99", digits=1, time_limit=limit),
            supply,
            lambda found: list(found.unreliability.values()),
        )
    assert len(set(map(tuple, stages))) > 2  # each tile counts as soon as it is done


def test_minors_give_up_on_too_many_digits_and_leave_their_bounds(monkeypatch):
    monkeypatch.setitem(routes.ROUTES, "auto", (by_minors.by_minors, _refuse))
    monkeypatch.setattr(by_minors, "_SECONDS_BEFORE_GIVING_UP", 0)
    with pytest.raises(polyrel.TooLargeError, match="ended") as refusal:
        polyrel.certified_reliability(nx.grid_2d_graph(30, 30), [(0, 0), (4, 4)], "0.9", 15)
    assert 0.01 < refusal.value.bounds.unreliability.low < 0.013
    assert refusal.value.bounds.unreliability.high < 0.02


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["case2383wp_k pair", "one_way_europe.csv arcs", "case9241_pegase supply"]
)
def test_what_a_separate_program_found(shared, name):
    row = next(row for row in hard_rows() if f"{row['network']} {row['question']}" == name)
    assert meets(hard_answer(row), row)
