"""The compiled path: wide states, long counts, threads, and when it is taken at all."""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from math import comb

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polyrel
from polyrel._criteria.partition_schedule import PartitionSchedule
from polyrel._runtime import words
from polyrel._runtime.numbering import number_distinct
from tests.support import digest, grid, run_python, use_engine


def wide_ring(frontier):
    """A ring with every second edge first: a wide frontier, and few states that survive."""
    ring = nx.cycle_graph(frontier)
    edges = [(node, (node + 1) % frontier) for node in ring]
    return ring, edges[::2] + edges[1::2]


@pytest.mark.parametrize(("nodes", "least_bits"), [(14, 56), (16, 65), (30, 129)])
@pytest.mark.parametrize("spanning", [True, False])
def test_frontiers_wider_than_a_word(nodes, least_bits, spanning, engine):
    ring, order = wide_ring(nodes)
    terminals = list(ring) if spanning else [0, 5, 9]
    assert PartitionSchedule(order, frozenset(terminals)).state_bits >= least_bits
    wide = polyrel.build_diagram(ring, terminals, order=order)
    assert wide.largest_frontier == nodes
    assert wide.polynomial().counts == polyrel.reliability_polynomial(ring, terminals).counts


@pytest.mark.parametrize("corners", [False, True])
def test_both_engines_build_the_same_arrays(corners, monkeypatch):
    graph, terminals = grid(6, 6)
    levels = {}
    for name in ("interpreted", "compiled"):
        use_engine(monkeypatch, name)
        diagram = polyrel.build_diagram(graph, terminals if corners else None)
        levels[name] = [level.tolist() for level in diagram._built.obdd.levels]
    assert levels["interpreted"] == levels["compiled"]


@pytest.mark.parametrize("links", [*range(30, 38), *range(61, 68), 93, 175, 700])
def test_counts_that_fill_their_limbs(links, engine):
    """Parallel links have the largest counts that there are."""
    bundle = nx.MultiGraph([(0, 1)] * links)
    bundle.add_node(2)
    counts = polyrel.reliability_polynomial(bundle, [0, 1]).counts
    assert counts == (0, *(comb(links, size) for size in range(1, links + 1)))


@settings(max_examples=40)
@given(st.integers(3, 7), st.integers(0, 150), st.integers(0, 99), st.booleans())
def test_limbs_and_residues_agree_with_big_integers(nodes, edges, seed, spanning):
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.path_graph(nodes))
    graph.add_edges_from((rng.randrange(nodes), rng.randrange(nodes)) for _ in range(edges))
    terminals, found = None if spanning else [0, nodes - 1], []
    for name in ("interpreted", "compiled"):
        with pytest.MonkeyPatch.context() as monkeypatch:
            use_engine(monkeypatch, name)
            diagram = polyrel.build_diagram(graph, terminals)
            if seed % 2:
                diagram._built.reduced()
            found.append(diagram.polynomial().counts)
    assert found[0] == found[1] == polyrel.sharded_polynomial(graph, terminals, jobs=1).counts


@given(st.sampled_from([8, 16, 64]), st.lists(st.tuples(st.integers(0, 5), st.integers(0, 60))))
def test_numbering_is_by_first_appearance(engine, size, shifts):
    keys = [value << (shift * size // 8) for value, shift in shifts]
    distinct = list(dict.fromkeys(keys))
    numbers, found = number_distinct(words.pack(keys, size))
    assert numbers.tolist() == [distinct.index(key) for key in keys]
    assert np.array_equal(found, words.pack(distinct, size))


def test_callers_on_several_threads(monkeypatch):
    use_engine(monkeypatch, "compiled")
    with ThreadPoolExecutor(4) as pool:
        polynomials = pool.map(polyrel.reliability_polynomial, [nx.grid_2d_graph(8, 8)] * 4)
    assert {digest(polynomial.counts) for polynomial in polynomials} == {"8432740d073fe9fb"}


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_kernels_run_after_a_fork():
    code = (
        "import multiprocessing, networkx as nx, polyrel\n"
        "graph = nx.grid_2d_graph(10, 10)\n"
        "parent = polyrel.reliability_polynomial(graph)\n"
        "with multiprocessing.get_context('fork').Pool(1) as pool:\n"
        "    print(pool.apply_async(polyrel.reliability_polynomial, [graph]).get(120) == parent)"
    )
    assert run_python(code, NUMBA_NUM_THREADS="2") == "True"


def test_kernels_run_without_a_cache_folder(monkeypatch):
    from numba.core import caching

    from polyrel._runtime.jit import kernel

    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    double = kernel()(lambda number: 2 * number)
    assert double(21) == 42
    assert double.stats.cache_path is None


@pytest.mark.parametrize(("side", "loaded"), [(6, "[]"), (10, "['numba']")])
def test_only_large_networks_load_the_compiler(side, loaded):
    code = (
        "import sys, networkx as nx, polyrel\n"
        f"str(polyrel.reliability_polynomial(nx.grid_2d_graph({side}, {side})))\n"
        "print([name for name in ('numba', 'sympy', 'dd') if name in sys.modules])"
    )
    assert run_python(code) == loaded
