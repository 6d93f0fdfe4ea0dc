"""Equivalence and cross-validation, with faults planted for them to find."""

import dataclasses

import networkx as nx
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel._cli.main import main
from polyrel._expansions import expansion_methods
from polyrel._referees import directed, polygons, undirected
from polyrel._solving import built
from polyrel._sweeps import frontier
from tests.strategies import orders, questions
from tests.support import EXPANSIONS, edges_of, grid, working_states, works

BRIDGE = nx.Graph(["sa", "sb", "ab", "at", "bt"])


@given(questions(most_edges=8), st.data())
def test_equivalence_is_equality_of_functions(backend, question, data):
    graph, terminals, sources = question
    others = data.draw(st.lists(st.sampled_from(list(graph)), min_size=1, max_size=2))
    others += data.draw(st.sampled_from([[], terminals or list(graph)]))
    a = polyrel.build_diagram(graph, terminals, sources=sources, order=data.draw(orders(graph)))
    b = polyrel.build_diagram(
        graph, others, sources=sources, method="fixed_sink", order=data.draw(orders(graph))
    )
    verdict = polyrel.equivalent(a, b)
    same = list(working_states(*question)) == list(working_states(graph, others, sources))
    assert bool(verdict) == same == (verdict.counterexample is None)
    if not same:
        working = verdict.counterexample
        assert working <= set(edges_of(graph))
        assert works(*question, working) != works(graph, others, sources, working)


def test_edges_are_matched_by_name_not_by_position():
    turned = nx.MultiGraph(["tb", "ta", "ba", "bs", "as", "tx"])
    a, b = (polyrel.build_diagram(graph, ["s", "t"]) for graph in (BRIDGE, turned))
    assert polyrel.equivalent(a, b)
    arcs = polyrel.build_diagram(nx.DiGraph(["sa", "sb", "ab", "at", "bt"]), ["s", "t"])
    assert polyrel.equivalent(a, arcs).counterexample == {("s", "b"), ("a", "b"), ("a", "t")}
    with pytest.raises(polyrel.InputError, match="opposite arcs"):
        polyrel.equivalent(a, polyrel.build_diagram(BRIDGE.to_directed(), ["s", "t"]))
    with pytest.raises(polyrel.InputError, match="expected a diagram"):
        polyrel.equivalent(a, a.polynomial())


def test_opposite_orders_of_a_larger_network():
    a = polyrel.build_diagram(*grid(5, 5))
    assert polyrel.equivalent(a, polyrel.build_diagram(*grid(5, 5), order=a.order[::-1]))


def flipped_child(obdd):
    levels = [level.copy() for level in obdd.levels]
    levels[2][1] = levels[2][1][::-1]
    return dataclasses.replace(obdd, levels=tuple(levels))


def dropped_edge(obdd):
    levels = [level.copy() for level in obdd.levels]
    levels[2][:, 1] = levels[2][:, 0]
    return dataclasses.replace(obdd, levels=tuple(levels))


def swapped_edges(obdd):
    first, second, *rest = obdd.order
    return dataclasses.replace(obdd, order=(second, first, *rest))


FAULTS = [flipped_child, dropped_edge, swapped_edges]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_reference_is_caught_by_every_method(fault, backend, monkeypatch):
    sound = polyrel.build_diagram(BRIDGE, ["s", "t"], order="given")
    build = frontier.build
    monkeypatch.setattr(frontier, "build", lambda *arguments: fault(build(*arguments)))
    faulty = polyrel.build_diagram(BRIDGE, ["s", "t"], order="given")
    assert (faulty.polynomial() == sound.polynomial()) == (fault is swapped_edges)

    working = polyrel.equivalent(sound, faulty).counterexample
    state = {edge: int(edge in working) for edge in BRIDGE.edges}
    assert faulty.reliability(state) != works(BRIDGE, ["s", "t"], None, working)

    report = polyrel.cross_validate(BRIDGE, ["s", "t"], order="given")
    assert not report.ok
    assert report.contradicted_by == (*EXPANSIONS, "factoring", "enumeration", "subsets")


@pytest.mark.parametrize("fault", FAULTS)
def test_one_dissenter_is_enough(fault, monkeypatch):
    build = expansion_methods.build

    def faulty(problem, method, *rest):
        obdd, effort = build(problem, method, *rest)
        return fault(obdd) if method == "fixed_sink" else obdd, effort

    monkeypatch.setattr(expansion_methods, "build", faulty)
    report = polyrel.cross_validate(BRIDGE, ["s", "t"], order="given")
    assert (report.ok, report.contradicted_by) == (False, ("fixed_sink",))


def without_the_factor(polygon, neighbours):
    return polygons.equivalent_chain(polygon, neighbours)[0], 1


@pytest.mark.parametrize(
    ("module", "name", "wrong"),
    [
        (undirected, "in_series", lambda first, second: first + second),
        (undirected, "in_parallel", lambda first, second: (first * second, 1)),
        (undirected, "equivalent_chain", without_the_factor),
        (directed, "in_series", lambda first, second: first + second),
    ],
)
def test_a_wrong_reduction_is_caught(module, name, wrong, monkeypatch):
    graph = nx.ladder_graph(4).to_directed() if module is directed else nx.ladder_graph(4)
    monkeypatch.setattr(module, name, wrong)
    assert polyrel.cross_validate(graph, [0, 7]).contradicted_by == ("factoring",)


def test_a_wrong_count_is_caught(monkeypatch):
    monkeypatch.setattr(built, "working_set_counts", lambda *_, **__: [0, 0, 2, 8, 5, 2])
    report = polyrel.cross_validate(BRIDGE, ["s", "t"])
    assert report.contradicted_by == ("factoring", "enumeration", "subsets")
    result = CliRunner().invoke(main, ["verify", "cycle:5"])
    assert result.exit_code == 1
    assert "NOT OK: contradicted by factoring" in result.stdout


def test_a_method_that_runs_out_confirms_nothing():
    methods = ["frontier", "k_direct", "factoring", "enumeration"]
    report = polyrel.cross_validate(grid(4, 20)[0], methods=methods, time_limit=0.5)
    assert [result.verdict for result in report.results[1:]] == ["not run"] * 3
    assert (report.ok, bool(report), report.confirmed_by) == (False, False, ())
    assert not polyrel.cross_validate(BRIDGE, methods=["frontier", "auto"]).ok


def test_the_first_to_finish_is_the_reference():
    methods = ["enumeration", "factoring", "frontier"]
    report = polyrel.cross_validate(nx.cycle_graph(30), methods=methods)
    assert [result.verdict for result in report.results] == ["not run", "reference", "agrees"]
    assert report.polynomial.counts[-2:] == (30, 1)


@pytest.mark.parametrize(
    "arguments",
    [{"methods": "factoring"}, {"methods": ["x"]}, {"time_limit": 0}, {"time_limit": "1"}],
)
def test_bad_arguments(arguments):
    with pytest.raises(polyrel.InputError):
        polyrel.cross_validate(BRIDGE, **arguments)
