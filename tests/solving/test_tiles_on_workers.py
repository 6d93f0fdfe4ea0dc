"""Tiles in other processes give just what they give in this one."""

import pickle

import networkx as nx
import psutil
import pytest
from distributed import Client

import polyrel
from polyrel._minors import tiling
from polyrel._runtime import progress
from polyrel._solving import by_tiles, routes
from tests.parallel.test_workers import local_cluster
from tests.support import answer, run

GRID = nx.grid_2d_graph(12, 12)
SOURCES = [(row, column) for row, column in GRID if (row + 3 * column) % 7 == 0]


@pytest.fixture(autouse=True)
def _in_small_tiles(monkeypatch):
    monkeypatch.setitem(routes.ROUTES, "auto", (by_tiles.by_tiles,))
    monkeypatch.setattr(tiling, "_TILE_NODES", 8)
    monkeypatch.setattr(tiling, "_FEWEST_TILE_NODES", 4)


def figures(**workers):
    found = polyrel.supply(GRID, SOURCES, "0.99", digits=2, **workers)
    found = found.importance() and pickle.loads(pickle.dumps(found))
    return found.unreliability, found.expected_unserved, found.importance()


def midway(action):
    """A listener that acts once, when some of the tiles are done."""
    waiting = [action]

    def listen(stage, done, total):
        if stage == "Solving tiles" and done == 3 and waiting:
            waiting.pop()()

    return listen, waiting


@pytest.mark.slow
def test_a_pool_that_loses_a_process():
    before = set(psutil.Process().children())

    def end_a_worker():
        started = set(psutil.Process().children()) - before
        next(each for each in started if "spawn_main" in " ".join(each.cmdline())).kill()

    listen, waiting = midway(end_a_worker)
    with progress.listening(listen):
        assert figures(jobs=2) == figures(jobs=1)
    assert not waiting


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker():
    with local_cluster(2, processes=True) as cluster, Client(cluster) as client:
        listen, waiting = midway(psutil.Process(cluster.workers[0].pid).kill)
        with progress.listening(listen):
            assert figures(client=client) == figures(jobs=1)
        assert not waiting
        asked = ["supply", "grid:5x5", "-s", "0,0", "-p", "0.99", "--digits", "2"]
        assert answer(*asked, "--scheduler", cluster.scheduler_address) == answer(*asked)


def test_progress_is_by_tiles():
    reports = []
    with progress.listening(lambda *report: reports.append(report)):
        polyrel.supply(nx.path_graph(25), [0, 12, 24], "0.99", digits=1)
    steps = dict.fromkeys(tuple(counts) for stage, *counts in reports if stage == "Solving tiles")
    assert list(steps) == [(0, 2), (1, 2)]


def test_workers_are_checked_before_any_work():
    graph = nx.path_graph(2)
    for asked, message in [
        ({"jobs": 2}, "need digits"),
        ({"jobs": 0, "digits": 3}, "jobs"),
        ({"client": 5, "digits": 3}, "expected a Dask client"),
        ({"client": "tcp://127.0.0.1:1", "jobs": 2, "digits": 3}, "its own workers"),
    ]:
        with pytest.raises(polyrel.InputError, match=message):
            polyrel.supply(graph, [0], "0.9", **asked)
    refused = run("supply", "cycle:3", "-s", "0", "-p", "0.9", "--jobs", "2")
    assert "need --certified" in refused.stderr
