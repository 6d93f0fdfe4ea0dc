"""Chains with arcs, classes of nodes and survivors, and what follows from their closed forms."""

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel import InputError, closed_form, families
from polyrel.families import Family
from tests.support import answer, run

n, p = sympy.symbols("n p")
CROSSED = Family(
    nx.Graph(["ax", "ay", "bx", "by", "xy"]),
    ["a", "b"],
    ["x", "y"],
    first=nx.Graph(["ab"]),
    offset=1,
)


def drawn_graph(draw, nodes, most, directed, plain=()):
    """Its links have the classes a and b, and its nodes but the `plain` ones may have r or s."""
    node, kind = st.sampled_from(nodes), st.sampled_from([{"class": c} for c in "ab"])
    edges = draw(st.lists(st.tuples(node, node, kind), max_size=most))
    graph = nx.MultiDiGraph(edges) if directed else nx.MultiGraph(edges)
    for each in graph:
        if each not in plain:
            graph.nodes[each].update(draw(st.sampled_from([{}, {"class": "r"}, {"class": "s"}])))
    return graph


@st.composite
def drawn_chains(draw):
    nodes, width, directed = (
        range(draw(st.integers(2, 4))),
        draw(st.integers(1, 2)),
        draw(st.booleans()),
    )
    left, right = (draw(st.permutations(nodes))[:width] for _ in range(2))
    cell = drawn_graph(draw, nodes, 3, directed)
    nx.add_path(cell, draw(st.permutations(nodes)), **{"class": "a"})
    cell.add_edge(left[0], right[-1], **{"class": "b"})
    first = drawn_graph(draw, [*left, "start"], 2, directed)
    last = drawn_graph(draw, [*right, "stop"], 2, directed, plain=right)
    try:
        ring = draw(st.booleans() | st.permutations(right))
        return Family(cell, left, right, ring=ring, first=first, last=last)
    except InputError:  # a shared port that the ring would move
        return Family(cell, left, right, first=first, last=last)


@st.composite
def drawn_questions(draw, drawn_families):
    family, value = draw(drawn_families), st.sampled_from(["2/3", "1/5", "6/7", 1])
    return family, {
        "terminals": draw(st.sampled_from(["all", "ends"])),
        "p": {kind: draw(value) for kind in family.classes},
        "node_p": draw(value | st.fixed_dictionaries(dict.fromkeys(family.node_classes, value))),
        "survivors": draw(st.booleans()),
    }


def as_network(family, n, terminals, p, node_p, survivors):
    graph, ends = family.graph(n), family.ends(n)
    if isinstance(node_p, dict):
        node_p = {node: node_p.get(kind, 1) for node, kind in graph.nodes(data="class")}
    return {
        "G": graph,
        "terminals": ends if terminals == "ends" else None,
        "sources": ends[:1] if family.directed else None,
        "p": {(u, v, key): p[kind] for u, v, key, kind in graph.edges(keys=True, data="class")},
        "node_p": node_p,
        "survivors": survivors,
    }


def solved_directly(family, n, **asked):
    return polyrel.reliability(**as_network(family, n, **asked))


@settings(max_examples=80)
@given(drawn_questions(drawn_chains()))
def test_drawn_cells_with_arcs_and_failing_nodes(question):
    family, asked = question
    form = closed_form(family, **asked)
    for n in (form.first_n, form.first_n + 1, form.first_n + 4):
        direct = solved_directly(family, n, **asked)
        assert form.reliability(n) == form.value(n) == direct
        assert 1 - direct in form.certified(n, digits=5).unreliability


@settings(max_examples=30)
@given(drawn_questions(drawn_chains()), st.sampled_from(["links", "nodes", "all", "a"]))
def test_polynomials_and_measures_of_classes(question, what):
    family, asked = question
    form, n = closed_form(family, **asked), family.first_n + 2
    network = as_network(family, n, **asked)
    graph = network["G"]
    links = [e[:3] for e in graph.edges(keys=True, data="class") if what in ("links", "all", e[3])]
    chosen = [*links, *(graph if what in ("nodes", "all") else ())]
    measures = polyrel.birnbaum(**network)
    assert form.birnbaum(what).value(n) == sum(measures[each] for each in chosen)
    del network["p"], network["node_p"]
    direct = polyrel.reliability_polynomial(**network, failing=chosen)
    assert form.polynomial(n, failing=what).counts == direct.counts


@pytest.mark.parametrize(
    ("family", "counts", "recurrence", "start"),
    [
        (families.ladder, [3, 13, 40, 108, 275, 681, 1664], [4, -4, 0, 1], 5),  # A059020
        (families.prism, [3, 13, 51, 167, 503, 1441, 4007], [6, -11, 4, 5, -2, -1], 7),  # A286182
        (families.antiprism, [3, 15, 60, 207, 663, 2038, 6107], [8, -24, 34, -24, 8, -1], 7),
    ],
)
def test_the_recurrences_of_connected_sets(family, counts, recurrence, start):
    form = closed_form(family, p=1, node_p="1/2", survivors=True)
    assert [form.reliability(n) * 4**n for n in range(1, 8)] == counts
    assert [c * 4**back for back, c in enumerate(form.recurrence, 1)] == recurrence
    assert form.holds_from == start


@pytest.mark.parametrize("terminals", ["all", "ends"])
@pytest.mark.parametrize("family", [families.grid(3), families.prism(), families.wheel(), CROSSED])
def test_each_term_of_the_series_holds_from_its_n_and_no_sooner(family, terminals):
    series = closed_form(family, terminals).series(5)
    for k in range(1, max(series.holds_from) + 3):
        ends = family.ends(k) if terminals == "ends" else None
        direct = polyrel.unreliability_series(family.graph(k), ends, up_to=5).coefficients
        for own, true, start in zip(series.coefficients, direct, series.holds_from, strict=True):
            if k >= start - 1:
                assert (own.subs(n, k) == true) == (k >= start)


def test_the_crossed_ladder_has_its_published_eigenvalue_and_life():
    form = closed_form(CROSSED, "ends")
    assert form.eigenvalue_series(6) == (1, 0, 0, 0, -1, -2, 0)
    assert form.mean_life() == sympy.gamma(sympy.Rational(5, 4)) / n ** sympy.Rational(1, 4)


@pytest.mark.parametrize(
    ("family", "terminals", "shape"),
    [
        (families.cycle, "all", 2),
        (families.cycle, "ends", 1),
        (families.prism, "all", 1),
        (families.prism, "ends", 1),
        (families.ladder, "ends", "1/2"),
    ],
)
def test_the_mean_life_is_that_of_a_long_member(family, terminals, shape):
    form = closed_form(family, terminals)
    life = float(form.mean_life(shape=shape).subs(n, length := 10**9).evalf(8))
    times = life * np.exp(np.linspace(-8, 5, 200))
    chances = (Fraction(1 + np.expm1(-(t ** float(Fraction(shape))))) for t in times)
    values = [float(form.certified(length, each, digits=6).reliability) for each in chances]
    assert np.sum(values * times) * 13 / 199 == pytest.approx(life, rel=2e-3)


def test_the_weibull_life_of_one_network():
    bridge = polyrel.ReliabilityPolynomial([0, 0, 2, 8, 5, 1])
    t = sympy.Symbol("t", positive=True)
    integral = sympy.Integral(bridge(p).subs(p, sympy.exp(-((3 * t) ** 2))), (t, 0, sympy.oo))
    assert abs(bridge.mean_time_to_failure(3, shape=2) - integral.evalf(15)) < 1e-12
    assert "0.6266570687 at rate 1 and shape 2" in run("analyze", "path:3", "--shape", 2).stdout


def test_the_frequency_is_that_of_each_member():
    wheel = families.wheel()
    form = closed_form(wheel, p={"rim": "p", "spoke": "3/4"}, node_p={"hub": "9/10"})
    frequency = pickle.loads(
        pickle.dumps(form.frequency({"rim": "lam", "spoke": "1/3", "hub": "1/9"}))
    )
    graph = wheel.graph(5)
    mtbf = {e[:3]: "1/2" if e[3] == "rim" else 3 for e in graph.edges(keys=True, data="class")}
    direct = polyrel.availability(graph, None, mtbf, 1, node_mtbf={(0, "hub"): 9}, node_mttr=1)
    assert frequency.value(5, {"p": "1/3", "lam": 2}) == direct.frequency
    with pytest.raises(InputError, match="'spoke' one rate"):
        form.frequency({"rim": 1})


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: closed_form(families.ladder, node_p="r").series(), "one symbol"),
        (lambda: closed_form(families.ladder, p="0.9").mean_life(), "one symbol"),
        (lambda: closed_form(families.ladder, node_p="p", survivors=True).mean_life(), "survivors"),
        (lambda: closed_form(families.ladder, node_p="p", survivors=True).frequency(), "survivors"),
        (lambda: closed_form(families.ladder).birnbaum("rim"), "no class 'rim'"),
        (lambda: closed_form(families.wheel, node_p={"rim": 1}), "no class 'rim' of nodes"),
        (lambda: Family(nx.DiGraph(["ab"]), ["a"], ["b"], first=nx.Graph(["sa"])), "directed"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(InputError, match=message):
        ask()


def test_the_roots_of_a_long_ladder_lie_on_the_curves():
    ax = polyrel.plot_root_limits(closed_form(families.ladder), 40)
    ends = np.array(
        [complex(*end) for segment in ax.collections[0].get_segments() for end in segment]
    )
    # The ladder's eigenvalues are of one size on an arc of the circle |1 - p| = 1/3.
    assert max(abs(abs(1 - ends[abs(ends.imag) > 0.03]) - 1 / 3)) < 0.01
    roots = [complex(*xy) for xy in ax.lines[0].get_xydata() if xy[0]]
    assert max(min(abs(ends - root)) for root in roots) < 0.05
    ax.figure.clear()


def test_the_command(tmp_path):
    found = answer("family", "ladder", "--series", 3)
    assert found["series"]["coefficients"] == ["0", "0", "n + 3", "4*n - 8"]
    assert found["eigenvalue_series"] == ["1", "0", "-1", "-4"]
    assert answer("family", "cycle", "--mean-life", "--rate", "r")["mean_life"] == "2/(n*r)"
    assert "B(n) =" in run("family", "ladder", "--birnbaum", "rung").stdout
    assert "f(n) &=" in run("family", "path", "--frequency", "--rate", "rail=3", "--latex").stdout
    (member,) = answer("family", "prism", "--survivors", "--failing", "nodes", "-n", 3)["members"]
    assert sum(map(int, member["counts"])) == 51
    assert run("family", "fan", "--plot", tmp_path / "roots.svg", "-n", 9).exit_code == 0
    assert "needs -n" in run("family", "fan", "--failing", "nodes").stderr

    lines = ["directed = true", 'cell = [["a", "b"]]', 'left = ["a"]', 'right = ["b"]']
    (tmp_path / "arcs.toml").write_text("\n".join([*lines, 'node_classes = {relay = ["b"]}']))
    found = answer("family", tmp_path / "arcs.toml", "--node-p", "relay=r")
    assert found["recurrence"]["coefficients"] == ["p*r"]
    assert "p1: a -> b in cell" in run("family", tmp_path / "arcs.toml", "--per-edge").stdout
