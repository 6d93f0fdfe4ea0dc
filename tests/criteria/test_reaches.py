"""The rules on who reaches whom, held to a plain search and to closed forms."""

import math
import random
from itertools import combinations

import networkx as nx
import pytest

import polyrel
from polyrel._criteria.reach_schedule import ReachSchedule
from tests.support import use_engine, works


def test_every_path_ends_where_a_search_says():
    """These networks are too large to enumerate, and large enough to have several claims."""
    rng = random.Random(0)
    for _ in range(600):
        size = rng.randint(2, 10)
        arcs = [tuple(rng.sample(range(size), 2)) for _ in range(rng.randint(1, 3 * size))]
        graph, two_way = nx.DiGraph(arcs), {at for at in range(len(arcs)) if rng.random() < 0.3}
        some = [1, 1, len(graph), rng.randint(2, len(graph))]
        sources, terminals = (rng.sample(list(graph), rng.choice(some)) for _ in range(2))
        if len({*sources, *terminals}) == 1:
            continue
        schedule = ReachSchedule(arcs, sources, frozenset(terminals), two_way)
        steps = list(schedule.steps())
        for p in (0.5, 0.7, 0.8, 0.9) * 3:
            state, working = schedule.root, []
            for at, (rule, step) in enumerate(steps):
                longest = max(schedule.state_bits, state.bit_length()) + schedule.growth
                state = rule(state, step)[up := rng.random() < p]
                working += [arcs[at], arcs[at][::-1]][: up * (1 + (at in two_way))]
                assert state.bit_length() <= longest
            assert state == works(graph, terminals, sources, working)


@pytest.mark.parametrize(
    "engine", ["interpreted", pytest.param("compiled", marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("node_p", [None, {0: "a"}])
def test_states_grow_to_hold_any_number_of_claims(monkeypatch, engine, node_p):
    """Every three of six hubs feed a terminal, and the hubs' own arcs come last."""
    use_engine(monkeypatch, engine)
    terminals = ["".join(each) for each in combinations("012345", 3)]
    order = [(int(hub), terminal) for terminal in terminals for hub in terminal]
    p = {("s", hub): "a" for hub in range(6)}
    order += p
    asked = {"sources": ["s"], "p": p, "default_p": 1, "node_p": node_p, "order": order}
    found = polyrel.unreliability_series(nx.DiGraph(order), terminals, up_to=3, **asked)
    assert found.cut_counts == (0, 0, 0, math.comb(6, 3) + (math.comb(5, 2) if node_p else 0))


@pytest.mark.slow
def test_rows_longer_than_a_limb(monkeypatch):
    """Against the arcs, all 70 middle nodes are entries at once."""
    use_engine(monkeypatch, "compiled")
    order = [(node, "t") for node in range(70)] + [("s", node) for node in range(70)]
    p = {(node, "t"): int(node % 3 == 0) for node in range(70)}
    found = polyrel.unreliability_series(
        nx.DiGraph(order), ["s", "t"], up_to=24, p=p, default_p="a", order=order
    )
    assert found.coefficients == (*[0] * 24, 1)


def test_a_frontier_of_24_arcs_gives_a_series():
    """Arcs run down and right. A corner is lost with its two arcs, or with one and two more."""
    graph = nx.DiGraph(nx.grid_2d_graph(24, 24).edges)
    found = polyrel.unreliability_series(graph, [(0, 0), (23, 23)], up_to=3)
    assert found.coefficients == (0, 0, 2, 4)
