import os
import random
import subprocess
import sys
import tracemalloc
from functools import partial

import networkx as nx
import pytest

import polyrel
from polyrel._evaluation import counts, modular
from polyrel._evaluation.traversal import evaluate_factors
from polyrel._ordering import search
from polyrel._runtime import machine, threads
from polyrel._runtime.budget import parse_limit
from polyrel._runtime.progress import listening
from polyrel._sweeps import frontier
from polyrel._sweeps.states import InterpretedStates
from polyrel._sweeps.sweep import Factor
from tests.support import use_engine

JOBS = {
    "diagram": lambda graph, **limit: polyrel.build_diagram(graph, **limit).size,
    "polynomial": polyrel.reliability_polynomial,
    "value": lambda graph, **limit: polyrel.reliability(graph, p="0.123456789", **limit),
}


@pytest.mark.slow
@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("graph", [nx.grid_2d_graph(25, 25), nx.gnm_random_graph(40, 700, 0)])
def test_a_hopeless_network_is_refused_after_few_levels(job, graph):
    shares = [0]

    def note(stage, done, total):
        shares.append(done / total if stage in ("Building", "Sweeping") else 0)

    message = r"frontier is (25|3\d) nodes wide.* limit is 2 GB\. Try "
    with listening(note), pytest.raises(polyrel.TooLargeError, match=message):
        JOBS[job](graph, memory_limit="2GB")
    assert 0 < max(shares) < 0.15


def scattered_groups(graph, count):
    rng = random.Random(count)
    return {f"duct {n}": (rng.sample(list(graph.edges), 3), "0.99") for n in range(count)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job", "graph", "count"),
    [
        (partial(polyrel.reliability, p="0.9"), nx.grid_2d_graph(5, 12), 70),
        (partial(polyrel.supply, sources=[(0, 0)], p="0.9"), nx.grid_2d_graph(5, 12), 70),
        (partial(polyrel.supply, sources=[(0, 0)], p="0.9"), nx.grid_2d_graph(20, 20), 1),
    ],
)
def test_a_hopeless_job_with_groups_is_refused_before_any_wide_level(
    monkeypatch, job, graph, count
):
    widths, advance = [], InterpretedStates.advance
    monkeypatch.setattr(search._Search, "worth_annealing", False)
    monkeypatch.setattr(Factor, "_worth_compiling", lambda *_: False)

    def watched(states, decision):
        widths.append(len(states))
        assert len(states) < 50_000
        return advance(states, decision)

    monkeypatch.setattr(InterpretedStates, "advance", watched)
    with pytest.raises(polyrel.TooLargeError, match="limit is 2 GB"):
        job(graph, groups=scattered_groups(graph, count), memory_limit="2GB")
    assert widths


def test_many_groups_of_which_few_can_be_down_are_not_refused():
    ring = nx.cycle_graph(120)
    groups = scattered_groups(ring, 30)
    assert 0 < polyrel.reliability(ring, p="0.99", groups=groups, memory_limit="50MB") < 1


def test_a_poor_order_is_pointed_to_auto():
    graph = nx.wheel_graph(60)
    with pytest.raises(polyrel.TooLargeError, match="Try the order 'auto'"):
        polyrel.reliability_polynomial(graph, order="given", memory_limit="100MB")
    assert polyrel.reliability_polynomial(graph, memory_limit="100MB").degree == 118


@pytest.mark.parametrize("kind", ["interpreted", "compiled"])
def test_the_budget_follows_what_is_really_allocated(kind, monkeypatch):
    job = JOBS["diagram"]  # the others use GMP, which tracemalloc does not see
    use_engine(monkeypatch, kind)
    graph = nx.complete_graph(10)
    expected = job(graph)  # imports and compilation are not the budget's business
    tracemalloc.start()
    job(graph)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert job(graph, memory_limit=3 * peak) == expected
    with pytest.raises(polyrel.TooLargeError):
        job(graph, memory_limit=2 * peak // 3)


@pytest.mark.parametrize("terminals", [None, [(0, 0), (8, 8)]])
def test_a_tight_budget_takes_more_passes(terminals, monkeypatch):
    use_engine(monkeypatch, "compiled")
    monkeypatch.setattr(threads, "THREADS", 1)
    graph = nx.grid_2d_graph(9, 9)
    roomy = polyrel.build_diagram(graph, terminals)
    expected, limit = roomy.polynomial(), roomy._built.obdd.nbytes + 3_000_000
    tight = polyrel.build_diagram(graph, terminals, memory_limit=limit)
    passes = []
    monkeypatch.setattr(
        modular, "evaluate_factors", lambda *a: passes.append(1) or evaluate_factors(*a)
    )
    assert tight.polynomial() == expected
    assert len(passes) > 5


def test_no_limit_lifts_the_machines(monkeypatch):
    monkeypatch.setattr(machine, "free_memory", lambda: 10_000_000)
    with pytest.raises(polyrel.TooLargeError, match="MB is available"):
        polyrel.reliability_polynomial(nx.complete_graph(13), method="frontier", memory_limit="1TB")


def test_the_limit_from_the_environment(monkeypatch):
    monkeypatch.setenv("POLYREL_MEMORY_LIMIT", "50kB")
    with pytest.raises(polyrel.TooLargeError, match="the memory limit is 50 kB"):
        polyrel.build_diagram(nx.complete_graph(10))
    assert polyrel.build_diagram(nx.complete_graph(10), memory_limit=1e8).size > 1


@pytest.mark.parametrize("limit", [0, -1, "", "much", "4 GHz", float("nan"), True])
def test_bad_limits(limit):
    with pytest.raises(polyrel.InputError, match="positive size"):
        parse_limit(limit)


def test_a_failed_allocation_becomes_a_refusal(monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr(frontier, "build", fail)
    with pytest.raises(polyrel.TooLargeError, match="memory ran out"):
        polyrel.build_diagram(nx.path_graph(2))


@pytest.mark.parametrize(
    ("membership", "files", "rooms"),
    [
        (
            "0::/jobs/mine",
            {
                "jobs/mine/memory.max": "max",
                "jobs/mine/memory.current": "5",
                "jobs/memory.max": "1000",
                "jobs/memory.current": "400",
                "jobs/memory.stat": "anon 300\ninactive_file 100",
            },
            [700],
        ),
        (
            "5:cpu:/other\n4:memory:/docker/unseen",
            {"memory/memory.limit_in_bytes": "900", "memory/memory.usage_in_bytes": "100"},
            [800],
        ),
        ("0::/", {}, []),
    ],
)
def test_control_groups(membership, files, rooms, tmp_path):
    for name, content in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content + "\n")
    assert list(machine.cgroup_room(tmp_path / "membership", tmp_path)) == rooms


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
@pytest.mark.parametrize(("network", "status"), [("complete:16", 3), ("complete:12", 0)])
def test_under_a_resource_limit(kind, network, status):
    import resource

    done = subprocess.run(
        [sys.executable, "-m", "polyrel", "poly", network, "--method", "frontier"],
        preexec_fn=lambda: resource.setrlimit(getattr(resource, kind), (1_200_000_000,) * 2),
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "2"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == status, done.stderr
    assert ("is available" in done.stderr) == bool(status)


def test_blocks_do_not_hold_memory_at_the_same_time(monkeypatch):
    use_engine(monkeypatch, "compiled")
    block, peaks = nx.complete_graph(11), []
    for graph in (block, block, nx.compose(block, nx.complete_graph(range(10, 21)))):
        diagram = polyrel.build_diagram(graph)
        tracemalloc.start()
        diagram.polynomial()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    _, one_block, two_blocks = peaks  # the first run may compile
    assert two_blocks < 1.3 * one_block


def test_the_passes_have_the_memory_of_the_attempt_before_them(monkeypatch):
    use_engine(monkeypatch, "compiled")
    graph, room = nx.grid_2d_graph(9, 9), 3_000_000
    limit = polyrel.build_diagram(graph)._built.obdd.nbytes + room
    held = []
    monkeypatch.setattr(
        counts, "_in_passes", lambda *_: held.append(tracemalloc.get_traced_memory()[0]) or [1]
    )
    for _ in range(2):  # the first run may compile
        diagram = polyrel.build_diagram(graph, memory_limit=limit)
        tracemalloc.start()
        diagram.polynomial()
        tracemalloc.stop()
    assert held[1] < room / 2
