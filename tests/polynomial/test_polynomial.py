import pickle
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel import ReliabilityPolynomial
from tests.strategies import probabilities

BRIDGE = ReliabilityPolynomial([0, 0, 2, 8, 5, 1])
p, q = sympy.symbols("p q")


def test_forms_of_the_bridge():
    assert (BRIDGE.edge_count, BRIDGE.degree) == (5, 5)
    assert BRIDGE.coefficients == (0, 0, 2, 2, -5, 2)
    assert BRIDGE.q_coefficients == (1, 0, -2, -2, 5, -2)
    assert BRIDGE.unreliability.counts == (1, 5, 8, 2, 0, 0)
    assert BRIDGE.text("counts") == "2*p^2*(1 - p)^3 + 8*p^3*(1 - p)^2 + 5*p^4*(1 - p) + p^5"
    assert BRIDGE.latex("q") == "1 - 2 q^{2} - 2 q^{3} + 5 q^{4} - 2 q^{5}"
    assert repr(BRIDGE) == "<ReliabilityPolynomial, m = 5: 2*p^2 + 2*p^3 - 5*p^4 + 2*p^5>"
    assert {type(number) for number in BRIDGE.counts + BRIDGE.coefficients} == {int}


@given(st.lists(st.integers(0, 20), min_size=1, max_size=7), probabilities)
def test_every_form_is_the_defining_sum(counts, value):
    R, edges = ReliabilityPolynomial(counts), len(counts) - 1
    expected = sympy.expand(sum(c * p**i * (1 - p) ** (edges - i) for i, c in enumerate(counts)))
    assert list(R.coefficients) == sympy.Poly(expected, p).all_coeffs()[::-1]
    assert R(value) == Fraction(str(expected.subs(p, value)))
    for form in ("p", "q", "counts"):
        assert sympy.expand(R.as_expr(form).subs(q, 1 - p)) == expected
        assert sympy.expand(sympy.sympify(R.text(form)).subs(q, 1 - p)) == expected


def test_constants():
    never, always = ReliabilityPolynomial([0, 0]), ReliabilityPolynomial([1, 1])
    assert (str(never), never.coefficients, never.degree, never(1)) == ("0", (0,), 0, 0)
    assert (str(always), always.coefficients, always(0)) == ("1", (1,), 1)
    assert never.unreliability == always


def test_symbolic_arguments():
    survival = sympy.exp(-sympy.Symbol("t"))
    assert BRIDGE(survival) == BRIDGE.as_expr().subs(p, survival)
    assert BRIDGE("lambda").free_symbols == {sympy.Symbol("lambda")}


def test_equality_is_that_of_functions():
    link, link_and_loop = ReliabilityPolynomial([0, 1]), ReliabilityPolynomial([0, 1, 1])
    assert link == link_and_loop
    assert len({link, link_and_loop, BRIDGE}) == 2
    assert link != ReliabilityPolynomial([1, 1])
    assert link != (0, 1)


@pytest.mark.parametrize("name", ["counts", "coefficients", "other"])
def test_immutable(name):
    with pytest.raises(AttributeError):
        setattr(BRIDGE, name, ())


def test_pickles_keep_opening():
    assert pickle.loads(pickle.dumps(BRIDGE)).counts == BRIDGE.counts
    stored = b"cpolyrel._polynomial.polynomial\nReliabilityPolynomial\n((I0\nI2\nI1\nttR."
    assert pickle.loads(stored).counts == (0, 2, 1)


def test_readable_at_degree_900():
    R = polyrel.reliability_polynomial(nx.circular_ladder_graph(300))
    assert R.degree == 900
    assert max(len(str(R)), len(repr(R)), len(R._repr_latex_())) < 500
    assert "(296 more terms)" in str(R)
    assert R.text().count("p^") == R.latex().count("p^") == 302
    assert R._repr_latex_().count("{") == R._repr_latex_().count("}")


def test_past_the_digits_that_python_prints():
    R = ReliabilityPolynomial([10**5000])
    assert R.text() == "1" + "0" * 5000
    assert str(R) == "100000...000000[5001 digits]"
    assert pickle.loads(pickle.dumps(R)) == R


def test_the_unreliability_keeps_its_digits_near_one():
    failure = mpq(1, 10**40)
    assert BRIDGE.unreliability(1 - failure) == BRIDGE(failure)  # the bridge is its own dual


@pytest.mark.parametrize("counts", [[], [-1], [0.5], ["1"], 3])
def test_bad_counts(counts):
    with pytest.raises(polyrel.InputError, match="counts must be"):
        ReliabilityPolynomial(counts)


def test_unknown_form():
    with pytest.raises(polyrel.InputError, match="unknown form 'x'"):
        BRIDGE.text("x")
