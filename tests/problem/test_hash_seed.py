"""Nothing that polyrel returns or writes depends on the order in which a set iterates."""

import networkx as nx
import pytest
from gmpy2 import mpq

import polyrel
from tests.support import run_python

CHAIN = nx.DiGraph(["sa", "at"])


@pytest.mark.parametrize("kind", [set, frozenset])
def test_a_set_has_no_first_terminal_to_be_the_source(kind):
    for ask in (polyrel.build_diagram, polyrel.reliability_polynomial, polyrel.sharded_polynomial):
        with pytest.raises(polyrel.InputError, match="a set has no first"):
            ask(CHAIN, kind("st"))
    with pytest.raises(polyrel.InputError, match="a set has no first"):
        polyrel.reliability(CHAIN, kind("st"), 0.9)


def test_a_batch_refuses_a_set_only_for_its_directed_networks():
    directed, undirected = polyrel.batch([CHAIN, nx.Graph(CHAIN)], {"t", "s"}, jobs=1)
    assert "a set has no first" in directed["error"]
    assert undirected["counts"] == ["0", "0", "1"]
    assert undirected["terminals"] == ["s", "t"]


def test_sets_serve_where_order_means_nothing_and_ordered_views_serve_everywhere():
    both = mpq(81, 100)
    assert polyrel.reliability(CHAIN, {"a", "t"}, 0.9, sources={"s"}) == both
    assert polyrel.reliability(nx.Graph(CHAIN), {"s", "t"}, 0.9) == both
    assert polyrel.reliability(CHAIN, {"t"}, 0.9) == 1
    assert polyrel.reliability(CHAIN, CHAIN.nodes, 0.9) == both
    assert polyrel.reliability(CHAIN, dict.fromkeys("st").keys(), 0.9) == both


def test_a_set_is_no_order_of_edges():
    with pytest.raises(polyrel.InputError, match="has no order"):
        polyrel.build_diagram(nx.Graph(CHAIN), order={("s", "a"), ("a", "t")})


SETS_EVERYWHERE = """
import hashlib, pathlib, networkx as nx, polyrel
graph = nx.cycle_graph([*"abcdef", frozenset("uvwxyz")])
diagram = polyrel.build_diagram(graph, set("bdf"), sources=set("ace"), order="bfs")
polyrel.save(diagram, {file!r})
print(hashlib.sha256(pathlib.Path({file!r}).read_bytes()).hexdigest())
print(polyrel.study(diagram, {{"p": {{"0.1", "0.2", "0.3", "0.4"}}}}).to_csv())
print([each["network"] for each in polyrel.batch({{"path:2", "path:3", "path:4"}}, jobs=1)])
"""


@pytest.mark.slow
def test_files_and_tables_are_the_same_under_any_seed(tmp_path):
    code = SETS_EVERYWHERE.format(file=str(tmp_path / "saved.polyrel"))
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")
