"""Importance measures, against their definitions and against RePyability."""

import math
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings

import polyrel
from tests.strategies import questions, with_failing_nodes
from tests.support import edges_of, probability_of, structure


def by_definition(component, outcomes, p):
    """Each measure that is defined, from the states alone."""

    def unreliability(changes):
        return probability_of((up for up in outcomes if not outcomes[up]), p | changes)

    Q, down, perfect = (unreliability(c) for c in ({}, {component: 0}, {component: 1}))
    decisive = [up for up in outcomes if outcomes[up] != outcomes[up ^ {component}]]
    measures = {
        "birnbaum": down - perfect,
        "improvement": Q - perfect,
        "structural": Fraction(len(decisive), len(outcomes)),
    }
    if not Q:
        return measures
    everything = frozenset(p)
    minimal_cuts = [
        everything - up
        for up in outcomes
        if not outcomes[up] and all(outcomes[up | {other}] for other in everything - up)
    ]
    own_cuts = [cut for cut in minimal_cuts if component in cut]
    return measures | {
        "criticality": probability_of((up for up in decisive if component not in up), p) / Q,
        "diagnostic": (1 - p[component]) * down / Q,
        "raw": down / Q,
        "rrw": Q / perfect if perfect else math.inf,
        "fussell_vesely": probability_of(
            (up for up in outcomes if any(not up & c for c in own_cuts)), p
        )
        / Q,
    }


@settings(max_examples=60)
@given(with_failing_nodes(most_edges=5))
def test_every_measure_meets_its_definition(question):
    graph, terminals, sources, p, node_p = question
    components, outcomes = structure(graph, terminals, sources, node_p)
    diagram = polyrel.build_diagram(graph, terminals, sources=sources, node_p=node_p)
    expected = {each: by_definition(each, outcomes, p | node_p) for each in components}
    for measure in next(iter(expected.values()), ()):
        assert diagram.importance(measure, p) == {c: expected[c][measure] for c in components}


@settings(max_examples=40)
@given(with_failing_nodes())
def test_birnbaum_is_the_derivative(question):
    graph, terminals, sources, _, nodes = question
    p, node_p = polyrel.edge_symbols(graph), {node: sympy.Symbol(f"n{node}") for node in nodes}
    diagram = polyrel.build_diagram(graph, terminals, sources=sources, node_p=node_p)
    R, symbols = diagram.expanded(p).as_expr(), p | node_p
    assert diagram.birnbaum(p) == {each: R.diff(x).expand() for each, x in symbols.items()}
    if len(symbols) > 1:
        (first, x), *_, (last, y) = symbols.items()
        assert diagram.joint_importance([first, last], p) == R.diff(x, y).expand()


@settings(max_examples=60)
@given(questions())
def test_birnbaum_polynomials_sum_to_the_derivative(question):
    graph, terminals, sources = question
    diagram = polyrel.build_diagram(graph, terminals, sources=sources)
    assert sum(diagram.birnbaum().values()) == diagram.polynomial().as_expr().diff(
        sympy.Symbol("p")
    )


@pytest.mark.parametrize("measure", ["criticality", "fussell_vesely", "diagnostic", "raw", "rrw"])
def test_formulas_agree_with_numbers(measure):
    graph = nx.wheel_graph(5)
    formulas = polyrel.importance(graph, [1, 3], measure, node_p={0: "r"})
    numbers = polyrel.importance(graph, [1, 3], measure, "2/3", node_p={0: "1/7"})
    at = {"p": sympy.Rational(2, 3), "r": sympy.Rational(1, 7)}
    assert {each: mpq(str(formula.subs(at))) for each, formula in formulas.items()} == numbers
    with pytest.raises(polyrel.InputError, match="undefined: the network never fails"):
        polyrel.importance(graph, [1, 3], measure, p=1)


@pytest.mark.parametrize(
    ("measure", "their_name"),
    [
        ("birnbaum", "birnbaum_importance"),
        ("improvement", "improvement_potential"),
        ("criticality", "criticality_importance"),
        ("raw", "risk_achievement_worth"),
        ("rrw", "risk_reduction_worth"),
        ("fussell_vesely", "fussell_vesely"),
        ("structural", "structural_importance"),
    ],
)
def test_repyability(measure, their_name):
    repyability = pytest.importorskip("repyability", reason="needs the bench extra")
    graph = nx.random_regular_graph(3, 10, seed=1)
    p = {edge: (80 + index) / 100 for index, edge in enumerate(edges_of(graph))}
    network = repyability.Network({str(edge): (*edge, 1 - p[edge]) for edge in p}, 0, 7)
    theirs = getattr(network, their_name)()
    for edge, ours in polyrel.importance(graph, [0, 7], measure, p).items():
        assert float(ours) == pytest.approx(float(theirs[str(edge)]), rel=1e-11, abs=0)


def test_bad_arguments():
    graph = nx.path_graph(3)
    with pytest.raises(polyrel.InputError, match="unknown measure 'fv'; use birnbaum"):
        polyrel.importance(graph, measure="fv")
    with pytest.raises(polyrel.InputError, match="two different components"):
        polyrel.joint_importance(graph, None, [(0, 1), (1, 0)])
    with pytest.raises(polyrel.InputError, match="node 1 cannot fail"):
        polyrel.joint_importance(graph, None, [(0, 1), 1])
