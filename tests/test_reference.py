"""Answers computed elsewhere, for the unmodified Topology Zoo files and for small networks."""

import json
from fractions import Fraction

import networkx as nx

import polyrel
from tests.support import EXAMPLES, digest


def summary(graph, terminals):
    diagram = polyrel.build_diagram(graph, terminals)
    value = diagram.reliability(p="9/10")
    assert diagram.polynomial()("9/10") == value
    nearest_double = int(value.numerator) / int(value.denominator)
    return {"digest": digest(diagram.polynomial().counts), "at_0.9": nearest_double}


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


def test_the_example_is_the_real_abilene(shared):
    example = polyrel.read_network(EXAMPLES / "abilene.gml")
    real = polyrel.read_network(shared / "networks/zoo/Abilene.gml")
    assert sorted(map(sorted, example.edges())) == sorted(map(sorted, real.edges()))


def test_small_networks(shared, engine):
    cases = json.loads((shared / "reference/small.json").read_text())
    cases = [case for case in cases if not (case["directed"] or case["sources"] or case["node_p"])]
    assert len(cases) == 8
    for case in cases:
        graph = nx.MultiGraph()
        graph.add_nodes_from(case["nodes"])
        for (u, v), p in zip(case["edges"], case["p"], strict=True):
            graph.add_edge(u, v, p=p)
        for order in ("auto", "bfs", "dfs", "given"):
            polynomial = polyrel.reliability_polynomial(graph, case["terminals"], order=order)
            value = polyrel.reliability(graph, case["terminals"], order=order)
            assert list(polynomial.counts) == case["counts"], case["name"]
            assert value == Fraction(case["reliability"]), case["name"]
