import pickle

import networkx as nx
import pytest

import polyrel
from tests.support import grid


def test_figures_of_the_bridge():
    graph = nx.Graph(["sa", "sb", "ab", "at", "bt"])
    diagram = polyrel.build_diagram(graph, ["s", "t"], method="frontier", order="given")
    # By hand: 1, 2, 2, 2 and 1 nodes on the five levels, and the terminal.
    assert (diagram.size, diagram.width, diagram.largest_frontier) == (9, 2, 2)
    assert (diagram.method, diagram.terminals) == ("frontier", ("s", "t"))
    assert repr(diagram) == "<Diagram: 5 edges, 2 terminals, largest frontier 2>"


@pytest.mark.parametrize(("terminals", "value"), [([0], 1), ([0, 2], 0)])
def test_constant_diagrams(terminals, value):
    diagram = polyrel.build_diagram(nx.Graph([(0, 1), (2, 3)]), terminals)
    assert (diagram.size, diagram.width, diagram.reliability(0.5)) == (1, 0, value)


def test_to_dd_with_and_without_cudd(backend):
    diagram = polyrel.build_diagram(*grid(4, 4))
    function = diagram.to_dd()
    assert type(function).__module__ == backend
    assert len(function) == diagram.size
    assert function.count(nvars=24) == sum(diagram.polynomial().counts)
    levels = [function.bdd.level_of_var(f"e{diagram.edges.index(e)}") for e in diagram.order]
    assert levels == list(range(24))


def test_a_diagram_is_a_snapshot():
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, 0.5, "p")
    diagram = polyrel.build_diagram(graph)
    graph.add_edge(0, 2)
    graph.edges[0, 1]["p"] = 1
    assert diagram.reliability() == 0.25
    assert pickle.loads(pickle.dumps(diagram)).reliability() == 0.25


def test_depth_is_no_obstacle():
    diagram = polyrel.build_diagram(nx.cycle_graph(5000))
    assert diagram.polynomial().counts[-3:] == (0, 5000, 1)
    assert diagram.size == 2 * 5000 - 1


@pytest.mark.parametrize(
    ("graph", "arguments", "message"),
    [
        ("file.gml", {}, "expected a networkx graph"),
        (nx.DiGraph([(0, 1)]), {}, "directed, so it needs a source"),
        (nx.path_graph(2), {"sources": []}, "sources is empty"),
        (nx.path_graph(2), {"sources": 0}, "sources must be a list"),
        (nx.path_graph(2), {"sources": [7]}, "no node 7"),
        (nx.DiGraph([(0, 1)]), {"terminals": [0, 1], "order": [(1, 0)]}, r"no edge \(1, 0\)"),
        (nx.path_graph(2), {"method": "factoring"}, "factoring does not apply: it builds no"),
        (nx.path_graph(3), {"method": "edge_expansion"}, "one source to one terminal"),
        (nx.Graph(), {}, "no nodes"),
        (nx.path_graph(2), {"terminals": []}, "empty"),
        (nx.path_graph(2), {"terminals": 1}, r"list of nodes, such as \[1\]"),
        (nx.path_graph("st"), {"terminals": "st"}, "list of nodes"),
        (nx.path_graph(2), {"terminals": [[0]]}, r"no node \[0\]"),
        (nx.path_graph(["Oslo", "Rome"]), {"terminals": ["olso"]}, "did you mean 'Oslo'"),
        (nx.path_graph(2), {"method": "magic"}, "unknown method 'magic'"),
    ],
)
def test_bad_problems(graph, arguments, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.build_diagram(graph, **arguments)
