from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from gmpy2 import mpq, mpz

import polyrel

LINK, PATH = nx.path_graph(2), nx.path_graph(3)
TWIN = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])


@pytest.mark.parametrize(
    "written",
    [
        *(0.9, Fraction(9, 10), mpq(9, 10), Decimal("0.90"), np.float64(0.9), np.float32(0.9)),
        *(sympy.Rational(9, 10), sympy.Float(0.9)),
        *("0.9", " .9 ", "+9/10", "09/010", "90%", "90.0 %", "9e-1", "0.09E+1"),
    ],
    ids=repr,
)
def test_ways_to_write_nine_tenths(written):
    value = polyrel.reliability(LINK, p=written)
    assert isinstance(value, mpq)
    assert value == mpq(9, 10)


@pytest.mark.parametrize("kind", [int, float, np.int8, mpz, sympy.Integer, str])
def test_zero_and_one(kind):
    assert [polyrel.reliability(LINK, p=kind(end)) for end in (0, 1)] == [0, 1]


def test_long_decimals_are_exact():
    assert 1 - polyrel.reliability(LINK, p="0." + "9" * 5000) == mpq(1, 10**5000)


@pytest.mark.parametrize(
    "written",
    [
        *(1.1, -0.1, 2, "101%", "3/2", "1/0", "", ".", "0,9", "p+1", "__import__('os')"),
        *(float("nan"), float("inf"), "nan", Decimal("NaN"), True, 1j, [0.9], "1e-999999999"),
        *(sympy.sqrt(2), sympy.I, sympy.nan, sympy.oo, pytest.param(10**5000, id="long")),
    ],
)
def test_bad_values(written):
    with pytest.raises(polyrel.InputError):
        polyrel.reliability(LINK, p=written)


@pytest.mark.parametrize("name", ["E", "I", "S", "beta", "lambda"])
def test_a_name_is_only_a_name(name):
    assert polyrel.reliability(PATH, p=name) == sympy.Symbol(name) ** 2


def test_one_expression_for_all_edges():
    assert polyrel.reliability(PATH) == sympy.Symbol("p") ** 2
    assert polyrel.reliability(PATH, p=sympy.sqrt(2) / 2) == sympy.Rational(1, 2)
    assert polyrel.reliability(PATH, p={(0, 1): "a"}, default_p="a") == sympy.Symbol("a") ** 2
    assert polyrel.reliability(nx.empty_graph(1)) is sympy.S.One


def test_attributes_and_defaults():
    graph = nx.Graph([(0, 1, {"p": 0.5}), (1, 2)])
    assert polyrel.reliability(graph, default_p=0.1) == mpq(1, 20)
    assert polyrel.reliability(graph, p=0.1) == mpq(1, 100)
    with pytest.raises(polyrel.InputError, match=r"no probability for edge \(1, 2\)"):
        polyrel.reliability(graph)


def test_multigraph_keys_in_either_orientation():
    assert polyrel.reliability(TWIN, p={(1, 0, 0): 0.5, (0, 1, 1): 0.8, (2, 1): 0.5}) == mpq(9, 20)


@pytest.mark.parametrize(
    ("graph", "p", "message"),
    [
        (PATH, {}, r"no probability for edge \(0, 1\) and 1 more"),
        (PATH, {(0, 2): 0.5}, r"no edge \(0, 2\)"),
        (PATH, {(0, 1): 0.5, (1, 2): 7}, r"edge \(1, 2\): a probability lies between"),
        (PATH, {(0, 1): 0.5, (1, 0): 0.6}, "two different probabilities"),
        (TWIN, {(0, 1): 0.5}, "2 parallel edges"),
    ],
)
def test_bad_mappings(graph, p, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.reliability(graph, p=p)
