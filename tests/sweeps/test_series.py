"""The first terms of the unreliability, against the whole polynomial and enumeration."""

import math
import pickle
from collections import Counter

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from tests.shared_risks import outcomes, risky_questions, weights
from tests.strategies import orders, problems, questions
from tests.support import grid, use_engine


def first(values, up_to):
    return (*values, *[0] * up_to)[: up_to + 1]


def in_q(polynomial):
    """The coefficients of 1 - R, from the cuts."""
    cuts, edges = polynomial.cut_counts, polynomial.edge_count
    return [
        sum((-1) ** (k - i) * math.comb(edges - i, k - i) * cuts[i] for i in range(k + 1))
        for k in range(edges + 1)
    ]


def check(graph, terminals, up_to, **options):
    whole = polyrel.reliability_polynomial(graph, terminals, **options)
    series = polyrel.unreliability_series(graph, terminals, up_to, **options)
    assert series.cut_counts == first(whole.cut_counts, up_to)
    assert series.coefficients == first(in_q(whole), up_to)


@given(questions() | problems().map(lambda pair: (*pair, None)), st.integers(0, 12), st.data())
def test_the_terms_are_those_of_the_whole_polynomial(question, up_to, data):
    graph, terminals, sources = question
    check(graph, terminals, up_to, sources=sources, order=data.draw(orders(graph)))


@pytest.mark.slow
@pytest.mark.parametrize("up_to", [0, 5, 40])
def test_kernels_count_in_one_word_and_in_two(monkeypatch, up_to):
    use_engine(monkeypatch, "compiled")
    check(*grid(7, 7), up_to)


@settings(max_examples=100)
@given(risky_questions(most_edges=5), st.integers(0, 4), st.data())
def test_classes_against_enumeration(asked, up_to, data):
    kinds = {c: data.draw(st.sampled_from(["a", "a", "b", "c", 0, 1])) for c in weights(asked)}
    asked |= {name: {c: kinds[c] for c in asked[name]} for name in ("p", "node_p")}
    asked["groups"] = {
        name: (members, kinds[name]) for name, (members, _) in asked["groups"].items()
    }
    series = polyrel.unreliability_series(**asked, up_to=up_to)

    cuts = Counter()
    for up, works in outcomes(asked).items():
        down = [kinds[c] for c in kinds if c not in up]
        powers = tuple(map(down.count, series.classes))
        if not works and 1 not in down and all(kinds[c] for c in up) and sum(powers) <= up_to:
            cuts[powers] += 1
    assert series.cuts_by_class() == cuts

    failing = sympy.symbols(series.variables)
    swap = {sympy.Symbol(name): 1 - q for name, q in zip(series.classes, failing, strict=True)}
    exact = sympy.sympify(str(1 - polyrel.reliability(**asked))).xreplace(swap)
    terms = sympy.Poly(exact, *failing).terms()
    assert series.terms() == {powers: c for powers, c in terms if c and sum(powers) <= up_to}


def test_attributes_play_no_part_unless_asked_for():
    graph = nx.cycle_graph(3)
    nx.set_edge_attributes(graph, "0.9", "p")
    graph.nodes[0]["p"] = "0.5"
    assert polyrel.unreliability_series(graph, up_to=3).coefficients == (0, 0, 3, -2)
    with pytest.raises(polyrel.InputError, match="0 -- 1: a series needs the name of a class"):
        polyrel.unreliability_series(graph, p="0.9")


def test_as_text_latex_and_sympy():
    q, a, b = sympy.symbols("q q_a q_fibre")
    series = polyrel.unreliability_series(nx.cycle_graph(4), up_to=3)
    assert series.latex() == "6 q^{2} - 8 q^{3} + O(q^{4})"
    assert series.as_expr() == 6 * q**2 - 8 * q**3 + sympy.O(q**4)
    assert pickle.loads(pickle.dumps(series)) == series
    assert str(polyrel.unreliability_series(nx.cycle_graph(4), up_to=1)) == "O(q^2)"

    series = polyrel.unreliability_series(
        nx.path_graph(3), None, 1, p={(0, 1): "a", (1, 2): "fibre"}
    )
    assert series.as_expr().removeO() == a + b
    assert series.as_expr().getO() == sympy.O(a**2 + b**2, a, b)
    assert series.latex().startswith(r"q_{a} + q_{\mathit{fibre}} + O(")
