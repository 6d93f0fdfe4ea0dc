"""Grading samplers by their estimates and errors, and saying what a pass is worth."""

import json
import random
import runpy
import sys
from functools import cache

import networkx as nx
import numpy as np
import pytest

import polyrel
from polyrel import Supports, check_engine
from polyrel._checking.engines import examine
from polyrel._checking.judge import Judge
from polyrel._checking.suite import suite
from tests.support import EXAMPLES, run

SAMPLERS = runpy.run_path(str(EXAMPLES / "grade_samplers.py"))
SMALL = Supports(distinct_p=False, most_edges=15)
FAR = {"networks": [(nx.dodecahedral_graph(), [0, 15])], "p": 0.999999}


@cache
def cases(supports):
    return suite(supports, 0, rare=True)


def graded(estimate, supports=SMALL):
    """An engine that knows the truth, without the wait for it."""

    def ask(case):
        return estimate(case, float(1 - case.reliability))

    return examine(ask, cases(supports), supports, Judge("estimate"), own=True)


def normal(rng, relative=0.03, bias=lambda truth: 1, stated=1):
    def estimate(case, truth):
        error = relative * min(truth, 1 - truth)
        return bias(truth) * (truth + error * rng.gauss(0, 1)), stated * bias(truth) * error

    return estimate


def sampler(name, seed, trials=4000):
    engine = SAMPLERS[f"{name}_sampler"](np.random.default_rng(seed), trials)
    return lambda case, truth: case.ask(engine)


def is_accused(report):
    return bool(report.findings or report.joint_faults)


def test_a_pass_that_could_not_tell_says_so():
    report = check_engine(lambda G, terminals, p: 1.0, **FAR)
    assert report.ok
    assert len(report.blind) == 1
    assert "1 case this test could not have told" in str(report)
    assert not check_engine(lambda G, terminals, p: 0.0, **FAR, **report.advice).ok
    assert check_engine(lambda G, terminals, p: 1.0, samples=1000, **FAR).advice == {
        "answers": "estimate"
    }
    sharp = check_engine(lambda G, terminals, p: 2e-18, answers="unreliability", digits=1, **FAR)
    assert sharp.ok
    assert not sharp.blind


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ((2.2e-18, 2.5e-19), "right"),
        ((1.6e-15, 1e-16), "wrong"),
        ((5e-19, 1e-20), "wrong"),
        ((1, 0), "wrong"),
        ((0, 0), "uninformative"),
        ((1e-23, 8e-24), "uninformative"),
        (2e-18, "not a number"),
        ((2e-18, -1), "not a number"),
    ],
)
def test_one_estimate_of_a_rare_event(answer, verdict):
    report = check_engine(lambda G, terminals, p: answer, answers="estimate", **FAR)
    assert (report.outcomes[0].verdict, report.ok) == (verdict, verdict == "right")


def test_the_suite_reaches_one_in_a_quintillion():
    assert 9e-19 < min(filter(None, (1 - case.reliability for case in cases(SMALL)))) < 1e-17


def test_plain_sampling_is_not_accused_and_the_permutation_sampler_is_ok():
    plain, rare = (graded(sampler(name, 0)) for name in ("plain", "permutation"))
    assert not is_accused(plain)
    assert plain.silent_ranges == ("below 1e-3",)
    assert str(plain).startswith("UNDECIDED")
    assert rare.ok
    assert {each.bounded for each in plain.merit.values()} == {False}
    assert {each.bounded for each in rare.merit.values()} - {None} == {True}
    assert len(polyrel.plot_merit(rare).figure.axes) == 2


@pytest.mark.parametrize("relative", [0.01, 0.1])
def test_a_bias_only_among_rare_events_is_caught(relative):
    report = graded(normal(random.Random(0), relative, bias=lambda t: 0.5 if t < 1e-9 else 1))
    assert not report.ok
    assert "too low" in report.joint_faults[0]
    assert not any("above 1e-3" in fault for fault in report.joint_faults)


def test_faults_that_are_planted_in_the_permutation_sampler_are_caught():
    sound = sampler("permutation", 1)

    def biased(case, truth):
        return [each / (2 if truth < 1e-9 else 1) for each in sound(case, truth)]

    assert any("too low" in fault for fault in graded(biased).joint_faults)
    boastful = graded(lambda case, truth: np.divide(sound(case, truth), [1, 3]))
    assert any("times as far" in fault for fault in boastful.joint_faults)


def test_a_bias_too_small_for_any_one_case_is_caught_in_all():
    report = graded(normal(random.Random(0), bias=lambda t: 1.03 if t < 0.5 else 1))
    assert not report.findings
    assert "too high" in report.joint_faults[0]


def false_alarms(seeds):
    """For each sound sampler, the runs in which it is accused, on the whole suite."""
    equal_p, any_p = Supports(distinct_p=False), Supports()
    runs = {
        "plain": lambda seed: graded(sampler("plain", seed, 1000), any_p),
        "permutation": lambda seed: graded(sampler("permutation", seed, 1000), equal_p),
        "normal": lambda seed: graded(normal(random.Random(seed), 0.01 * (1 + seed % 30)), any_p),
    }
    return {name: sum(is_accused(own(seed)) for seed in seeds) for name, own in runs.items()}


@pytest.mark.slow
def test_false_alarms_are_at_most_one_in_a_hundred():
    assert max(false_alarms(range(100)).values()) <= 1


def test_a_wide_network_is_held_to_bounds():
    asked = {"networks": [nx.grid_2d_graph(16, 16)], "p": 0.999999, "answers": "estimate"}
    all_nodes = Supports(terminals="all")
    assert check_engine(lambda G, terminals, p: (4.1e-12, 1e-13), all_nodes, **asked).ok


def test_estimates_from_a_file_and_from_a_program(tmp_path):
    flags = ["--answers", "estimate", "--equal-p", "--most-edges", 5]
    assert run("check", "--write-suite", tmp_path / "suite", *flags).exit_code == 0
    written = json.loads((tmp_path / "suite").read_text())["cases"]
    truths = {case["id"]: case["unreliability_double"] for case in written}
    rows = (f"{key},{truth!r},{min(truth, 1 - truth) / 100!r}" for key, truth in truths.items())
    (tmp_path / "results").write_text("\n".join(rows))
    files = ["--suite", tmp_path / "suite", "--results", tmp_path / "results"]
    result = run("check", *files, *flags[:2], "--json", "--plot", tmp_path / "merit.svg")
    assert (result.exit_code, len(json.loads(result.stdout)["merit"])) == (0, 1)

    program = [sys.executable, "-c", "print([0.0101, 0.0002])"]
    assert (
        run(
            "check", "--network", "path:2", "-p", 0.99, "--terminals", "two", *flags[:2], *program
        ).exit_code
        == 0
    )
    blind = run("check", "--network", "complete:9", "-p", 0.999, sys.executable, "-c", "print(1)")
    assert "--answers unreliability and --digits 6 would" in blind.stdout
