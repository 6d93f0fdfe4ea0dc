"""Minors and tiles as they are chosen and made, before anything is solved."""

from itertools import product

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

from polyrel._api.arguments import Arguments
from polyrel._minors.growth import Growth
from polyrel._minors.minor import Minors
from polyrel._minors.neighbours import Neighbours
from polyrel._minors.tiling import Tiling
from polyrel._ordering.supply_order import supplied_nodes
from tests.shared_risks import risky_questions


def read(**asked):
    arguments = Arguments.of(asked)
    probabilities = arguments.probabilities
    return arguments.problem.with_failing(probabilities.failing), probabilities.values


def supplied_terminals(minor, state):
    supplied = supplied_nodes(minor.problem, lambda own: state[minor.components[own]])
    return [node in supplied for node in minor.problem.terminals]


@settings(max_examples=40)
@given(risky_questions(most_edges=4), st.data())
def test_any_two_minors_enclose_the_network_in_every_state(asked, data):
    problem, p = read(**asked)
    nodes, terminals = st.sampled_from(range(len(problem.nodes))), problem.terminals
    minors = Minors(problem, p, Neighbours.of(problem).around)
    deletion = minors.deletion(data.draw(st.sets(nodes)).union(terminals), terminals)
    classes = data.draw(st.dictionaries(nodes, st.integers(0, 1)))
    contraction = minors.contraction(classes | {node: 2 + node for node in terminals}, terminals)
    for state in product((False, True), repeat=len(p)):
        supplied = supplied_nodes(problem, state.__getitem__)
        fewer, more = supplied_terminals(deletion, state), supplied_terminals(contraction, state)
        for node, surely, perhaps in zip(terminals, fewer, more, strict=True):
            assert surely <= (node in supplied) <= perhaps


def grown_in_a_lattice(side):
    pair = [(side // 2 - 4, side // 2), (side // 2 + 4, side // 2)]
    problem, p = read(G=nx.grid_2d_graph(side, side), terminals=pair, p="0.99")
    growth = Growth(problem, p)
    while growth.depth < 30:
        growth.deepen(30)
    return growth.minors(p)


def test_minors_follow_the_terminals_and_not_the_size_of_the_network():
    small, large = grown_in_a_lattice(30), grown_in_a_lattice(90)
    assert [len(each.components) for each in small] == [len(each.components) for each in large]
    assert len(large[1].components) < len(large[0].components) < 400
    assert large == grown_in_a_lattice(90)


def test_tiles_hold_every_node_once_but_the_sources_that_cannot_fail():
    graph = nx.disjoint_union(nx.grid_2d_graph(60, 60), nx.empty_graph(300))
    sources = list(range(0, 3600, 17))
    problem, p = read(G=graph, sources=sources, fed_by="any", p="0.9", node_p={0: "0.9"})
    tiling = Tiling(problem, p)
    tiles = tiling.tiles()
    assert sorted(sum(tiles, sources[1:])) == list(graph)
    assert 20 < len(tiles) < 45
    near, farther = (tiling.surroundings(tiles[0], scale).problem for scale in (1, 2))
    assert len(tiles[0]) == len(near.terminals) < len(near.nodes) < len(farther.nodes) < 2500
    assert near.nodes == tuple(range(len(near.nodes)))  # no names travel
