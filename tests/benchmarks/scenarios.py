"""Scenarios beside sampling and the peers: ``python -m tests.benchmarks.scenarios [PART...]``.

The parts are supply, peers and storms. Needs Linux, ../shared and the bench extra. Exits with 1 if
a scenario of supply costs more than 100 trials, or the storms take more than two minutes.
"""

import signal
import sys
import time
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import networkx as nx
import numpy as np

import polyrel
from tests.benchmarks.contenders import measure
from tests.benchmarks.sampling import sampler
from tests.benchmarks.wide import TIMED_DRAWS
from tests.wide_networks import has_digits, network

SCENARIOS, LOOPED = 100_000, 10
LONGEST = 10  # seconds for a peer's loop
STORMS, STRUCK = 200, 50  # buses, all of whose lines are at 0.9


def timed(work, repeats=1):
    times = []
    for _ in range(repeats):
        start, found = time.perf_counter(), work()
        times.append(time.perf_counter() - start)
    return min(times), found


def with_sources(name):
    if name == "Net3":
        import wntr

        return polyrel.read_network(Path(wntr.__file__).parent / "library/networks/Net3.inp"), None
    return network(name), ["Kiel"] if "germany" in name else None


def drawn(graph):
    return 10 ** np.random.default_rng(0).uniform(-4, -1, (SCENARIOS, graph.size()))


def supply():
    met = True
    for name in ("sndlib/germany50", "Net3", "case118_ieee"):
        graph, sources = with_sources(name)
        q, run, trials = drawn(graph), sampler(graph, None, "0.99"), TIMED_DRAWS // graph.size()

        def ask(q=q, graph=graph, sources=sources):
            return polyrel.scenarios(graph, q=q, goal="supply", sources=sources)

        ask(q[:1]).importance(), run(1)
        seconds, found = timed(ask, 3)
        more, _ = timed(lambda found=found: (found.unreliability, found.importance()))
        alone = polyrel.supply(
            graph, sources, dict(zip(graph.edges, 1 - q[-1], strict=True)), digits=8
        )
        assert abs(float(alone.expected_unserved) / found.loss[-1] - 1) < 1e-7
        each = timed(lambda run=run, trials=trials: run(trials))[0] / trials * SCENARIOS
        met &= (seconds + more) / each <= 100
        print(
            f"{name}: the losses {seconds:.2f} s, {seconds / each:.0f} trials a scenario; with "
            f"nodes and importance {seconds + more:.2f} s, {(seconds + more) / each:.0f} trials",
            flush=True,
        )
    return met


def loop_graphillion(pair, q, traversal):
    from graphillion import GraphSet, Universe

    signal.alarm(LONGEST)
    Universe.set_universe(list(q), traversal=traversal)
    rows = zip(*q.values(), strict=True)
    return [
        GraphSet.reliability(dict(zip(q, 1 - np.array(row), strict=True)), pair) for row in rows
    ]


def loop_repyability(pair, q):
    from repyability import Network

    signal.alarm(LONGEST)
    rows = zip(*q.values(), strict=True)
    links = ({f"link {n}": (*edge, row[n]) for n, edge in enumerate(q)} for row in rows)
    return [float(Network(each, *pair).sf()) for each in links]


PEERS = [
    *((f"Graphillion ({each})", loop_graphillion, each) for each in ("as-is", "greedy", "bfs")),
    ("RePyability", loop_repyability),
]


def peers():
    """Graphillion sets its universe once, in polyrel's order and in two of its own."""
    for name in ("sndlib/germany50", "Net3", "case118_ieee"):
        graph = nx.convert_node_labels_to_integers(nx.Graph(with_sources(name)[0]))
        far = list(nx.single_source_shortest_path_length(graph, 0))[-1]
        pair, q = [0, far], drawn(graph)
        polyrel.scenarios(graph, pair, q=q[:1])
        seconds, found = timed(lambda g=graph, pair=pair, q=q: polyrel.scenarios(g, pair, q=q), 3)
        columns = dict(zip(map(frozenset, graph.edges), q[:LOOPED].T, strict=True))
        ordered = {edge: columns[frozenset(edge)] for edge in polyrel.edge_order(graph, pair)}
        line = f"{name}: {seconds / SCENARIOS * 1e6:.2f} microseconds a scenario"
        for label, peer, *more in PEERS:
            try:
                own = measure(peer, pair, ordered, *more, repeats=1)
            except (MemoryError, BrokenProcessPool):
                line += f"; {label} does not finish"
                continue
            assert np.allclose(1 - np.array(own.value), found.loss[:LOOPED], rtol=0, atol=1e-12)
            line += f"; {label} {own.seconds / LOOPED / (seconds / SCENARIOS):,.0f} times that"
        print(line, flush=True)
    return True


def storm_chances(graph):
    """Each storm strikes the buses that are nearest to one of them."""
    rng, nodes = np.random.default_rng(0), list(graph)
    q = np.full((STORMS, graph.size()), 0.001)
    for row in q:
        struck = set(list(nx.bfs_tree(graph, nodes[rng.integers(len(nodes))]))[:STRUCK])
        row[[u in struck or v in struck for u, v in graph.edges()]] = 0.1
    return q


def storms():
    from distributed import Client

    from tests.parallel.test_workers import local_cluster

    graph = network("case1354_pegase")
    q = storm_chances(graph)

    def ask(q=q, goal="supply", **workers):
        return polyrel.scenarios(graph, q=q, goal=goal, digits=3, **workers)

    ask(q[:2], jobs=1)
    seconds, found = timed(ask)
    assert has_digits(found.mean, 3)
    print(f"supply on local processes: {seconds:.0f} s, {found.mean}", flush=True)
    alone, same = timed(lambda: ask(jobs=1))
    with local_cluster(2, True) as cluster, Client(cluster) as client:
        ask(q[:8], client=client)
        shared, other = timed(lambda: ask(client=client))
    assert found.mean == same.mean == other.mean
    print(f"one process: {alone:.0f} s; two Dask workers: {shared:.0f} s, {alone / shared:.2f}x")
    whole, found = timed(lambda: ask(goal="reliability"))
    print(f"all-terminal reliability on local processes: {whole:.0f} s, {found.mean}")
    return max(seconds, whole) <= 120


if __name__ == "__main__":
    parts = {"supply": supply, "peers": peers, "storms": storms}
    met = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(0 if all(met) else 1)
