"""Transfer matrices, their determinants, and how closed forms are printed and kept."""

import pickle
from functools import reduce
from operator import mul

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import closed_form, families, transfer_matrix
from polyrel._families.automaton import Automaton
from polyrel._families.determinants import Determinants
from polyrel._families.symmetry import port_symmetries
from polyrel._polynomial.expanded import ExpandedForm
from polyrel._polynomial.factored import Factored
from polyrel._polynomial.generators import Generators
from polyrel.families import Family
from tests.families.test_families import drawn_families, member
from tests.support import answer, run

a, b, p, x = sympy.symbols("a b p x")
GENERATORS = Generators([a, b], leading=x)
coefficients = st.builds(
    mpq, st.integers(-2, 2) | st.integers(-(10**20), 10**20), st.integers(1, 3)
)
polynomials = st.dictionaries(
    st.tuples(st.just(0), st.integers(0, 3), st.integers(0, 2)), coefficients, max_size=3
).map(GENERATORS.from_terms)


def product(rows, others):
    columns = list(zip(*others, strict=True))
    return [[sum(map(mul, row, column)) for column in columns] for row in rows]


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(1, 4), st.data())
def test_determinants_against_the_recurrence_of_faddeev_and_le_verrier(size, data):
    vectors = st.lists(polynomials, min_size=size, max_size=size)
    u, v, *T = data.draw(st.lists(vectors, min_size=size + 2, max_size=size + 2))
    zero, states = GENERATORS.polynomial(0), range(size)
    top, bottom, adjugate = [], [zero + 1], [[zero] * size for _ in states]
    for k in states:
        adjugate = [[adjugate[i][j] + bottom[-1] * int(i == j) for j in states] for i in states]
        top.append(sum(map(mul, product([u], adjugate)[0], v)))
        adjugate = product(T, adjugate)
        bottom.append(-sum(adjugate[i][i] for i in states) / (k + 1))
    start, *rows = (dict(enumerate(row)) for row in (u, *T))
    automaton = Automaton(start, rows, [(each,) for each in v], zero, list(states))
    assert Determinants(automaton).coefficients() == (top, bottom)


@settings(max_examples=60)
@given(polynomials, polynomials)
def test_sympy_gets_the_expressions_that_it_would_make_itself(first, second):
    form = ExpandedForm(first * second, GENERATORS)
    terms = (sympy.Rational(str(c)) * a**i * b**j for (_, i, j), c in form.terms().items())
    assert form.as_expr() == sympy.Add(*terms)
    assert Factored(first * second, GENERATORS).as_expr().expand() == form.as_expr()


@pytest.mark.parametrize(
    ("family", "targets", "count"),
    [
        (families.grid(5), [], 2),
        (families.grid(5), [4], 1),
        (families.triangular(3), [], 1),
        (families.cylinder(6), [], 12),
        (families.cylinder(6), [3], 2),
        (families.torus(4), [], 8),
        (families.mobius_ladder(), [], 2),
    ],
)
def test_the_symmetries_of_cells(family, targets, count):
    assert len(port_symmetries(family, lambda link: "p", targets)) == count


@pytest.mark.parametrize("spoilt", ["cell", "last", "first"])
def test_a_symmetry_that_one_piece_lacks(spoilt):
    pieces = {"cell": nx.Graph(["ax", "by", "cz", "xy", "yz"]), "first": nx.Graph(), "last": None}
    pieces[spoilt] = nx.MultiGraph(pieces[spoilt])
    pieces[spoilt].add_edge(*("ab" if spoilt == "first" else "xy"))
    family = Family(left=list("abc"), right=list("xyz"), **pieces)
    assert closed_form(family).polynomial(4) == polyrel.reliability_polynomial(family.graph(4))


@pytest.mark.parametrize("terminals", ["all", pytest.param("ends", marks=pytest.mark.slow)])
def test_a_torus(terminals):
    family = families.torus(3)
    assert nx.is_isomorphic(family.graph(5), nx.MultiGraph(nx.grid_2d_graph(3, 5, periodic=True)))
    form = closed_form(family, terminals)
    for n in (1, 2, 3, form.holds_from + 2):
        assert form.polynomial(n) == polyrel.reliability_polynomial(*member(family, terminals, n))


@pytest.mark.parametrize("terminals", ["all", "ends"])
def test_a_prism_in_three_symbols(terminals):
    family, by_class = families.prism(), {"rail": "a", "rung": "b"}
    form = closed_form(family, terminals, by_class, node_p="r")
    graph, targets = member(family, terminals, n := form.holds_from + 1)
    by_edge = {(u, v, k): by_class[c] for u, v, k, c in graph.edges(keys=True, data="class")}
    direct = polyrel.build_diagram(graph, targets).expanded(by_edge, node_p="r")
    assert form.expanded(n).terms() == direct.terms()


@pytest.mark.slow
def test_the_grid_of_six_rows():
    form = closed_form(families.grid(6))
    assert (len(form.recurrence), form.holds_from) == (76, 77)
    assert form.reliability(90, "2/3") == polyrel.reliability(families.grid(6).graph(90), p="2/3")


@settings(max_examples=40)
@given(drawn_families(), st.sampled_from(["all", "ends"]))
def test_the_matrix_gives_the_reliability(family, terminals):
    values = {kind: "2/3" if kind == "a" else "1/5" for kind in family.classes}
    M = transfer_matrix(family, terminals, values, node_p="6/7")
    assert M.matrix.shape == (len(M.states),) * 2
    for n in (family.first_n, family.first_n + 2):
        graph, targets = member(family, terminals, n)
        by_edge = {(u, v, k): values[c] for u, v, k, c in graph.edges(keys=True, data="class")}
        found = reduce(mul, [M.start, *[M.matrix] * (n - M.shift), M.end])[0, 0]
        assert str(found) == str(polyrel.reliability(graph, targets, by_edge, node_p="6/7"))


@pytest.mark.parametrize("terminals", ["all", "ends"])
def test_a_ladder_in_which_every_edge_differs(terminals):
    family = families.ladder()
    M = transfer_matrix(family, terminals, per_edge=True)
    by_edge, found = {}, None
    for column in range(4):

        def name(node, column=column):
            return (column, node) if node in (0, 1) else (max(0, column - 1), int(node[-1]))

        values = {}
        for symbol, (piece, u, v) in M.edges.items():
            if (piece == "cell") == (column > 0):
                values[symbol] = by_edge[name(u), name(v)] = sympy.Rational(2, len(by_edge) + 3)
        found = found * M.matrix.subs(values) if column else M.start.subs(values)
    direct = polyrel.reliability(*member(family, terminals, 4), by_edge)
    assert str((found * M.end)[0, 0]) == str(direct)


def test_the_states_of_the_ladder():
    M = transfer_matrix(families.ladder())
    assert [state.blocks for state in M.states] == [((0,), (1,)), ((0, 1),)]
    assert M.matrix == sympy.Matrix(
        [[p**2 * (1 - p), p**3], [2 * p * (1 - p) ** 2, p**2 * (3 - 2 * p)]]
    )
    ring = transfer_matrix(families.cycle(), "ends", node_p="r")
    assert list(map(str, ring.states)) == ["{0', 0}*", "{0'}* down: 0", "{0'}* {0}"]
    assert ring.states[0].marked == ((("first", 0), 0),)


def test_names_stay_text_in_latex():
    family = Family(nx.Graph([("a", r"\b_$")]), ["a"], [r"\b_$"])
    assert r"\text{\{\textbackslash{}b\_\$\}}" in transfer_matrix(family).latex()


def test_recurrences_are_factored():
    factored = closed_form(families.ladder()).factored_recurrence
    assert factored == [p**2 * (4 - 3 * p), -(p**4) * (1 - p)]
    assert "R(n) = p^2*(4 - 3*p)*R(n - 1) - p^4*(1 - p)*R(n - 2)" in run("family", "ladder").stdout
    assert r"p^{2} \left(4 - 3 p\right) R(n - 1)" in run("family", "ladder", "--latex").stdout
    assert answer("family", "ladder")["recurrence"]["coefficients"][0] == "-3*p^3 + 4*p^2"


@pytest.mark.parametrize("words", ["prism", "cycle --ends", "ladder -p 2/3", "path -p 0"])
def test_the_printed_generating_function_is_that_of_the_json(words):
    (line,) = (s for s in run("family", *words.split()).stdout.splitlines() if "G(x)" in s)
    exact = answer("family", *words.split())["generating_function"]
    assert sympy.cancel(sympy.S(line.partition(" = ")[2]) - sympy.S(exact)) == 0


def test_the_matrix_from_the_command():
    found = answer("family", "ladder", "--ends", "--per-edge")["transfer_matrix"]
    M = transfer_matrix(families.ladder(), "ends", per_edge=True)
    assert sympy.Matrix(sympy.S(found["matrix"])).expand() == M.matrix.expand()
    assert found["edges"]["p4"] == {"piece": "first", "edge": ["behind 0", "behind 1"]}
    assert run("family", "cylinder:3", "--matrix", "--latex").stdout.count(r"\begin{array}") == 3
    assert run("family", "ladder", "--matrix", "-n", 3).exit_code == 2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: transfer_matrix(families.complete()), polyrel.InputError, "repeat no cell"),
        (lambda: transfer_matrix(families.path, p=1, per_edge=True), polyrel.InputError, "give no"),
        (
            lambda: transfer_matrix(families.path, node_p="p1", per_edge=True),
            polyrel.InputError,
            "symbol of an edge",
        ),
        (lambda: families.torus(2), polyrel.InputError, "circumference"),
        (lambda: Family(nx.Graph(["ab"]), {"a", "b"}, ["a", "b"]), polyrel.InputError, "not a set"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_too_many_symbols_are_refused(monkeypatch):
    monkeypatch.setattr("polyrel._families.gluing._MOST_TERMS", 1000)
    with pytest.raises(polyrel.TooLargeError, match="too many symbols"):
        transfer_matrix(Family(nx.MultiGraph(["ab"] * 99), ["a"], ["b"]), per_edge=True)


def test_a_transfer_matrix_can_be_pickled():
    M = transfer_matrix(families.prism(), "ends", per_edge=True)
    twin = pickle.loads(pickle.dumps(M))
    assert (twin.text(), twin.states) == (M.text(), pickle.loads(pickle.dumps(M.states)))
