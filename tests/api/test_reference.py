"""Answers computed elsewhere, for the unmodified Topology Zoo files and for small networks."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import polyrel
from tests.support import EXAMPLES, METHODS, applicable, digest


def summary(graph, terminals):
    diagram = polyrel.build_diagram(graph, terminals)
    value = diagram.reliability(p="9/10")
    assert diagram.polynomial()("9/10") == value
    nearest_double = int(value.numerator) / int(value.denominator)
    return {"digest": digest(diagram.polynomial().counts), "at_0.9": nearest_double}


@pytest.mark.slow
def test_every_zoo_network(shared):
    reference = json.loads((shared / "reference/zoo.json").read_text())
    assert len(reference) == 276
    for name, expected in reference.items():
        graph = polyrel.read_network(shared / "networks/zoo" / name)
        found = {"nodes": len(graph), "edges": graph.number_of_edges(), "all": summary(graph, None)}
        if "pair" in expected:
            ids = expected["pair"]["ids"]
            by_id = {number: node for node, number in graph.nodes(data="id")}
            found["pair"] = {"ids": ids, **summary(graph, [by_id[number] for number in ids])}
        assert found == expected, name


def test_graphml_twins(shared):
    reference = json.loads((shared / "reference/zoo.json").read_text())
    files = list((shared / "networks/zoo").glob("*.graphml"))
    assert len(files) == 5
    for file in files:
        assert summary(polyrel.read_network(file), None) == reference[file.stem + ".gml"]["all"]


def test_germany50(shared):
    graph = polyrel.read_network(shared / "networks/sndlib/germany50.xml")
    assert (len(graph), graph.number_of_edges()) == (50, 88)
    assert round(float(polyrel.reliability(graph, p=0.9)), 14) == 0.87221121635185


def test_the_example_is_the_real_abilene(shared):
    example = polyrel.read_network(EXAMPLES / "abilene.gml")
    real = polyrel.read_network(shared / "networks/zoo/Abilene.gml")
    assert sorted(map(sorted, example.edges())) == sorted(map(sorted, real.edges()))


def small_network(case):
    graph = nx.MultiDiGraph() if case["directed"] else nx.MultiGraph()
    graph.add_nodes_from(case["nodes"])
    pairs = zip(case["edges"], case["p"], strict=True)
    return graph, [(u, v, graph.add_edge(u, v, p=p)) for (u, v), p in pairs]


def test_values_and_importances_of_small_networks(shared):
    cases = json.loads((shared / "reference/small.json").read_text())
    compared = Counter()
    for case in cases:
        graph, edges = small_network(case)
        options = {"sources": case["sources"], "node_p": case.get("node_p")}
        for method in applicable(METHODS, graph, case["terminals"], case["sources"]):
            value = polyrel.reliability(graph, case["terminals"], method=method, **options)
            assert value == Fraction(case["reliability"]), (case["name"], method)
        for measure in {"birnbaum", "fussell_vesely"}.intersection(case):
            found = polyrel.importance(graph, case["terminals"], measure, **options)
            values = [found.get((u, v, key), found.get((v, u, key))) for u, v, key in edges]
            assert values == list(map(Fraction, case[measure])), (case["name"], measure)
            compared[measure] += 1
    assert compared == {"birnbaum": 15, "fussell_vesely": 1}


def test_small_networks(shared, engine, backend):
    cases = json.loads((shared / "reference/small.json").read_text())
    cases = [case for case in cases if "counts" in case]
    assert len(cases) == 13
    for case in cases:
        graph, _ = small_network(case)
        terminals, sources = case["terminals"], case["sources"]
        for method in applicable(METHODS, graph, terminals, sources):
            for order in ("auto", "bfs", "dfs", "given"):
                options = {"sources": sources, "method": method, "order": order}
                polynomial = polyrel.reliability_polynomial(graph, terminals, **options)
                value = polyrel.reliability(graph, terminals, **options)
                assert list(polynomial.counts) == case["counts"], (case["name"], method)
                assert value == Fraction(case["reliability"]), (case["name"], method)


@pytest.mark.parametrize("file", ["zoo/Geant2012.gml", "zoo/Cogentco.gml"])
def test_opposite_arcs_are_as_good_as_a_link(shared, file):
    graph = polyrel.read_network(shared / "networks" / file)
    nodes = list(graph)
    for terminals in (None, nodes[-1:]):
        one_way = polyrel.reliability(graph.to_directed(), terminals, "9/10", sources=nodes[:1])
        assert one_way == polyrel.reliability(graph, terminals, "9/10", sources=nodes[:1])


@pytest.mark.slow
def test_three_sources_by_inclusion_and_exclusion(shared):
    graph = polyrel.read_network(shared / "networks/zoo/Geant2012.gml")
    terminals, sources = ["UK", "ES", "GR"], ["FI", "MT", "RO"]
    expected = sum(
        (-1) ** (size + 1) * polyrel.reliability(graph, [*terminals, *some], "9/10")
        for size in (1, 2, 3)
        for some in combinations(sources, size)
    )
    for method in ("auto", "fixed_sink", "factoring"):
        found = polyrel.reliability(graph, terminals, "9/10", sources=sources, method=method)
        assert found == expected
    arcs = graph.to_directed()
    report = polyrel.cross_validate(
        arcs, terminals, sources=sources, methods=["auto", "fixed_sink"], time_limit=300
    )
    assert report.ok


def test_factoring_confirms_geant(shared):
    graph = polyrel.read_network(shared / "networks/zoo/Geant2012.gml")
    assert polyrel.cross_validate(graph, methods=["auto", "factoring"], time_limit=300).ok
