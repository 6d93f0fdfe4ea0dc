"""Enclosures hold the exact value, in doubles and beyond, however small it is."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel._evaluation import certified
from tests.strategies import probabilities, with_failing_nodes
from tests.support import answer

tiny = st.integers(1, 700).map(lambda exponent: Fraction(3, 7 * 10**exponent))
extreme = probabilities | tiny | tiny.map(lambda q: 1 - q)


def assert_encloses(bounds, exact, digits):
    for enclosure, value in zip(bounds, (exact, 1 - exact), strict=True):
        assert value in enclosure
        assert Fraction(enclosure.high) - Fraction(enclosure.low) <= value / 10**digits


@given(with_failing_nodes(most_edges=9), st.integers(1, 14) | st.integers(15, 60), st.data())
def test_enclosures_hold_the_exact_value(engine, question, digits, data):
    graph, terminals, sources, p, node_p = question
    p = {edge: data.draw(st.just(value) | extreme) for edge, value in p.items()}
    options = {"sources": sources, "node_p": node_p}
    bounds = polyrel.certified_reliability(graph, terminals, p, digits=digits, **options)
    assert_encloses(bounds, polyrel.reliability(graph, terminals, p, **options), digits)


@pytest.mark.parametrize("engine", ["compiled"], indirect=True)
@pytest.mark.parametrize("p", ["1/100", "0.9", "0.999999999999"])
def test_doubles_serve_a_long_network_whose_value_no_double_holds(engine, monkeypatch, p):
    monkeypatch.setattr(certified, "_Balls", None)
    bounds = polyrel.certified_reliability(nx.ladder_graph(2000), p=p, digits=10)
    exact = polyrel.closed_form(polyrel.families.ladder()).reliability(2000, p)
    assert_encloses(bounds, exact, 10)


@pytest.mark.parametrize("p", ["1e-60", "0." + "9" * 60])
def test_underflow(engine, p):
    diagram = polyrel.build_diagram(nx.complete_graph(8))
    assert_encloses(diagram.certified(p), diagram.reliability(p), 9)


def test_an_enclosure_excludes_what_lies_just_outside():
    bounds = polyrel.certified_reliability(nx.path_graph(2), p="1/3", digits=20)
    assert Fraction(1, 3) + Fraction(1, 10**20) not in bounds.reliability
    assert float(bounds.reliability) == pytest.approx(1 / 3)


def test_symbols_are_refused():
    with pytest.raises(polyrel.InputError, match="rational number for every probability"):
        polyrel.certified_reliability(nx.path_graph(2))


def test_the_command():
    found = answer("eval", "cycle:3", "-p", "2/3", "--certified", "--digits", 3)
    assert found["unreliability_bounds"] == {"low": "0.25925", "high": "0.25926"}
