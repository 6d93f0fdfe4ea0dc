"""Exact values from two levels at a time."""

import tracemalloc

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._solving import by_parts, by_streaming
from polyrel._sweeps.streamed import Stream
from tests.benchmarks.records import PRIME, residue_on_a_slant
from tests.shared_risks import risky_questions
from tests.strategies import orders
from tests.support import use_engine

GRID_10 = 3426297680513758764075706102615040790667832304415  # OEIS A359992


@pytest.fixture
def passes(monkeypatch):
    """How many primes each pass has carried to the end."""
    found, original = [], Stream._pass

    def counting(*arguments):
        residues = original(*arguments)
        found.append(len(residues))
        return residues

    monkeypatch.setattr(Stream, "_pass", counting)
    use_engine(monkeypatch, "compiled")
    return found


@pytest.mark.slow
@settings(max_examples=100)
@given(risky_questions(most_edges=9), st.data())
def test_any_choice_of_streamed_parts_gives_the_same_value(monkeypatch, question, data):
    for module in (by_parts, by_streaming):
        monkeypatch.setattr(module, "worth_streaming", lambda _, part: part.edges[0] % 3 != 1)
    asked = question | {"order": data.draw(orders(question["G"]))}
    expected = polyrel.reliability(method="enumeration", **asked)
    assert polyrel.reliability(**asked) == expected


def test_a_wide_grid_is_streamed(passes):
    assert polyrel.reliability(nx.grid_2d_graph(10, 10), p="1/2") == mpq(GRID_10, 2**180)
    assert passes == [6]


def test_the_record_is_confirmed_in_another_order():
    assert residue_on_a_slant(10) == GRID_10 % PRIME


def test_a_denominator_may_be_one_of_the_primes(passes):
    graph, p = nx.grid_2d_graph(9, 9), mpq(12345, 2**31 - 1)
    assert polyrel.reliability(graph, p=p) == polyrel.reliability_polynomial(graph)(p)
    assert passes


@pytest.mark.slow
def test_a_tight_budget_takes_more_passes_and_is_kept(passes):
    graph, p, limit = nx.grid_2d_graph(10, 10), "0.123456789", 5_000_000
    expected = polyrel.reliability_polynomial(graph)(p)
    with pytest.raises(polyrel.TooLargeError):
        polyrel.reliability(graph, p=p, method="frontier", memory_limit=limit)
    polyrel.reliability(graph, p="1/2")  # compiling is not the budget's business
    passes.clear()
    tracemalloc.start()
    found = polyrel.reliability(graph, p=p, memory_limit=limit)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert found == expected
    assert len(passes) > 2
    assert limit / 2 < peak < 1.1 * limit


def test_a_long_diagram_that_does_not_fit_is_streamed(passes):
    graph, limit = nx.grid_2d_graph(7, 60), 1_500_000
    expected = polyrel.reliability(graph, p="1/2")
    assert not passes
    with pytest.raises(polyrel.TooLargeError):
        polyrel.reliability(graph, p="1/2", method="frontier", memory_limit=limit)
    assert polyrel.reliability(graph, p="1/2", memory_limit=limit) == expected
    assert passes


def test_two_levels_must_fit():
    with pytest.raises(polyrel.TooLargeError, match=r"10 nodes wide.* sweeping it level by level"):
        polyrel.reliability(nx.grid_2d_graph(10, 10), p="1/2", memory_limit="500kB")
