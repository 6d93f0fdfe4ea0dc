"""Tables of results in pandas."""

import math
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq

import polyrel

RING = nx.cycle_graph(4)


def test_a_study_keeps_an_unreliability_that_floats_would_lose():
    table = polyrel.study(polyrel.build_diagram(nx.path_graph(2)), {"p": ["0.5", "0." + "9" * 30]})
    assert polyrel.to_pandas(table).to_dict("list") == {
        "p": [0.5, 1.0],
        "reliability": [0.5, 1.0],
        "unreliability": [0.5, 1e-30],
    }
    assert polyrel.to_pandas(table, exact=True).unreliability[1] == mpq(1, 10**30)


def test_a_parameter_may_have_the_name_of_a_column():
    diagram = polyrel.build_diagram(nx.path_graph(3))
    table = polyrel.study(diagram, {"reliability": [0.5]}, "reliability")
    assert polyrel.to_pandas(table).to_numpy().tolist() == [[0.5, 0.25, 0.75]]


def test_an_irrational_value_becomes_a_float():
    decay = sympy.exp(-sympy.Symbol("t"))
    table = polyrel.study(polyrel.build_diagram(nx.path_graph(2)), {"t": [1]}, decay)
    assert polyrel.to_pandas(table).reliability[0] == pytest.approx(math.exp(-1), rel=1e-15)


def test_supply_has_a_row_for_each_node():
    found = polyrel.supply(nx.path_graph([(0, 0), (0, 1), "b"]), [(0, 0)], "0.9", {"b": 5})
    assert polyrel.to_pandas(found).to_dict("list") == {
        "node": [(0, 0), (0, 1), "b"],
        "demand": [0, 0, 5],
        "customers": [0, 0, 1],
        "reliability": [1, 0.9, 0.81],
        "unreliability": [0, 0.1, 0.19],
    }


@pytest.mark.parametrize("p", ["1/3", "0.9", "0.999", "1e-400"])
def test_rounded_enclosures_still_hold_the_exact_value(p):
    row = polyrel.to_pandas(polyrel.certified_reliability(RING, p=p, digits=30)).iloc[0]
    exact = polyrel.reliability(RING, p=p)
    assert Fraction(row.reliability_low) < exact < Fraction(row.reliability_high)
    assert Fraction(row.unreliability_low) < 1 - exact < Fraction(row.unreliability_high)
    assert row.reliability_high - row.reliability_low < 1e-15


def test_importance_may_be_infinite_or_a_formula_or_enclosed():
    edge = nx.path_graph(2)
    assert polyrel.to_pandas(polyrel.importance(edge, None, "rrw", 0.9)).importance[0] == math.inf
    bounds = polyrel.to_pandas(polyrel.certified_importance(edge, None, "rrw", 0.9))
    assert bounds.importance_high[0] == math.inf
    formulas = polyrel.to_pandas(polyrel.birnbaum(nx.path_graph(3)))
    assert formulas.importance.tolist() == [sympy.Symbol("p")] * 2
    vast = polyrel.importance(RING, None, "raw", "0." + "9" * 400)
    assert polyrel.to_pandas(vast).importance[0] == math.inf


def test_a_batch_has_numbers_and_keeps_its_errors():
    frame = polyrel.to_pandas(polyrel.batch([nx.cycle_graph(3), "absent.gml"], p="0.9"))
    assert frame.counts[0] == (0, 0, 3, 1)
    assert (frame.p[0], frame.reliability[0], frame.unreliability[0]) == (0.9, 0.972, 0.028)
    assert math.isnan(frame.reliability[1])
    assert "absent.gml" in frame.error[1]
    assert polyrel.to_pandas(polyrel.batch([])).empty


def test_availability_and_cross_validation():
    pair = polyrel.availability(nx.MultiGraph([(0, 1), (0, 1)]), mtbf=990, mttr=10)
    assert polyrel.to_pandas(pair).mean_down_time.tolist() == [5]
    report = polyrel.cross_validate(RING, methods=["frontier", "factoring"])
    assert polyrel.to_pandas(report).verdict.tolist() == ["reference", "agrees"]


@pytest.mark.parametrize("other", [3, "text", RING, {"network": "cycle:3"}, [1, 2]])
def test_anything_else_is_refused(other):
    with pytest.raises(polyrel.InputError, match="expected a table of results"):
        polyrel.to_pandas(other)


def test_pandas_is_needed_only_when_it_is_asked_for(monkeypatch):
    code = "import sys; from polyrel import *; sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(polyrel.PolyrelError, match="pip install pandas"):
        polyrel.to_pandas({})
