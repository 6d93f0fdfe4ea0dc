"""What a batch is handed, and the pools and clusters that it is handed to."""

import importlib
import multiprocessing
import os
import sys
from concurrent.futures import process
from contextlib import suppress
from types import SimpleNamespace

import networkx as nx
import pytest
from distributed import Client, LocalCluster

import polyrel
from tests.support import run_python

TRIANGLE = ["0", "0", "3", "1"]


def counts(graph):
    return list(map(str, polyrel.reliability_polynomial(graph).counts))


def batch_counts(graphs, **options):
    return [result["counts"] for result in polyrel.batch(graphs, **options)]


def test_each_graph_is_taken_as_it_was_when_it_was_yielded():
    def without_each_edge(graph):
        for edge in list(graph.edges):
            graph.remove_edge(*edge)
            yield graph
            graph.add_edge(*edge)

    expected = list(map(counts, without_each_edge(nx.house_x_graph())))
    assert batch_counts(without_each_edge(nx.house_x_graph()), jobs=1) == expected


class Stranger:
    """A node that can be pickled, and that no other process can unpickle."""

    def __reduce__(self):
        return importlib.import_module, ("a_module_of_a_notebook",)


@pytest.mark.slow
def test_a_pool_takes_views_and_graphs_that_cannot_be_sent():
    whole = nx.MultiGraph(nx.complete_graph(5))
    graphs = [
        whole.subgraph([0, 1, 2]),
        nx.subgraph_view(whole, filter_node=lambda node: node > 1),
        nx.Graph(nx.cycle_graph(3), cost=lambda: 1),
        nx.cycle_graph([0, 1, Stranger()]),
    ]
    assert batch_counts(graphs, jobs=2) == [TRIANGLE] * 4


@pytest.mark.slow
def test_a_pool_on_windows_has_no_more_processes_than_windows_allows(monkeypatch):
    windows = SimpleNamespace(platform="win32")
    monkeypatch.setattr(process, "sys", windows)
    with suppress(ImportError):
        monkeypatch.setattr("polyrel._workers.pool.sys", windows)
    assert batch_counts([nx.cycle_graph(3)], jobs=64) == [TRIANGLE]


def local_cluster(workers, processes):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    return LocalCluster(n_workers=workers, processes=processes, protocol="tcp", **options)


@pytest.mark.slow
def test_a_cluster_without_workers_is_waited_for_aloud():
    with local_cluster(0, processes=False) as cluster, Client(cluster) as client:
        cluster.adapt(minimum=0, maximum=1, interval="1s")
        with pytest.warns(RuntimeWarning, match="the cluster has no workers"):
            assert batch_counts([nx.cycle_graph(3)], client=client) == [TRIANGLE]


@pytest.mark.slow
def test_workers_with_another_polyrel_or_none_are_refused():
    def pretend(version):
        importlib.import_module("polyrel").__version__ = version

    def uninstall():
        sys.modules["polyrel"] = None

    with local_cluster(1, processes=True) as cluster, Client(cluster) as client:
        started = polyrel.batch([nx.cycle_graph(3)] * 30, client=client)
        assert next(started)["counts"] == TRIANGLE
        client.run(pretend, "0.0.1")
        with pytest.raises(polyrel.InputError, match=r"a worker .* has polyrel 0\.0\.1"):
            list(started)
        client.run(uninstall)
        with pytest.raises(polyrel.InputError, match=r"tcp://.* lacks polyrel"):
            polyrel.sharded_polynomial(nx.cycle_graph(3), client=client)


def test_cudd_starts_on_a_machine_with_little_memory(monkeypatch):
    pytest.importorskip("dd.cudd")
    pages, sysconf = (1 << 29) // os.sysconf("SC_PAGE_SIZE"), os.sysconf
    monkeypatch.setattr(os, "sysconf", lambda n: pages if n == "SC_PHYS_PAGES" else sysconf(n))
    assert polyrel.build_diagram(nx.cycle_graph(4), [0, 2]).count_minimal_paths() == 2


@pytest.mark.slow
def test_every_answer_comes_with_numba_switched_off():
    code = """
import io, networkx as nx, polyrel
from polyrel._runtime import jit
from tests.support import digest
grid = nx.grid_2d_graph(8, 8)
print(digest(polyrel.reliability_polynomial(grid).counts))
print(polyrel.reliability(grid, p=0.5) in polyrel.certified_reliability(grid, p=0.5).reliability)
print(*polyrel.sharded_polynomial(nx.complete_graph(4), jobs=1).counts)
print(*next(polyrel.batch([io.BytesIO(b"Bw\\n")]))["counts"])
"""
    found = run_python(code, NUMBA_DISABLE_JIT="1").splitlines()
    assert found == ["8432740d073fe9fb", "True", "0 0 0 16 15 6 1", "0 0 3 1"]


@pytest.mark.slow
def test_a_pool_without_main_suits_a_script_with_no_guard_and_can_be_left_while_waiting(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("""
import os, time
from polyrel._workers.workers import workers
print("begun", flush=True)
with workers(None, 2, with_main=False) as pool:
    print(pool.start(os.getpid)() != os.getpid())
try:
    with workers(None, 2, lambda: 1 / 0, with_main=False) as pool:
        pool.start(time.sleep, 1000)()
except ZeroDivisionError:
    print("left")
""")
    found = run_python(f"import runpy; runpy.run_path({str(script)!r}, run_name='__main__')")
    assert found.splitlines() == ["begun", "True", "left"]


def test_a_daemon_process_does_the_work_of_its_jobs_itself(monkeypatch):
    monkeypatch.setattr(
        multiprocessing, "current_process", lambda: SimpleNamespace(daemon=True, name="worker")
    )
    with pytest.warns(RuntimeWarning, match="daemon process may start no others"):
        assert batch_counts([nx.cycle_graph(4)], jobs=2) == [counts(nx.cycle_graph(4))]
