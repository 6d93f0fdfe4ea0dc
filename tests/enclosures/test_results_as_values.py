"""Results can be pickled, and compared with any kind of number."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from gmpy2 import mpfr, mpq

import polyrel

HALVES = [
    sympy.Rational(1, 2),
    sympy.Float("0.5"),
    Fraction(1, 2),
    mpq(1, 2),
    mpfr("0.5"),
    Decimal("0.5"),
    np.float32(0.5),
    0.5,
    "1/2",
    sympy.sqrt(3) / 3,
]


@pytest.mark.parametrize("value", HALVES, ids=lambda value: type(value).__name__)
@pytest.mark.parametrize(("bounds", "end"), [(polyrel.Enclosure, Decimal), (polyrel.Interval, mpq)])
def test_any_real_number_can_be_looked_for_between_bounds(bounds, end, value):
    assert value in bounds(end("0.4"), end("0.6"))
    assert value not in bounds(end("0.6"), end("0.7"))
    assert value not in bounds(end("0.3"), end("0.4999999999999999999999999999999999999"))


def test_what_lies_in_no_enclosure():
    tiny = polyrel.Enclosure(Decimal("1e-1000000000"), Decimal("2e-1000000000"))
    assert Decimal("1.5e-1000000000") in tiny
    assert not any(value in tiny for value in (math.nan, math.inf, sympy.Integer(0), np.int64(1)))
    with pytest.raises(polyrel.InputError, match="not a real number"):
        assert sympy.Symbol("p") in tiny


@pytest.mark.parametrize("p", ["1/3", "a", sympy.exp(-sympy.Symbol("t"))], ids=str)
def test_an_expanded_form_can_be_pickled(p):
    other = "1/7" if p == "1/3" else "b"
    form = polyrel.build_diagram(nx.cycle_graph(4)).expanded({(0, 1): p}, default_p=other)
    for twin in (pickle.loads(pickle.dumps(form)), copy.deepcopy(form)):
        assert (twin.variables, twin.terms()) == (form.variables, form.terms())
        assert twin({"a": 0.5, "b": 0.25, "t": 1}) == form({"a": 0.5, "b": 0.25, "t": 1})


@pytest.mark.parametrize("p", ["1/3", "p", {"rail": "x", "rung": "1/2"}], ids=str)
def test_a_closed_form_can_be_pickled(p):
    form = polyrel.closed_form(polyrel.families.prism(), "ends", p)
    twin = pickle.loads(pickle.dumps(form))
    assert (twin.recurrence, twin.initial_values) == (form.recurrence, form.initial_values)
    at = "0.9" if form.parameters else None
    assert twin.reliability(30, at) == form.reliability(30, at)
    assert twin.certified(10**6, at) == form.certified(10**6, at)
