"""The recurrence over sets of nodes, and `auto` taking it for dense blocks."""

import json
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._errors import NotApplicableError
from polyrel._problem.problem import Problem
from polyrel._referees import subset_residues, subset_vectors, subsets
from polyrel._referees.twins import find_twins
from polyrel._runtime.progress import listening
from polyrel._solving import by_parts, by_subsets
from polyrel._solving.questions.parts import Parts
from tests.strategies import problems, with_failing_nodes
from tests.support import answer, edges_of, run

A001187 = [1, 1, 4, 38, 728, 26704, 1866256, 251548592, 66296291072, 34496488594816]
A005333 = [1, 5, 205, 36317, 23679901, 56294206205]


@pytest.fixture(params=["interpreted", "paired", "ranked"])
def way(request, monkeypatch):
    """Without kernels, pair by pair, and by convolution wherever that can be done."""
    kind = request.param
    monkeypatch.setattr(subsets, "worth_compiling", lambda seconds: kind != "interpreted")
    monkeypatch.setattr(subset_residues, "_SECONDS_PER_RANKED_STEP", 0 if kind == "ranked" else 1e9)
    monkeypatch.setattr(subset_vectors, "_PAIRS_AT_ONCE", 20)


@pytest.fixture
def solved(monkeypatch):
    """The number of edges of each part that has gone to `subsets`."""
    sizes = []

    def noting(original):
        return lambda problem, *rest: sizes.append(len(problem.edges)) or original(problem, *rest)

    for name in ("counts", "value"):
        monkeypatch.setattr(subsets, name, noting(getattr(subsets, name)))
    return sizes


@st.composite
def blown_up(draw):
    """A graph in which each node of a tiny one has become up to three twins, and terminals."""
    graph = draw(st.sampled_from([nx.MultiGraph, nx.MultiDiGraph]))()
    sizes = draw(st.lists(st.integers(1, 3), min_size=1, max_size=3))
    classes = [[(kind, copy) for copy in range(size)] for kind, size in enumerate(sizes)]
    graph.add_nodes_from(node for twins in classes for node in twins)
    for tails in classes:
        for heads in classes:
            arcs = [
                (u, v) for u in tails for v in heads if u < v or (u > v and graph.is_directed())
            ]
            graph.add_edges_from(arcs * draw(st.sampled_from([1, 1, 0, 2])))
    return graph, draw(st.lists(st.sampled_from(list(graph)), min_size=1, max_size=6))


def both(function, *arguments, **keywords):
    return [function(*arguments, method=method, **keywords) for method in ("subsets", "frontier")]


@settings(max_examples=60)
@given(problems(most_nodes=8, most_edges=18) | blown_up())
def test_polynomials_are_the_frontier_methods(way, problem):
    found, expected = both(polyrel.reliability_polynomial, *problem)
    assert found.counts == expected.counts


@pytest.mark.slow
@settings(max_examples=60)
@given(blown_up(), st.sampled_from(["0.9", 1, 0]))
def test_twins_that_can_fail(way, problem, p):
    found, expected = both(polyrel.reliability, *problem, p, node_p="2/3")
    assert found == expected


@pytest.mark.slow
@settings(max_examples=100)
@given(with_failing_nodes(most_edges=12), st.sampled_from(["one", "any"]))
def test_values_are_the_frontier_methods(way, question, fed_by):
    graph, terminals, sources, p, node_p = question
    asked = {"sources": sources, "node_p": node_p, "fed_by": fed_by}
    try:
        found, expected = both(polyrel.reliability, graph, terminals, p, **asked)
    except NotApplicableError:
        assert graph.is_directed()
        assert len(sources) > 1
        assert fed_by == "one"
    else:
        assert found == expected


def test_twins_are_found():
    problem = Problem.from_graph(nx.complete_multipartite_graph(4, 3, 2), None)
    alike = [0] * len(problem.edges)
    assert [each.size for each in find_twins(problem, alike).classes] == [3, 3, 2]
    last_differs = [*alike[1:], 1]
    assert [each.size for each in find_twins(problem, last_differs).classes] == [3, 2, 1, 1, 1]


def test_symbols():
    graph = nx.complete_graph(5)
    asked = {"p": {(0, 1): "a", (2, 3): "1/3"}, "default_p": "b", "node_p": {4: "c"}}
    found, expected = both(polyrel.reliability, graph, [0, 2], **asked)
    assert found == expected
    assert found.free_symbols == set(sympy.symbols("a b c"))


def test_numbers_that_a_prime_divides(way):
    graph, prime = nx.petersen_graph(), 2**31 - 1
    p = {(0, 1): mpq(5, prime), (2, 3): mpq(1, prime + 1)}
    found, expected = both(polyrel.reliability, graph, None, p, default_p="0.9")
    assert found == expected


def test_published_counts(way):
    def total(graph):
        return sum(polyrel.reliability_polynomial(graph, method="subsets").counts)

    assert [total(nx.complete_graph(n)) for n in range(1, 11)] == A001187
    assert [total(nx.complete_bipartite_graph(n, n)) for n in range(1, 7)] == A005333


@pytest.mark.parametrize("name", ["paley17", pytest.param("random20", marks=pytest.mark.slow)])
def test_the_dense_references(name, shared):
    """One value, since the benchmark has the whole polynomials."""
    reference = json.loads((shared / "reference" / "wide.json").read_text())["dense"][name]
    graph = nx.from_graph6_bytes(reference["graph6"].encode())
    value = polyrel.reliability(graph, p="1/2", method="subsets")
    assert value * 2 ** graph.number_of_edges() == int(reference["count"])


@pytest.mark.parametrize(
    ("graph", "trees"),
    [(nx.complete_graph(50), 50**48), (nx.complete_bipartite_graph(20, 20), 20**38)],
)
def test_auto_counts_twins(graph, trees):
    """The numbers of spanning trees are Cayley's and Scoins's."""
    counts = polyrel.reliability_polynomial(graph).counts
    assert counts[len(graph) - 2 : len(graph)] == (0, trees)


def test_auto_goes_block_by_block(solved):
    graph = nx.MultiGraph(nx.barbell_graph(9, 2))
    nx.add_cycle(graph, [3, "a", "b", "c"])
    graph.add_edges_from([(4, 4), (0, 1)])
    rng = random.Random(0)
    p = {edge: Fraction(rng.randrange(1, 3), 3) for edge in edges_of(graph)}
    for terminals in (None, [0, 15, "b"]):
        for asked in ({"p": "p"}, {"p": p, "node_p": "0.9"}):
            expected = polyrel.reliability(graph, terminals, method="frontier", **asked)
            with pytest.MonkeyPatch.context() as monkeypatch:
                monkeypatch.setattr(subsets, "estimated_seconds", lambda *_: 0)
                assert polyrel.reliability(graph, terminals, **asked) == expected
    assert sorted(solved) == [36] * 4 + [37] * 4


@settings(max_examples=100)
@given(with_failing_nodes(most_edges=9), st.sampled_from(["one", "any"]), st.booleans())
def test_any_choice_of_dense_parts_gives_the_same_answer(monkeypatch, question, fed_by, uniform):
    graph, terminals, sources, p, node_p = question
    for module in (by_parts, by_subsets):
        monkeypatch.setattr(module, "is_sparse", lambda whole, part: len(part.edges) < 2)
    monkeypatch.setattr(Parts, "diagram_seconds", 1)
    if uniform:
        p, node_p = "p", None
    asked = {"sources": sources, "node_p": node_p, "fed_by": fed_by}
    expected = polyrel.reliability(graph, terminals, p, method="enumeration", **asked)
    assert polyrel.reliability(graph, terminals, p, **asked) == expected


def test_auto_leaves_the_rest_to_diagrams(solved):
    dense = nx.complete_graph(9)
    polyrel.reliability_polynomial(nx.grid_2d_graph(4, 5))
    polyrel.reliability_polynomial(dense, order="bfs")
    polyrel.reliability_polynomial(dense.to_directed().subgraph(range(6)), [0, 1], sources=[2, 3])
    polyrel.reliability(dense, p="0.9", groups={"duct": ([(0, 1), (0, 2)], "0.9")})
    assert not solved
    polyrel.reliability_polynomial(nx.complete_graph(16))
    assert solved == [120]


def test_auto_turns_to_subsets_when_the_diagram_does_not_fit(solved):
    graph = nx.gnm_random_graph(16, 72, seed=0)
    expected = polyrel.reliability_polynomial(graph)
    assert not solved
    assert polyrel.reliability_polynomial(graph, memory_limit="2MB") == expected
    assert solved == [72]
    with pytest.raises(polyrel.TooLargeError):
        polyrel.reliability_polynomial(graph, memory_limit="500kB")


def test_a_dense_network_is_certified_from_its_exact_value(solved):
    certified = polyrel.certified_reliability(nx.complete_graph(30), p="0.9", digits=12)
    assert solved == [435]
    lost = 1 - polyrel.closed_form(polyrel.families.complete()).polynomial(30)("0.9")
    assert lost in certified.unreliability
    assert 1 - lost in certified.reliability
    assert certified.unreliability.high - certified.unreliability.low < 1e-12 * float(lost)


def test_what_it_cannot_answer():
    graph = nx.complete_graph(4)
    with pytest.raises(polyrel.InputError, match="subsets does not apply: it builds no diagram"):
        polyrel.build_diagram(graph, method="subsets")
    with pytest.raises(polyrel.InputError, match="does not apply: components that fail together"):
        polyrel.reliability(graph, p=0.9, groups={"duct": ([(0, 1)], 0.9)}, method="subsets")
    with pytest.raises(polyrel.InputError, match="does not apply: in a directed network"):
        polyrel.reliability(graph.to_directed(), [0, 1], sources=[2, 3], method="subsets")
    with pytest.raises(polyrel.TooLargeError, match="at most 27 nodes"):
        polyrel.reliability_polynomial(nx.cycle_graph(1000), method="subsets")
    with pytest.raises(polyrel.TooLargeError, match=r"its sets of nodes.* limit is 100 MB"):
        polyrel.reliability_polynomial(nx.cycle_graph(27), method="subsets", memory_limit="100MB")


def test_without_room_for_convolution_it_goes_pair_by_pair():
    graph, shares = nx.circulant_graph(14, [1, 2, 5]), []
    with listening(lambda stage, done, total: shares.append(done / total)):
        found = polyrel.reliability_polynomial(graph, method="subsets", memory_limit="2MB")
    assert found == polyrel.reliability_polynomial(graph, method="frontier")
    assert shares[0] < shares[-1] == 1
    assert shares == sorted(shares)


def test_the_commands():
    assert (
        sum(map(int, answer("poly", "complete:8", "--method", "subsets")["counts"])) == A001187[7]
    )
    result = run("verify", "complete:6", "--method", "frontier", "--method", "subsets")
    assert result.exit_code == 0
    assert "the same polynomial and value" in result.stdout
