"""What follows from a polynomial: vectors, lifetimes, targets, crossings and roots."""

import math
from collections import Counter
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest
import sympy
from flint import fmpz_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._enclosures.precision import working_precision
from polyrel._polynomial.roots import compare
from polyrel._problem.values import as_sympy
from tests.strategies import problems, with_failing_nodes
from tests.support import edges_of, structure, works

p = sympy.Symbol("p")
BRIDGE = polyrel.ReliabilityPolynomial([0, 0, 2, 8, 5, 1])


@settings(max_examples=40)
@given(problems())
def test_every_form_is_the_same_function(problem):
    R = polyrel.reliability_polynomial(*problem)
    for form in ("counts", "f", "h"):
        assert R.as_expr(form).expand() == R.as_expr()
    m = R.edge_count
    assert [c + R.counts[m - i] for i, c in enumerate(R.cut_counts)] == [
        math.comb(m, i) for i in range(m + 1)
    ]


def test_the_h_vector_of_k5_sums_to_its_spanning_trees():
    h_vector = polyrel.reliability_polynomial(nx.complete_graph(5)).h_vector
    assert (h_vector, sum(h_vector)) == ((1, 4, 10, 20, 30, 36, 24), 5**3)


def test_the_leading_term_counts_the_smallest_cuts():
    assert polyrel.reliability_polynomial(nx.petersen_graph()).leading_terms(1) == ((3, 10),)


@settings(max_examples=40)
@given(problems(most_nodes=4, most_edges=5))
def test_signature_and_mean_life(problem):
    graph, terminals = problem
    R = polyrel.reliability_polynomial(graph, terminals)
    assume(R.degree)
    edges = edges_of(graph)
    fatal = Counter(
        next(i for i in range(len(edges)) if not works(graph, terminals, None, order[i + 1 :]))
        for order in permutations(edges)
    )
    assert R.signature() == tuple(Fraction(fatal[i], fatal.total()) for i in range(len(edges)))
    integral = sum(Fraction(c, 3 * k) for k, c in enumerate(R.coefficients) if k)  # of R(e^-3t)
    assert R.mean_time_to_failure(3) == integral


@settings(max_examples=40)
@given(with_failing_nodes())
def test_the_survival_signature(question):
    graph, terminals, sources, edges, nodes = question
    classes = [group for group in ([*edges][::2], [*edges][1::2], [*nodes]) if group]
    assume(classes)
    _, outcomes = structure(graph, terminals, sources, nodes)
    seen = {}
    for up, outcome in outcomes.items():
        seen.setdefault(tuple(len(up.intersection(c)) for c in classes), []).append(outcome)
    expected = {alive: Fraction(sum(found), len(found)) for alive, found in seen.items()}
    assert polyrel.survival_signature(graph, terminals, classes, sources=sources) == expected


@pytest.mark.parametrize("target", ["99.999%", "1/3", "1e-40", "0." + "9" * 40])
def test_the_required_p_is_bracketed(target):
    low, high = BRIDGE.required_p(target, digits=12)
    assert BRIDGE(low) < polyrel.ReliabilityPolynomial([0, 1])(target) <= BRIDGE(high)
    assert (high - low) * 10**12 <= min(low, 1 - high)


roots = st.fractions(-1, 2, max_denominator=8)


@given(st.lists(roots, max_size=6), st.sampled_from([1, -1]), st.integers(0, 2))
def test_crossings_are_the_roots_of_odd_multiplicity(planted, sign, irrational):
    factors = [root.denominator * p - root.numerator for root in planted]
    difference = sympy.Poly(sign * sympy.prod(factors) * (2 * p**2 - 1) ** irrational, p)
    found = compare(list(map(int, difference.all_coeffs()[::-1])), [0], digits=5)
    inside = {r: n for r, n in sympy.roots(difference).items() if 0 < r < 1}
    for intervals, parity in ((found.crossings, 1), (found.contacts, 0)):
        expected = sorted(root for root, times in inside.items() if times % 2 == parity)
        for (low, high), root in zip(intervals, expected, strict=True):
            assert as_sympy(low) <= root <= as_sympy(high)
    for leader, x in ((found.near_zero, Fraction(1, 100)), (found.near_one, Fraction(99, 100))):
        assert leader == ("first" if difference(x) > 0 else "second")


def test_one_network_is_better_everywhere():
    ring, path = (polyrel.reliability_polynomial(f(5)) for f in (nx.cycle_graph, nx.path_graph))
    assert [ring.compare(path).better, path.compare(ring).better] == ["first", "second"]
    assert ring.compare(ring).better == "equal"


def test_each_disc_holds_a_root():
    R = polyrel.reliability_polynomial(nx.complete_graph(4))
    discs = R.roots(digits=30)
    assert sum(disc.multiplicity for disc in discs) == R.degree
    for root in sympy.Poly(R.as_expr(), p).sqf_part().nroots(n=60):
        gaps = [
            abs(root - as_sympy(z.real) - sympy.I * as_sympy(z.imag)) - as_sympy(z.radius)
            for z in discs
        ]
        assert sum(bool(gap.evalf(70) < 1e-55) for gap in gaps) == 1
    assert max(disc.radius for disc in discs) < 1e-29


def test_what_is_undefined_says_so():
    always, never = polyrel.ReliabilityPolynomial([1, 1]), polyrel.ReliabilityPolynomial([0, 0])
    assert (always.mean_time_to_failure(), never.mean_time_to_failure()) == (math.inf, 0)
    for call, message in [
        (always.signature, "never fails"),
        (never.signature, "never works"),
        (never.roots, "never works"),
        (lambda: never.required_p(0.5), "never works"),
        (BRIDGE.unreliability.signature, "not a network's reliability"),
        (lambda: BRIDGE.mean_time_to_failure(0), "must be a positive"),
    ]:
        with pytest.raises(polyrel.InputError, match=message):
            call()


@given(st.lists(st.integers(0, 40) | st.integers(0, 10**25), min_size=1, max_size=9).filter(any))
def test_the_roots_do_not_depend_on_the_basis(counts):
    polynomial = polyrel.ReliabilityPolynomial(counts)
    found = polynomial.roots(digits=8)
    with working_precision(200):
        true = fmpz_poly(list(polynomial.coefficients)).complex_roots()
    assert len(found) == len(true)
    for z, times in true:
        assert any(
            root.multiplicity == times and abs(complex(root) - complex(z)) <= 1e-8 * abs(complex(z))
            for root in found
        )
