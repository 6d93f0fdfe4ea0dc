"""Choices that are too wide, too many or too slow, and arguments that can be read only once."""

import math
import pickle
from itertools import count
from types import SimpleNamespace

import networkx as nx
import pytest
from gmpy2 import mpq

import polyrel
from polyrel._design import design, losses, planner, run
from polyrel._solving import clock
from tests.support import run as run_command


def twins(length, **options):
    path = nx.path_graph(length + 1)
    free = [(u, v, {"cost": 0}) for u, v in path.edges]
    return polyrel.best_links(path, free, p="0.9", budget=0, **options)


@pytest.mark.slow
@pytest.mark.parametrize("digits", [None, 4])
def test_a_later_choice_may_be_far_wider_than_the_first(digits):
    graph = nx.grid_2d_graph(20, 20)
    graph.add_edge("s", "t")
    links = [("s", (0, 0)), ("t", (19, 19))]
    found = polyrel.best_links(graph, links, ["s", "t"], "0.99", 2, digits=digits)
    assert (found.chosen, found.optimal) == ((0, 1), True)
    graph.add_edges_from(links)
    truth = polyrel.certified_reliability(graph, ["s", "t"], "0.99", 9).unreliability
    assert found.loss.low <= truth.low <= truth.high <= found.loss.high


def test_iterators_are_read_once():
    graph, links = nx.path_graph("abcd"), [("a", "c"), ("a", "d")]
    listed = polyrel.best_links(graph, links, ["d"], "0.9", 1, sources=["a"])
    found = polyrel.best_links(graph, iter(links), iter("d"), "0.9", 1, sources=iter("a"))
    assert (found.chosen, found.loss) == (listed.chosen, listed.loss) == ((1,), mpq(271, 10000))


def test_trimming_and_the_gains_keep_to_the_clock(monkeypatch):
    """On a clock that moves by a second for each loss that is worked out."""
    truth, now, work_out = twins(30).gains(), [0], losses.Losses._work_out

    def slowly(*arguments):
        now[0] += 1
        work_out(*arguments)

    monkeypatch.setattr(losses.Losses, "_work_out", slowly)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now[0]))
    found = twins(30, time_limit=5)
    assert len(found.chosen) == 30
    assert now[0] <= 7
    gains = found.gains()
    assert now[0] <= 14
    assert any(isinstance(each, polyrel.Enclosure) for each in gains.values())
    for gain, exact in zip(gains.values(), truth.values(), strict=True):
        assert gain == exact or exact in gain


def test_without_a_time_limit_the_greedy_steps_are_counted(monkeypatch):
    steps, tick = count(), run.Run._tick
    monkeypatch.setattr(run.Run, "_tick", lambda self: (next(steps), tick(self))[1])
    monkeypatch.setattr(planner.Planner, "diagram_model", lambda *_: None)
    for name in ("_GREEDY_WORK", "_WORK_BY_CUTS", "_MORE_WORK", "_WORK_FOR_DOUBTS"):
        monkeypatch.setattr(run, name, 10 * run._BRANCH_WORK)
    grid = nx.grid_2d_graph(5, 5)
    tree = nx.minimum_spanning_tree(grid)
    found = polyrel.best_links(tree, sorted(grid.edges - tree.edges), p="0.99", budget=16)
    assert next(steps) < 60
    assert found.least_loss <= 1 - polyrel.reliability(grid, p="0.99") <= found.loss


def test_very_many_candidates_are_warned_about(monkeypatch):
    monkeypatch.setattr(design, "_MANY_CANDIDATES", 2)
    with pytest.warns(polyrel.InputWarning, match="3 candidates, .* at most 2"):
        twins(3)


def test_a_pickle_makes_its_model_again():
    found = polyrel.best_links(nx.path_graph(5), [(0, 1), (0, 4), (2, 3)], p="0.9", budget=2)
    copy = pickle.loads(pickle.dumps(found))
    assert list(copy.gains().items()) == list(found.gains().items())
    assert math.isclose(sum(copy.shares().values()), 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--link-cost", "1e400", "--budget", "1e400", "--plot"], "cannot show a cost"),
        (["--goal", "supply", "-s", 0, "--demand", "1e400", "--budget", 1, "--map"], "a loss"),
    ],
)
def test_a_number_too_large_for_a_picture_is_refused(tmp_path, words, complaint):
    result = run_command("design", "path:3", "-p", "0.9", "--all-pairs", *words, tmp_path / "a.png")
    assert result.exit_code == 2
    assert complaint in result.stderr
