"""Minimal paths and cuts, and the diagram as a drawing."""

import re
from itertools import compress, islice, product

import networkx as nx
import pytest
from hypothesis import given
from matplotlib.figure import Figure

import polyrel
from tests.strategies import questions
from tests.support import edges_of, grid, works


def minimal(sets):
    return {one for one in sets if not any(one - {edge} in sets for edge in one)}


@given(questions(most_edges=8))
def test_against_enumeration(backend, question):
    graph, terminals, sources = question
    edges = edges_of(graph)
    subsets = {frozenset(compress(edges, state)) for state in product((0, 1), repeat=len(edges))}
    paths = minimal({s for s in subsets if works(*question, s)})
    cuts = minimal({s for s in subsets if not works(*question, set(edges) - s)})

    diagram = polyrel.build_diagram(graph, terminals, sources=sources)
    smallest = diagram.smallest_cut()
    for listing, expected in ((diagram.minimal_paths(), paths), (diagram.minimal_cuts(), cuts)):
        found = list(map(frozenset, listing))
        assert set(found) == expected
        assert list(map(len, found)) == sorted(map(len, expected))
    assert (diagram.count_minimal_paths(), diagram.count_minimal_cuts()) == (len(paths), len(cuts))
    if cuts:
        assert smallest in cuts
        assert len(smallest) == min(map(len, cuts))
    else:
        assert smallest is None


@pytest.mark.parametrize(("shape", "paths"), [((3, 10), 49322), ((2, 20), 524288)])
def test_path_counts_of_yeh_and_kuo(shape, paths):
    assert polyrel.build_diagram(*grid(*shape)).count_minimal_paths() == paths


def test_self_avoiding_rook_paths_a007764():
    counts = [polyrel.build_diagram(*grid(n, n)).count_minimal_paths() for n in range(1, 8)]
    assert counts == [1, 2, 12, 184, 8512, 1262816, 575780564]


def test_bipartitions_of_a_board_a068416():
    counts = [polyrel.build_diagram(grid(n, n)[0]).count_minimal_cuts() for n in range(1, 7)]
    assert counts == [0, 6, 53, 627, 16213, 1123743]


def test_listing_is_lazy():
    diagram = polyrel.build_diagram(*grid(2, 200))
    assert diagram.count_minimal_paths() == 2**199
    assert [len(path) for path in islice(diagram.minimal_paths(), 201)] == [200] * 200 + [202]


@given(questions(most_edges=6))
def test_the_dot_text_is_the_function(question):
    graph, terminals, sources = question
    diagram = polyrel.build_diagram(graph, terminals, sources=sources)
    dot = diagram.to_dot()
    labels = dict(re.findall(r'(n\d+) \[label="(.*?)"', dot))
    arcs = {(u, not style): v for u, v, style in re.findall(r"(n\d+) -> (n\d+)( \[)?", dot)}
    (root,) = labels.keys() - arcs.values()
    assert len(labels) == diagram.size + bool(arcs)
    names = [diagram._problem.label(number) for number in range(len(diagram.edges))]
    for state in product((False, True), repeat=len(names)):
        node = root
        while (node, True) in arcs:
            node = arcs[node, state[names.index(labels[node])]]
        assert (labels[node] == "works") == works(*question, compress(diagram.edges, state))


def test_names_stay_text():
    diagram = polyrel.build_diagram(nx.Graph([('a"];\\N&lt;\n', r"$\x$")]))
    assert r'[label="a\"];\\N&amp;lt;\\n -- $\\x$"];' in diagram.to_dot()
    ax = polyrel.plot_diagram(diagram, Figure().subplots())
    ax.figure.draw_without_rendering()  # as mathematics, the name would not parse
    assert ax.get_yticklabels()[0].get_text().endswith(r"$\x$")


def test_the_picture_has_every_node_and_arc():
    diagram = polyrel.build_diagram(*grid(3, 3))
    ax = polyrel.plot_diagram(diagram, Figure().subplots())
    places = {tuple(place) for place in ax.collections[0].get_offsets()}
    assert (len(places), len(ax.patches)) == (diagram.size - 1, 2 * (diagram.size - 1))
    with pytest.raises(polyrel.TooLargeError, match="Try DOT"):
        polyrel.plot_diagram(polyrel.build_diagram(*grid(6, 6)))
