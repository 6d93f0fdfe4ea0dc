"""The expanded and the nested form, and the code made from the nested one."""

import ctypes
import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings

import polyrel
from tests.strategies import with_failing_nodes
from tests.support import grid

lam, mu, t = sympy.symbols("lam mu t")


def test_equation_3_of_he_2011():
    edges = ["ab", "ac", "bc", "bd", "ce", "ed"]
    p1, p2, p3, p4, p5, p6 = p = sympy.symbols("p1:7")
    q1, q2, q3, q4 = (1 - x for x in p[:4])
    tail = p4 + q4 * p5 * p6
    published = p1 * (p2 * tail + q2 * (p3 * tail + q3 * p4 * p5 * p6)) + q1 * p2 * (
        p3 * tail + q3 * p5 * p6
    )
    order = list(map(tuple, edges))
    diagram = polyrel.build_diagram(nx.Graph(order), ["a", "c", "d"], order=order)
    symbols = dict(zip(order, p, strict=True))
    assert diagram.nested(symbols).as_expr() == published
    assert diagram.reliability(symbols) == published.expand()


def test_figure_6_of_yeh_2002():
    edges = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]
    x = dict(enumerate(sympy.symbols("x1:6"), start=1))
    products = ["14", "125", "135", "234", "235", "245"]
    none_holds = sympy.prod(1 - sympy.prod(x[int(i)] for i in term) for term in products)
    published = (1 - none_holds).expand().replace(sympy.Pow, lambda base, _: base)  # x x = x
    p = dict(zip(edges, x.values(), strict=True))
    assert polyrel.reliability(nx.Graph(edges), [1, 2, 4], p, method="k_direct") == published


@pytest.mark.parametrize(
    "graph", [nx.wheel_graph(5), nx.MultiGraph(["ab", "ab", "bc", "ca", "cc"])]
)
def test_the_tutte_polynomial(graph):
    p, x, y = sympy.symbols("p x y")
    rank = len(graph) - 1
    tutte = nx.tutte_polynomial(graph).subs({x: 1, y: 1 / (1 - p)})
    expected = p**rank * (1 - p) ** (graph.number_of_edges() - rank) * tutte
    assert polyrel.reliability(graph) == sympy.cancel(expected)


@settings(max_examples=60)
@given(with_failing_nodes())
def test_the_forms_agree(question):
    graph, terminals, sources, numbers, node_numbers = question
    p, node_p = polyrel.edge_symbols(graph), {node: f"n{node}" for node in node_numbers}
    diagram = polyrel.build_diagram(graph, terminals, sources=sources, node_p=node_p)
    nested = diagram.nested(p)
    assert nested.as_expr().expand() == diagram.expanded(p).as_expr()
    assert len(nested) == diagram.size - 1
    at = {name: (numbers | node_numbers)[each] for each, name in (p | node_p).items()}
    exact = diagram.reliability(numbers, node_p=node_numbers)
    assert (nested(at), nested.unreliability(at)) == (exact, 1 - exact)


@pytest.fixture(scope="module")
def mixed():
    """A nested form with every kind of value, and a point at which to try it."""
    graph, corners = grid(4, 4)
    values = [sympy.exp(-lam * t), mu / (lam + mu), "9/10", "double", "lambda"]
    p = {edge: values[index % 5] for index, edge in enumerate(graph.edges)}
    hostile = sympy.Symbol("*/ exit(1); import os #")
    form = polyrel.build_diagram(graph, corners, node_p={(1, 1): hostile}).nested(p)
    point = {symbol: (index + 3) / 16 for index, symbol in enumerate(form.parameters)}
    numbers = {
        edge: value.subs(point) if index % 5 < 2 else value
        for index, (edge, value) in enumerate(p.items())
    }
    numbers = {
        e: point[sympy.Symbol(v)] if v in ("double", "lambda") else v for e, v in numbers.items()
    }
    exact = polyrel.reliability(graph, corners, numbers, node_p={(1, 1): point[hostile]})
    return form, list(point.values()), float(exact)


def test_exported_python(mixed):
    form, point, exact = mixed
    namespace = {}
    exec(form.to_python("sweep"), namespace)
    assert namespace["sweep"](*point) == pytest.approx(exact, rel=1e-13)
    assert namespace["sweep"](*(np.full(3, x) for x in point)) == pytest.approx([exact] * 3)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_exported_c(mixed, tmp_path):
    form, point, exact = mixed
    (tmp_path / "r.c").write_text(form.to_c())
    flags = ["-std=c99", "-Wall", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, "r.c", "-o", "r.so", "-lm"], cwd=tmp_path, check=True)
    function = ctypes.CDLL(str(tmp_path / "r.so")).reliability
    function.restype = ctypes.c_double
    assert function((ctypes.c_double * len(point))(*point)) == pytest.approx(exact, rel=1e-13)


def test_the_exported_unreliability_keeps_its_digits():
    diagram, namespace = polyrel.build_diagram(nx.complete_graph(6)), {}
    exec(diagram.nested().unreliability.to_python(), namespace)
    exact = 1 - diagram.reliability(1 - sympy.Rational(1, 2**20))
    assert namespace["reliability"](1 - 2**-20) == pytest.approx(float(exact), rel=1e-13, abs=0)


def test_a_term_explosion_is_refused_and_the_nested_form_remains():
    graph, corners = grid(4, 4)
    diagram, p = polyrel.build_diagram(graph, corners), polyrel.edge_symbols(graph)
    assert len(diagram.expanded(p)) == 31_008
    with pytest.raises(polyrel.TooLargeError, match=r"more than 1,000 terms\. Try the nested form"):
        diagram.expanded(p, max_terms=1000)
    assert diagram.nested(p)(dict.fromkeys(p.values(), "1/3")) == diagram.reliability("1/3")


def test_a_long_nested_form_is_not_written_as_one_formula():
    form = polyrel.build_diagram(*grid(6, 6)).nested()
    with pytest.raises(polyrel.TooLargeError, match="as steps, or as code"):
        form.latex()


@pytest.mark.parametrize("name", ["a b", "class", "f(){}", ""])
def test_bad_function_names(name):
    with pytest.raises(polyrel.InputError, match="name of a function"):
        polyrel.build_diagram(nx.path_graph(2)).nested().to_c(name)


def test_irrational_values_stay_exact():
    diagram = polyrel.build_diagram(nx.path_graph(3))
    form = diagram.nested({(0, 1): sympy.exp(-t), (1, 2): "1/3"})
    assert form({t: "1/7"}) == sympy.exp(sympy.Rational(-1, 7)) / 3
    assert form.as_expr() == sympy.exp(-t) / 3
