"""Batches and shards: in this process, in a pool, and on a real cluster on loopback."""

import gzip
import io
import itertools
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import psutil
import pytest
from distributed import Client, LocalCluster
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from polyrel._parallel import shards
from polyrel._parallel.graph6_kernel import spanning_counts
from tests.strategies import questions
from tests.support import EXAMPLES, answer, digest, run

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX's signals")


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode()


def counts(graph, terminals=None):
    return list(map(str, polyrel.reliability_polynomial(graph, terminals).counts))


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


class Fatal:
    """A node that ends the process which unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.slow
@given(st.integers(1, 11), st.floats(0, 0.7), st.integers(0, 999))
def test_the_kernel_for_tiny_graphs(nodes, density, seed):
    graph = nx.gnp_random_graph(nodes, density, seed=seed)
    assert list(map(str, spanning_counts(graph6(graph).strip()))) == counts(graph)


def test_the_kernel_at_its_largest():
    assert (
        sum(spanning_counts(graph6(nx.complete_graph(11)).strip())) == 35641657548953344
    )  # A001187


def test_the_most_reliable_graph_of_six_nodes_and_nine_edges_is_k33():
    graphs = [g for g in nx.graph_atlas_g() if (len(g), g.number_of_edges()) == (6, 9)]
    results = polyrel.batch([io.StringIO("".join(map(graph6, graphs)))], p="1/2")
    best = max(results, key=lambda result: sum(map(int, result["counts"])))
    assert nx.is_isomorphic(graphs[best["index"]], nx.complete_bipartite_graph(3, 3))


def test_each_bad_network_has_its_own_line(tmp_path):
    (tmp_path / "a.g6.gz").write_bytes(gzip.compress(b">>graph6<<Bw\nB\xff!\n\nBww\n:Fa@x^\n"))
    (tmp_path / "b.gml").write_text("graph [")
    others = [tmp_path / "absent", EXAMPLES / "campus.csv", "grid:30x30", "path:3"]
    result = run("batch", tmp_path, *others, "--jobs", 1, "--memory-limit", "100MB")
    lines = list(map(json.loads, result.stdout.splitlines()))
    assert [line["index"] for line in lines] == list(range(9))
    verdicts = [line.get("too_large") for line in lines]
    assert verdicts == [None, False, False, None, False, False, None, True, None]
    assert (result.exit_code, result.stderr) == (2, "9 networks: 4 bad, 1 too large\n")


def test_a_batch_reads_only_a_little_ahead():
    supply = itertools.count()
    results = polyrel.batch((nx.path_graph(2) for _ in supply), [0, 1], jobs=1)
    assert len(list(itertools.islice(results, 50))) == 50
    assert next(supply) < 60


@pytest.mark.slow
def test_a_network_that_kills_its_worker_costs_no_other():
    graphs = [nx.cycle_graph(3), nx.path_graph([0, Fatal()]), nx.cycle_graph(4), nx.cycle_graph(5)]
    results = list(polyrel.batch(graphs, jobs=2))
    assert "worker died" in results.pop(1)["error"]
    assert [result["counts"] for result in results] == [
        counts(nx.cycle_graph(n)) for n in (3, 4, 5)
    ]


@pytest.mark.slow
@posix
def test_a_killed_batch_resumes_with_nothing_lost_or_repeated(tmp_path):
    lines = [graph6(nx.gnp_random_graph(8, 0.6, seed=seed)) for seed in range(100)]
    (tmp_path / "in.g6").write_text("".join(lines) * 300)
    arguments = ["batch", tmp_path / "in.g6", "-o", (output := tmp_path / "out.jsonl")]
    process = subprocess.Popen([sys.executable, "-m", "polyrel", *arguments, "--jobs", "2"])
    wait_for(lambda: output.exists() and output.stat().st_size)
    process.send_signal(signal.SIGSTOP)
    children = psutil.Process(process.pid).children()
    assert "another batch" in run(*arguments, "--resume").stderr
    process.kill()
    process.wait()
    wait_for(lambda: not any(c.is_running() and c.status() != "zombie" for c in children))
    assert output.read_text().count("\n") < 30_000
    with output.open("a") as file:
        file.write('{"format_version": 1, "ind')

    assert "give --resume" in run(*arguments).stderr
    assert "not a result of these" in run(*arguments, "--resume", "-p", "0.5").stderr
    assert run(*arguments, "--resume", "--jobs", 1).exit_code == 0
    assert output.read_text() == run(*arguments[:2], "--jobs", 1).stdout


def test_resuming_spares_a_file_that_is_something_else(tmp_path):
    (tmp_path / "notes").write_text("my notes")
    assert run("batch", "path:3", "-o", tmp_path / "notes", "--resume").exit_code == 2
    assert (tmp_path / "notes").read_text() == "my notes"


@given(questions(), st.integers(1, 9))
def test_shards_give_the_polynomial(question, count):
    graph, terminals, sources = question
    found = polyrel.sharded_polynomial(graph, terminals, sources=sources, jobs=1, shards=count)
    assert found.counts == polyrel.reliability_polynomial(graph, terminals, sources=sources).counts


def test_shards_in_a_pool():
    assert digest(answer("poly", "grid:8x8", "--jobs", 2)["counts"]) == "8432740d073fe9fb"


@pytest.mark.parametrize("faulty", range(5))
def test_the_redundant_shard_catches_any_faulty_one(faulty, monkeypatch):
    solve, calls = shards.solve_shard, itertools.count()

    def with_a_flipped_bit(*arguments):
        *values, last = solve(*arguments)
        return [*values, last ^ (next(calls) == faulty)]

    monkeypatch.setattr(shards, "solve_shard", with_a_flipped_bit)
    result = run("poly", "grid:6x6", "--jobs", 1, "--shards", 4)
    assert (result.exit_code, result.stdout, next(calls)) == (1, "", 5)
    assert "redundant shard" in result.stderr


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as connection:
        yield connection


def kill_a_busy_worker(client):
    def busy():
        return [address for address, tasks in client.processing().items() if tasks]

    pids = client.run(os.getpid)
    wait_for(busy)
    os.kill(victim := pids[busy()[0]], signal.SIGKILL)
    return victim


@pytest.mark.slow
@posix
def test_a_batch_outlives_a_worker_of_the_cluster(client):
    graphs = [nx.random_regular_graph(3, 40, seed=seed) for seed in range(40)]
    results = polyrel.batch(graphs, client=client)
    first = next(results)
    victim = kill_a_busy_worker(client)
    assert [result["counts"] for result in (first, *results)] == list(map(counts, graphs))
    assert victim not in client.run(os.getpid).values()


@pytest.mark.slow
@posix
def test_shards_outlive_a_worker_of_the_cluster(client):
    client.wait_for_workers(2)
    with ThreadPoolExecutor(1) as thread:
        grid = nx.grid_2d_graph(10, 10)
        running = thread.submit(polyrel.sharded_polynomial, grid, client=client, shards=16)
        kill_a_busy_worker(client)
        assert not running.done()
        assert digest(running.result().counts) == "c9a08a7afc3e7450"


def test_the_commands_take_a_schedulers_address(client):
    address = ["--scheduler", client.scheduler.address]
    assert answer("poly", "petersen", *address)["counts"] == counts(nx.petersen_graph())
    assert json.loads(run("batch", EXAMPLES / "abilene.gml", *address).stdout)["edges"] == 14
