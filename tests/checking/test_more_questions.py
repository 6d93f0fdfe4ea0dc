"""Engines for supply and importance, with groups and criteria; and faults in large networks."""

import json
import sys

import networkx as nx
import pytest
from gmpy2 import mpq
from hypothesis import given, settings

import polyrel
from polyrel import InputError, Supports, check_engine, testing
from tests.support import ROOT, run


def exactly(p, node_p=None, groups=None, **others):
    """The arguments of polyrel's own functions, at the very doubles that an engine is given."""
    return others | {
        "p": {edge: mpq(value) for edge, value in p.items()},
        "node_p": {node: mpq(value) for node, value in (node_p or {}).items()},
        "groups": {name: (own, mpq(value)) for name, (own, value) in (groups or {}).items()},
    }


def reliability(G, terminals, p, **keywords):
    return float(polyrel.reliability(G, terminals, **exactly(p, **keywords)))


def supply(G, sources, p, **keywords):
    found = polyrel.supply(G, sources, **exactly(p, **keywords)).reliability
    return {node: float(value) for node, value in found.items()}


def birnbaum(G, terminals, p, **keywords):
    found = polyrel.birnbaum(G, terminals, **exactly(p, **keywords))
    return {edge[::-1]: float(found[edge]) for edge in p}


ENGINES = {"reliability": reliability, "supply": supply, "birnbaum": birnbaum}
EVERYTHING = {"groups": True, "fed_by": True, "max_hops": True, "at_least": True, "survivors": True}


@pytest.mark.parametrize(
    ("question", "takes"),
    [
        ("reliability", EVERYTHING),
        ("supply", {"groups": True, "failing_nodes": True, "directed": True}),
        ("birnbaum", {"groups": True, "survivors": True}),
    ],
)
def test_sound_engines_pass(question, takes):
    testing.assert_engine(ENGINES[question], Supports(most_edges=5, **takes), question=question)


@pytest.mark.parametrize(
    ("question", "takes", "fault", "edges"),
    [
        ("supply", {}, lambda G, sources, p: supply(G, sources[:1], p), 1),
        ("supply", {"groups": True}, lambda G, s, p, groups: supply(G, s, p), 1),
        (
            "reliability",
            {"groups": True},
            lambda G, t, p, groups: reliability(G, t, p, groups=dict(list(groups.items())[1:])),
            1,
        ),
        (
            "reliability",
            {"max_hops": True},
            lambda G, t, p, max_hops: reliability(G, t, p, max_hops=max_hops + 1),
            2,
        ),
        (
            "reliability",
            {"fed_by": True},
            lambda G, t, p, sources, fed_by: reliability(G, t, p, sources=sources),
            1,
        ),
        ("reliability", {"at_least": True}, lambda G, t, p, at_least: reliability(G, t, p), 1),
        (
            "reliability",
            {"survivors": True},
            lambda G, t, p, node_p, survivors: reliability(G, t, p, node_p=node_p),
            1,
        ),
        (
            "birnbaum",
            {},
            lambda G, t, p: {e: b * p[e[::-1]] for e, b in birnbaum(G, t, p).items()},
            1,
        ),
    ],
)
def test_planted_faults_are_caught_shrunk_and_printed(question, takes, fault, edges):
    report = check_engine(fault, Supports(most_edges=4, **takes), question=question)
    assert (report.smallest.verdict, len(report.counterexample.links)) == ("wrong", edges)
    exec(repr(report.counterexample), names := {"nx": nx, "engine": fault})
    assert names["found"] != names["exact"]


def test_answers_of_the_wrong_shape_are_findings():
    def verdict(answer, question):
        asked = {"networks": [nx.path_graph(3)], "p": 0.5, "question": question}
        return check_engine(lambda G, nodes, p: answer, **asked).outcomes[0].verdict

    assert verdict({0: 1, 1: 0.5, 2: 0.25}, "supply") == "right"
    assert verdict({0: 1, 1: 0.5}, "supply") == "missing"
    assert verdict(0.5, "supply") == verdict([0.5, 0.5], "birnbaum") == "not a number"
    with pytest.raises(InputError, match="no max_hops"):
        check_engine(supply, Supports(max_hops=True), question="supply")
    with pytest.raises(InputError, match="cannot go with answers='counts'"):
        check_engine(supply, question="supply", answers="counts")


@settings(max_examples=30)
@given(
    testing.cases(Supports(**EVERYTHING), most_nodes=4),
    testing.cases(Supports(groups=True), question="supply"),
)
def test_drawn_cases_have_their_answers(case, of_supply):
    assert case.ask(reliability) == float(case.reliability)
    assert of_supply.ask(supply) == {node: float(value) for node, value in of_supply.supply.items()}


@pytest.mark.parametrize("question", ["supply", "birnbaum"])
def test_suites_are_exchanged(tmp_path, question):
    flags = ["--question", question, "--groups", "--most-edges", 3]
    assert run("check", "--write-suite", tmp_path / "suite", *flags).exit_code == 0
    written = json.loads((tmp_path / "suite").read_text())
    assert written["format_version"] == 3
    for factor, status in ((1, 0), (0.99, 1)):
        rows = (
            [case["id"], *(factor * x for x in case[f"{question}_double"])]
            for case in written["cases"]
        )
        (tmp_path / "results").write_text("\n".join(",".join(map(repr, row)) for row in rows))
        assert (
            run("check", "--suite", tmp_path / "suite", "--results", tmp_path / "results").exit_code
            == status
        )


def test_a_stored_suite_with_groups_and_hops_is_still_graded(tmp_path):
    stored = ROOT / "tests/stored/suite-3.json"
    answers = {case["id"]: case["reliability"] for case in json.loads(stored.read_text())["cases"]}
    (tmp_path / "results").write_text(json.dumps(answers))
    assert run("check", "--suite", stored, "--results", tmp_path / "results").exit_code == 0


def test_a_program_is_asked_for_supply():
    code = "import json; c = json.loads(input()); print({'supply': [1, *c['p']]}[c['question']])"
    asked = ["--network", "path:2", "--question", "supply"]
    assert run("check", *asked, sys.executable, "-c", code).exit_code == 0


@pytest.mark.slow
@pytest.mark.parametrize("question", ["supply", "birnbaum"])
def test_a_wide_network_is_held_to_bounds(question):
    def engine(G, nodes, p):
        if question == "supply":
            return polyrel.supply(G, nodes, p, digits=6).reliability
        return polyrel.certified_importance(G, nodes, p=p)

    asked = {"networks": [nx.grid_2d_graph(14, 14)], "p": 0.9999, "question": question}
    asked |= {"supports": Supports(terminals="all"), "tolerance": 1e-8}
    assert check_engine(lambda *given: {k: float(x) for k, x in engine(*given).items()}, **asked).ok


@pytest.mark.slow
def test_a_fault_past_400_edges_is_shrunk_to_near_that_size():
    def engine(G, terminals, p):
        found = float(polyrel.certified_reliability(G, terminals, p, digits=9).unreliability)
        return found * (1.01 if len(p) > 400 else 1)

    asked = {"networks": [nx.grid_2d_graph(20, 20)], "p": 0.999, "answers": "unreliability"}
    report = check_engine(engine, Supports(terminals="all"), digits=6, tolerance=1e-6, **asked)
    assert 400 < len(report.counterexample.links) <= 410
    assert f"{len(report.counterexample.links)} edges" in str(report)
