"""Long jobs are foreseen, and hopeless ones refused early with a way out."""

import logging
import re

import networkx as nx
import pytest

import polyrel
from polyrel._ordering.forecast import Forecast
from polyrel._ordering.plan import make_plan
from polyrel._problem.problem import Problem
from polyrel._runtime import long_waits
from polyrel._runtime.progress import listening
from tests.support import grid, run


def told(reports):
    """When and what, for reports of a time, a stage, the work done and the work in all."""
    now, messages = 0, []
    listener = long_waits.Pace(lambda message: messages.append((now, message)), lambda: now)
    for now, *report in reports:  # noqa: B007
        listener(*report)
    return messages


def steady(stage, start, seconds):
    return [(start + tick / 10, stage, tick, 10 * seconds) for tick in range(10 * seconds + 1)]


def test_a_long_job_is_told_of_early_and_once():
    ((when, message),) = told(steady("Counting", 0, 600))
    assert when < 5
    assert message == "Counting looks set to take about 10 minutes more."


def test_a_short_job_is_not_told_of_even_if_it_pauses_to_compile():
    assert not told(steady("Counting", 0, 55))
    assert not told([(0, "Counting", 0, 300), *steady("Counting", 9, 30)[1:]])


def test_a_much_longer_stage_is_told_of_too():
    first, second = told(steady("Building", 0, 120) + steady("Counting", 120, 7200))
    assert first[1] == "Building looks set to take about 2 minutes more."
    assert second[0] < 180
    assert second[1] == "Counting looks set to take about 2 hours more."


def test_work_with_no_known_end_is_told_of_once():
    ((_, message),) = told((second, "Factoring", 0, float("inf")) for second in range(500))
    assert message.startswith("Still at work after 20 seconds (Factoring)")


@pytest.fixture
def impatient(monkeypatch):
    for name in ("_LONG_SECONDS", "_SHORTEST_WINDOW", "_WORTH_TELLING_SECONDS"):
        monkeypatch.setattr(long_waits, name, 0)
    monkeypatch.setattr(long_waits, "_WINDOWS_PER_JOB", float("inf"))


def test_a_command_tells_of_a_wait_where_stderr_is_no_terminal(impatient):
    result = run("poly", "grid:5x5")
    assert "looks set to take about" in result.stderr
    assert "looks set" not in result.stdout


def test_a_function_logs_a_wait(impatient, caplog):
    with caplog.at_level(logging.WARNING, "polyrel"):
        polyrel.reliability_polynomial(nx.grid_2d_graph(6, 6))
    assert "looks set to take about" in caplog.text


@pytest.mark.slow
def test_progress_is_weighed_by_work():
    """A long tail is most of the levels, and little of the work."""
    graph, shares = nx.grid_2d_graph(11, 11), []
    nx.add_path(graph, [(10, 10), *range(250)])
    with listening(lambda stage, done, total: stage == "Building" and shares.append(done / total)):
        polyrel.build_diagram(graph)
    assert shares[220] > 0.85
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("graph", "terminals", "order"),
    [
        (*grid(8, 8), "auto"),
        (nx.grid_2d_graph(9, 9), None, "auto"),
        (nx.grid_2d_graph(7, 7), [(0, 0), (3, 3), (0, 6), (6, 1), (5, 5)], "bfs"),
        (nx.complete_graph(10), None, "auto"),
        (nx.wheel_graph(16), None, "given"),
        (nx.complete_bipartite_graph(4, 9), None, "given"),
        (nx.random_regular_graph(3, 60, seed=1), None, "auto"),
        (nx.random_regular_graph(3, 40, seed=2), [0, 1], "bfs"),
    ],
)
def test_the_forecast_never_asks_for_more_than_the_diagram_takes(graph, terminals, order):
    problem = Problem.from_graph(graph, terminals)
    (part,) = make_plan(problem, order).parts
    levels = polyrel.build_diagram(graph, terminals, order=order)._built.obdd.levels
    widths = [len(level) for level in levels]
    forecast = Forecast.of(
        problem, part, {e: at for at, e in enumerate(part.edges)}, value_bytes=0, row_bytes=1
    )
    guesses = [sum(widths[:at]) + forecast.after_level(widths[at]) for at in range(1, len(widths))]
    assert max(guesses) <= sum(widths)


@pytest.mark.parametrize(
    ("command", "way_out"),
    [
        (["poly"], "polyrel series"),
        (["eval", "-p", "0.99"], "polyrel eval --certified"),
        (["importance", "-p", "0.99"], "polyrel importance --certified"),
        (["supply", "-s", "0,0", "-p", "0.99"], "polyrel supply --certified"),
    ],
)
@pytest.mark.slow
def test_a_refusal_names_a_command_that_works(command, way_out):
    network = ["grid:20x20", "--memory-limit", "1GB"]
    refused = run(*command, *network, "--json")  # a person would be given proved digits instead
    assert refused.exit_code == 3
    assert way_out in re.findall("`(.*?)`", refused.stderr)
    assert "polyrel.certified" not in refused.stderr
    instead = ["--up-to", "3"] if "series" in way_out else ["-p", "0.9999", "--digits", "3"]
    assert run(*way_out.split()[1:], *network, *command[1:-2], *instead).exit_code == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "way_out"),
    [(polyrel.reliability, "certified_reliability"), (polyrel.birnbaum, "certified_importance")],
)
def test_a_refusal_names_a_function_that_works(function, way_out):
    graph = nx.grid_2d_graph(20, 20)
    with pytest.raises(polyrel.TooLargeError) as refusal:
        function(graph, p="0.9999", memory_limit="1GB")
    assert str(refusal.value).count(f"polyrel.{way_out} ") == 1
    assert getattr(polyrel, way_out)(graph, p="0.9999", digits=3, memory_limit="1GB")


def test_a_hopeless_supply_is_refused_after_few_levels():
    levels = []
    refused = pytest.raises(polyrel.TooLargeError, match=r"polyrel\.supply with digits")
    with listening(lambda stage, *_: levels.append(stage == "Building")), refused:
        polyrel.supply(nx.grid_2d_graph(20, 20), [(0, 0)], "0.99", memory_limit="8GB")
    assert 0 < sum(levels) < 120  # of over a thousand
