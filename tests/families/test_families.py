"""Closed forms, against published sequences and against each network solved directly."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import closed_form, families
from polyrel.families import Family
from tests.strategies import probabilities
from tests.support import EXAMPLES, answer, run

p = sympy.Symbol("p")
NAMES = ["path", "cycle", "ladder", "triangular", "fan", "wheel", "prism", "mobius_ladder"]
BUILT_IN = {name: getattr(families, name)() for name in NAMES} | {
    "grid 3": families.grid(3),
    "triangular 3": families.triangular(3),
    "cylinder 4": families.cylinder(4),
}


def member(family, terminals, n):
    return family.graph(n), family.ends(n) if terminals == "ends" else None


def test_the_ladder():
    form = closed_form(families.ladder)
    assert form.recurrence == [(p**2 * (4 - 3 * p)).expand(), (-(p**4) * (1 - p)).expand()]
    assert (form.holds_from, form.initial_values) == (3, {1: p, 2: 4 * p**3 - 3 * p**4})
    assert round(float(form.reliability(100, 0.9)), 7) == 0.2510734  # Yeh, Lu and Kuo


def test_oeis_a158453():
    form = closed_form(families.grid(3))
    found = [form.reliability(n, "1/2") * 2 ** (5 * n - 3) for n in range(1, 7)]
    assert found == [1, 23, 431, 7857, 142625, 2587279]


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("path", nx.path_graph(6)),
        ("cycle", nx.cycle_graph(6)),
        ("ladder", nx.ladder_graph(6)),
        ("grid 3", nx.grid_2d_graph(3, 6)),
        ("triangular", nx.power(nx.path_graph(12), 2)),
        ("fan", nx.full_join(nx.path_graph(6), nx.path_graph(["hub"]))),
        ("wheel", nx.wheel_graph(7)),
        ("prism", nx.circular_ladder_graph(6)),
        ("cylinder 4", nx.grid_2d_graph(4, 6, periodic=(True, False))),
        ("mobius_ladder", nx.circulant_graph(12, [1, 6])),
    ],
)
def test_the_sixth_member(name, graph):
    assert nx.is_isomorphic(BUILT_IN[name].graph(6), nx.MultiGraph(graph))


@pytest.mark.parametrize("terminals", ["all", "ends"])
@pytest.mark.parametrize("name", [*BUILT_IN, "grid 4"])
def test_built_in_families(name, terminals):
    family = BUILT_IN.get(name) or families.grid(4)
    form = closed_form(family, terminals)
    for n in (1, 2, 3, 2 * form.holds_from + 5):
        direct = polyrel.reliability_polynomial(*member(family, terminals, n))
        assert form.polynomial(n).counts == direct.counts
        assert form.reliability(n, "2/7") == direct("2/7")


@pytest.mark.parametrize("terminals", ["all", "ends"])
@pytest.mark.parametrize("name", [*NAMES, "grid 3"])
def test_every_expression_gives_the_sequence(name, terminals):
    form, at = closed_form(BUILT_IN[name], terminals), {p: sympy.Rational(2, 3)}
    order, last = len(form.recurrence), 2 * form.holds_from + 2
    R = {n: sympy.Rational(str(form.reliability(n, "2/3"))) for n in range(1, last + 1)}
    assert {n: value.subs(at) for n, value in form.initial_values.items()} == {
        n: R[n] for n in range(1, form.holds_from)
    }
    c = [coefficient.subs(at) for coefficient in form.recurrence]
    holds = [n for n in R if n > order and R[n] == sum(c[i] * R[n - 1 - i] for i in range(order))]
    assert holds == list(range(form.holds_from, last + 1))
    start = form.holds_from - order
    assert sympy.Matrix(order, order, lambda i, j: R[start + i + j]).det()  # so none is shorter

    top, bottom = (
        sympy.Poly(e, form.x) for e in form.generating_function.subs(at).as_numer_denom()
    )
    rest = bottom * sympy.Poly(sum(R[n] * form.x**n for n in R), form.x) - top
    assert min(power for (power,) in rest.monoms()) > last

    def summed(root_sum):
        return sum(root_sum.fun(root) for root in root_sum.poly.nroots(n=50))

    formula = form.formula.subs(at)
    formula = formula.xreplace({each: summed(each) for each in formula.atoms(sympy.RootSum)})
    for n in (start, last):
        assert abs(formula.subs(form.n, n).evalf(40) / R[n] - 1) < 1e-30


def test_small_factors_need_no_root_sum():
    cycle = closed_form(families.cycle())
    assert cycle.formula == p**cycle.n * (1 + cycle.n * (1 - p) / p)
    assert not closed_form(families.prism()).formula.has(sympy.RootSum)
    assert closed_form(families.grid(3)).formula.has(sympy.RootSum)


@st.composite
def drawn_families(draw):
    nodes, width = range(draw(st.integers(2, 4))), draw(st.integers(1, 2))
    left, right = (draw(st.permutations(nodes))[:width] for _ in range(2))

    def graph(own, most):
        edges = st.tuples(
            *[st.sampled_from(own)] * 2, st.sampled_from([{"class": c} for c in "ab"])
        )
        return nx.MultiGraph(draw(st.lists(edges, max_size=most)))

    cell = graph(nodes, 3)
    nx.add_path(cell, nodes, **{"class": "a"})
    first = graph([*left, "start"], 2)
    last = graph([*right, "stop"], 2)
    ends = [
        draw(st.sampled_from([*ports, *piece])) for ports, piece in ((left, first), (right, last))
    ]
    options = {"first": first, "last": last, "ends": ends, "offset": draw(st.integers(0, 2))}
    try:
        return Family(
            cell, left, right, ring=draw(st.booleans() | st.permutations(right)), **options
        )
    except polyrel.InputError:  # a shared port that the ring would move
        return Family(cell, left, right, **options)


@settings(max_examples=80)
@given(drawn_families(), st.sampled_from(["all", "ends"]))
def test_drawn_cells(family, terminals):
    form = closed_form(family, terminals)
    for n in (form.first_n, form.first_n + 1, 2 * form.holds_from + 7):
        direct = polyrel.reliability_polynomial(*member(family, terminals, n))
        assert form.polynomial(n).counts == direct.counts


@settings(max_examples=120)
@given(drawn_families(), st.sampled_from(["all", "ends"]), st.tuples(*[probabilities] * 3))
def test_drawn_cells_with_classes_and_failing_nodes(family, terminals, values):
    by_class = {kind: values[kind == "a"] for kind in family.classes}
    form = closed_form(family, terminals, by_class, node_p=values[2])
    for n in (form.first_n, form.first_n + 1, 2 * form.holds_from + 3):
        graph, targets = member(family, terminals, n)
        by_edge = {(u, v, k): by_class[c] for u, v, k, c in graph.edges(keys=True, data="class")}
        direct = polyrel.reliability(graph, targets, by_edge, node_p=values[2])
        assert form.reliability(n) == direct
        bounds = form.certified(n, digits=20)
        assert direct in bounds.reliability
        assert 1 - direct in bounds.unreliability
        assert all((each.high - each.low) * 10**20 <= each.low for each in bounds)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "terminals"), [(2, "all"), (2, "ends"), (3, "all")])
def test_every_way_to_close_a_ring_counts_each_node_once(width, terminals):
    left, tried = list(range(width)), 0
    for right in permutations(range(width + 1), width):
        for closing in permutations(right):
            with suppress(polyrel.InputError):  # a shared port that the ring would move
                family = Family(nx.path_graph(width + 1), left, right, ring=closing)
                form, tried = closed_form(family, terminals, "2/3", node_p="3/5"), tried + 1
                for n in range(form.first_n, form.first_n + 3):
                    direct = polyrel.reliability(*member(family, terminals, n), "2/3", node_p="3/5")
                    assert form.reliability(n) == direct
    assert tried > 4


@pytest.mark.slow
def test_latex_with_numbers_of_more_than_4300_digits():
    assert len(run("family", "ladder", "-p", "1e-1500", "--latex").stdout) > 6000


def test_a_symbol_for_each_class_and_for_nodes():
    family = families.ladder()
    form = closed_form(family, "ends", {"rail": "x", "rung": "y"}, node_p="r")
    graph = family.graph(9)
    by_edge = {e: "x" if graph.edges[e]["class"] == "rail" else "y" for e in graph.edges}
    assert form.reliability(9) == polyrel.reliability(graph, family.ends(9), by_edge, node_p="r")
    assert form.x not in form.parameters
    with pytest.raises(polyrel.InputError, match="one symbol for all edges"):
        form.polynomial(3)


def test_a_lifetime_as_the_probability():
    t = sympy.Symbol("t")
    form = closed_form(families.path(), p=sympy.exp(-t))
    assert form.reliability(4, {"t": "1/3"}) == sympy.exp(-1)
    with pytest.raises(polyrel.InputError, match="needs rational probabilities"):
        form.certified(4, 1)


def test_very_long_members():
    bounds = closed_form(families.path()).certified(10**12 + 1, "1/10", digits=30)
    assert bounds.reliability.low.adjusted() == -(10**12) - 1
    assert bounds.reliability.high.adjusted() == -(10**12)
    form = closed_form(families.grid(3))
    assert 1 - form.reliability(3000, "0.999999") in form.certified(3000, "0.999999")[1]
    with pytest.raises(polyrel.TooLargeError, match="certified"):
        form.reliability(10**15, 0.9)


def test_the_dominant_eigenvalue():
    low, high = closed_form(families.ladder()).dominant_eigenvalue("1/2", digits=30)
    assert (16 * low - 5) ** 2 < 17 < (16 * high - 5) ** 2
    assert closed_form(families.wheel(), "ends").dominant_eigenvalue("1/2") == (1, 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("target", ["0.5", "0.9", "0.985", "0.9956"])
def test_the_largest_n(name, target):
    form = closed_form(BUILT_IN[name], p=0.9)
    meeting = [n for n in range(1, 700) if form.reliability(n) >= Fraction(target)]
    assert form.largest_n(target) == max(meeting, default=None)


def test_the_largest_n_at_its_limits():
    assert closed_form(families.path()).largest_n("1/1024", "1/2") == 11
    assert closed_form(families.path()).largest_n(1, 1) == math.inf
    assert closed_form(families.wheel(), "ends").largest_n(0.99, 0.9) == math.inf
    assert closed_form(families.cycle(), "ends").largest_n(0.9, 0.9) == math.inf


@pytest.mark.parametrize("terminals", ["all", "ends"])
def test_complete_graphs(terminals):
    form = closed_form(families.complete(), terminals)
    for n in range(1, 10):
        direct = polyrel.reliability_polynomial(*member(families.complete(), terminals, n))
        assert form.polynomial(n).counts == direct.counts


def test_cayleys_formula():
    assert closed_form(families.complete()).polynomial(40).counts[39] == 40**38


@pytest.mark.parametrize("rows", [9, 30, 1000])
def test_a_cell_too_wide(rows):
    with pytest.raises(polyrel.TooLargeError, match="the cell is too"):
        closed_form(families.grid(rows))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: closed_form(nx.path_graph(3)), "expected a family"),
        (lambda: closed_form(families.grid), "needs its arguments"),
        (lambda: closed_form(families.ladder(), [0, 1]), "'all' or 'ends'"),
        (lambda: closed_form(families.ladder(), p={"rails": 1}), "no class 'rails'"),
        (lambda: closed_form(families.ladder(), p={"rail": 1}), "for the class 'rung'"),
        (lambda: closed_form(families.ladder()).polynomial(0), "n must be"),
        (lambda: closed_form(families.ladder()).certified(3), "'p' needs a number"),
        (lambda: Family(nx.Graph(["ab"]), ["a"], ["a", "b"]), "equally long"),
        (lambda: Family(nx.Graph(["ab"]), ["a"], ["c"]), "'c' cannot be"),
        (lambda: Family(nx.Graph(["ab"]), ["a", "b"], ["b", "a"], ring=True), "in one place"),
        (lambda: Family(nx.Graph(["ab"]), ["a"], ["b"], first=nx.Graph(["ab"])), "no left port"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(polyrel.InputError, match=message):
        call()


def test_a_family_from_a_file():
    found = answer("family", EXAMPLES / "diamonds.toml", "--ends", "-p", "0.9", "-n", 2, "--exact")
    assert Fraction(found["members"][0]["reliability"]) == Fraction("0.97848") ** 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cell = [", "bad TOML"),
        ("cel = []", "unknown key 'cel'"),
        ('cell = [["a", "b"]]', "left is missing"),
        ('cell = ["ab"]\nleft = ["a"]\nright = ["b"]', "an edge is like"),
        ('cell = [["a", "b"]]\nleft = [["a"]]\nright = 3', "left ports"),
        ('cell = [["a", "b"]]\nleft = ["a"]\nright = ["b"]\nends = [[], {}]', "ends must be"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "f.toml").write_text(text)
    result = run("family", tmp_path / "f.toml")
    assert result.exit_code == 2
    assert "f.toml" in result.stderr
    assert message in result.stderr


def test_the_command_as_json():
    found = answer("family", "ladder", "-p", "1/2")
    assert found["recurrence"] == {"coefficients": ["5/8", "-1/32"], "holds_from": 3}
    assert found["dominant_eigenvalue"]["low"].startswith(f"{(5 + 17**0.5) / 16}"[:12])
