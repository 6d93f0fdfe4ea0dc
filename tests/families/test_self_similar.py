"""Self-similar families, against published counts and against each stage solved directly."""

import math
import pickle
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import InputError, TooLargeError, closed_form, families
from polyrel.families import SelfSimilar
from tests.families.test_chains import drawn_graph, drawn_questions, solved_directly
from tests.support import EXAMPLES, answer, run

GASKET = SelfSimilar(nx.cycle_graph("abc"), ports=["a", "b", "c"], copies=["axz", "xby", "zyc"])


def test_the_gasket_has_its_published_counts():
    form = closed_form(GASKET)
    counts = [form.polynomial(n).counts for n in range(4)]
    assert [next(filter(None, each)) for each in counts] == [3, 54, 524880, 803355125990400000]
    connected = [4, 160, 13312000, 10293452839321600000000]
    assert list(map(sum, counts)) == connected
    assert [form.reliability(n, "1/2") * 2**3 ** (n + 1) for n in range(4)] == connected
    assert [len(ways) for ways in form.ways.values()] == [1, 3, 1]


def test_the_diamond_lattice_has_the_golden_threshold():
    form = closed_form(families.diamond(), "ends")
    ((x, step),) = form.map.items()
    assert step == (1 - (1 - x**2) ** 2).expand()
    assert (form.formula, form.initial_values) == (x, {x: sympy.Symbol("p")})
    (threshold,) = form.fixed_points(digits=30)
    assert (sympy.sqrt(5) - 1) / 2 in threshold


def test_the_bridge_composed_with_itself_is_balanced_at_a_half():
    form = closed_form(polyrel.read_family(EXAMPLES / "bridges.toml"), "ends")
    assert form.fixed_points() == ((Fraction(1, 2), Fraction(1, 2)),)


@pytest.mark.parametrize(
    ("family", "nodes", "edges"),
    [
        (families.sierpinski(), 15, 27),
        (families.sierpinski(4), 34, 96),
        (families.hanoi(), 27, 39),
        (families.pseudofractal(), 15, 27),
        (families.apollonian(), 7, 15),
        (families.diamond(3, 2), 23, 36),
    ],
)
@pytest.mark.parametrize("terminals", ["all", "ends"])
def test_built_in_families(family, nodes, edges, terminals):
    graph, form = family.graph(2), closed_form(family, terminals)
    assert (len(graph), nx.Graph(graph).size()) == (nodes, edges)
    direct = polyrel.reliability_polynomial(graph, family.ends(2) if terminals == "ends" else None)
    assert form.polynomial(2).counts == direct.counts
    assert 1 - direct("0.999") in form.certified(2, "0.999").unreliability


@st.composite
def drawn_rules(draw):
    ports, directed = "abc"[: draw(st.integers(2, 3))], draw(st.booleans())
    base = drawn_graph(draw, [*ports, "i"], 4, directed)
    base.add_nodes_from(ports)
    copy = st.permutations([*ports, "x", "y"]).map(lambda nodes: nodes[: len(ports)])
    copies = draw(st.lists(copy, min_size=2, max_size=3))
    links = drawn_graph(draw, [*ports, "x", "z"], 2, directed, plain=ports)
    links.add_edges_from(
        ((p, "x") for p in ports if not any(p in c for c in copies)), **{"class": "a"}
    )
    last = drawn_graph(draw, [*ports, "w"], 2, directed, plain=ports)
    return SelfSimilar(base, list(ports), copies, links, last=last)


@pytest.mark.slow
@settings(max_examples=60)
@given(drawn_questions(drawn_rules()))
def test_drawn_rules_with_arcs_and_failing_nodes(question):
    family, asked = question
    form = closed_form(family, **asked)
    values = form.initial_values
    for n in range(3):
        direct = solved_directly(family, n, **asked)
        assert form.reliability(n) == direct
        assert 1 - direct in form.certified(n, digits=6).unreliability
        assert str(form.formula.subs(values)) == str(direct)
        values = {x: step.subs(values) for x, step in form.map.items()}


def test_the_polynomial_in_the_nodes():
    found = closed_form(GASKET, survivors=True).polynomial(2, failing="nodes")
    direct = polyrel.reliability_polynomial(GASKET.graph(2), failing="nodes", survivors=True)
    assert (found.counts, found.monotone) == (direct.counts, False)


def test_the_growth_is_the_limit_of_the_roots():
    form = closed_form(GASKET)
    growth, stage = form.growth("1/2", digits=12), form.certified(30, "1/2").reliability.low
    assert growth.high - growth.low < 1e-12
    assert math.isclose(float(growth), math.exp(float(stage.ln()) / (1.5 * 3**30)), rel_tol=1e-12)
    assert Fraction(9, 10) in closed_form(families.diamond(1, 2), "ends").growth("0.9")
    assert 1 in closed_form(families.diamond(), "ends").growth("0.1", digits=6)


def test_a_tiny_unreliability_keeps_its_digits():
    low = closed_form(families.diamond(), "ends").certified(25, "0.99", digits=9).unreliability.low
    assert -(10**8) < low.adjusted() < -(10**7)


@pytest.mark.parametrize(
    "ask",
    [
        lambda form: form.reliability(30, "0.9"),
        lambda form: form.reliability(900, "0.9"),
        lambda form: form.polynomial(15),
        lambda form: form.expanded(900),
        lambda form: form.certified(60, "0.9"),
        lambda form: form.certified(10**18, "0.9"),
        lambda form: form.family.graph(900),
    ],
)
def test_what_cannot_be_written_down_is_refused(ask):
    with pytest.raises(TooLargeError):
        ask(closed_form(GASKET))


@pytest.mark.parametrize(
    ("ports", "copies", "message"),
    [
        (["a"], ["x", "y"], "two nodes or more"),
        (["a", "q"], ["ax", "xq"], "'q' cannot be one"),
        (["a", "b"], ["ax", "xbb"], "2 different nodes"),
        (["a", "b"], ["ax", {"x", "b"}], "in order"),
        (["a", "b"], ["ab"], "two copies or more"),
        (["a", "b"], ["ax", "xB"], "'b' is in no copy"),
    ],
)
def test_bad_rules(ports, copies, message):
    with pytest.raises(InputError, match=message):
        SelfSimilar(nx.cycle_graph("abc"), ports, copies)


def test_a_recursion_can_be_pickled_and_studied():
    form = pickle.loads(pickle.dumps(closed_form(GASKET)))
    assert polyrel.study(form, {"n": [1], "p": ["1/2"]}).rows[0][-1] == Fraction(160, 512)


def test_the_command():
    found = answer("family", "diamond", "--ends", "-p", "0.9", "--digits", 4)
    assert found["recursion"]["map"] == {"x": "-x^4 + 2*x^2"}
    assert found["fixed_points"][0]["low"].startswith("0.618")
    assert found["growth"]["high"] == "1"
    assert answer("family", "sierpinski", "-p", "1/2", "-n", 1, "--exact")["members"] == [
        {"n": 1, "reliability": "5/16"}
    ]
    assert (
        r"x_{3}' &= 6 x_{2} x_{3}^{2} + x_{3}^{3}" in run("family", "sierpinski", "--latex").stdout
    )
    assert "for chains" in run("family", "hanoi", "--series", 3).stderr
    assert "no transfer matrix" in run("family", "hanoi", "--matrix").stderr
