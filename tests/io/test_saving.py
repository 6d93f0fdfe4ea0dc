"""Saved results open whole, or not at all."""

import contextlib
import hashlib
import json
import os

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import polyrel
from tests.strategies import with_failing_nodes
from tests.support import EXAMPLES, ROOT, answer, run

STORED = ROOT / "tests/stored"
CAMPUS = EXAMPLES / "campus.csv"


def test_version_1_still_opens():
    assert polyrel.load(STORED / "polynomial-1.polyrel").counts == (0, 0, 2, 8, 5, 1)
    diagram = polyrel.load(STORED / "diagram-1.polyrel")
    assert (diagram.terminals, diagram.failing_nodes) == (("s", "t"), ("a",))
    assert diagram.reliability("0.9") == mpq(89424, 100000)
    graded = run("check", "--suite", STORED / "suite-1.json", "--results", STORED / "results-1.csv")
    assert graded.exit_code == 0


@given(with_failing_nodes(), st.sampled_from(["auto", "fixed_sink"]))
def test_a_diagram_comes_back_the_same(tmp_path, question, method):
    graph, terminals, sources, p, node_p = question
    nx.set_edge_attributes(graph, p, "p")
    diagram = polyrel.build_diagram(graph, terminals, sources=sources, node_p=node_p, method=method)
    polyrel.save(diagram, tmp_path / "d")
    loaded = polyrel.load(tmp_path / "d")
    names = "edges order terminals sources failing_nodes size largest_frontier method subproblems"
    assert all(getattr(loaded, name) == getattr(diagram, name) for name in names.split())
    assert polyrel.equivalent(loaded, diagram)
    assert loaded.reliability() == diagram.reliability()
    assert loaded.birnbaum(node_p="1/3") == diagram.birnbaum(node_p="1/3")


def test_names_keep_their_types(tmp_path):
    nodes = [1, "1", (1, ("a", 2.5)), frozenset([3]), "\udc80\n"]
    polyrel.save(polyrel.build_diagram(nx.path_graph(nodes)), tmp_path / "d")
    assert polyrel.load(tmp_path / "d").terminals == tuple(nodes)


@pytest.mark.parametrize(
    "graph",
    [nx.path_graph([object(), 1]), nx.Graph([(0, 1, {"p": sympy.exp(-sympy.Symbol("t"))})])],
)
def test_what_could_not_come_back_is_not_saved(tmp_path, graph):
    with pytest.raises(polyrel.InputError, match="cannot be saved"):
        polyrel.save(polyrel.build_diagram(graph), tmp_path / "d")
    assert not os.listdir(tmp_path)


def test_numbers_of_more_than_4300_digits(tmp_path):
    polynomial = polyrel.ReliabilityPolynomial([0, 10**5000 + 1, 1])
    polyrel.save(polynomial, tmp_path / "r")
    assert polyrel.load(tmp_path / "r").counts == polynomial.counts
    assert len(answer("poly", tmp_path / "r")["counts"][1]) == 5001
    tiny = ["-p", "1e-3000", "--node-p", "0=r", "--full"]
    for command in (["poly"], ["poly", "--form=nested"], ["importance"], ["study", "--vary=r=1"]):
        result = run(*command, "complete:3", *tiny[: 5 if command[0] == "poly" else 4])
        assert result.exit_code == 0
        assert len(result.stdout) > 6000


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(polyrel.InputError, match="No space"):
        polyrel.save(polyrel.ReliabilityPolynomial([0, 1]), tmp_path / "r")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"r": "old"}


@pytest.mark.parametrize("name", ["polynomial-1.polyrel", "diagram-1.polyrel"])
def test_every_cut_and_every_changed_byte_is_noticed(tmp_path, name):
    content = (STORED / name).read_bytes()
    for place in range(len(content)):
        changed = content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]
        for damaged in (content[:place], changed):
            (tmp_path / name).write_bytes(damaged)
            with pytest.raises(polyrel.InputError, match=name):
                polyrel.load(tmp_path / name)
    (tmp_path / name).write_bytes(content.replace(b'"format_version": 1', b'"format_version": 5'))
    with pytest.raises(polyrel.InputError, match=r"version 5.*upgrade"):
        polyrel.load(tmp_path / name)


junk = st.recursive(st.integers(-2, 9) | st.text(max_size=1) | st.none(), st.lists, max_leaves=6)


@given(st.data())
def test_a_forged_checksum_does_not_get_past_the_checks(engine, tmp_path, data):
    first, second, arrays = (STORED / "diagram-1.polyrel").read_bytes().split(b"\n", 2)
    fields, arrays = json.loads(second), bytearray(arrays)
    if data.draw(st.booleans()):
        fields[data.draw(st.sampled_from(sorted(fields)))] = data.draw(junk)
    else:
        arrays[data.draw(st.integers(0, len(arrays) - 1))] = data.draw(st.integers(0, 255))
    body = json.dumps(fields).encode() + b"\n" + arrays
    heading = json.loads(first) | {"sha256": hashlib.sha256(body).hexdigest()}
    (tmp_path / "d").write_bytes(json.dumps(heading).encode() + b"\n" + body)
    with contextlib.suppress(polyrel.InputError):
        diagram = polyrel.load(tmp_path / "d")
        assert diagram.reliability(0.5) in diagram.certified(0.5).reliability


@pytest.mark.parametrize(
    ("saving", "asking"),
    [
        ("poly", ["poly"]),
        ("poly", ["eval", "-p", "0.9"]),
        ("poly", ["analyze", "--target", "0.99"]),
        ("diagram", ["poly"]),
        ("diagram", ["poly", "--per-edge"]),
        ("diagram", ["eval"]),
        ("diagram", ["eval", "--certified", "--node-p", "Library=0.5"]),
        ("diagram", ["importance", "--measure", "fussell_vesely"]),
        ("diagram", ["diagram"]),
    ],
)
def test_commands_take_a_saved_result(tmp_path, saving, asking):
    terminals = ["-t", "Library", "-t", "Observatory"]
    assert run(saving, CAMPUS, *terminals, "--save", tmp_path / "r").exit_code == 0
    found, expected = answer(*asking, tmp_path / "r"), answer(*asking, CAMPUS, *terminals)
    assert found | {"network": str(CAMPUS)} == {key: expected[key] for key in found}
    assert expected.keys() - found.keys() <= {"nodes", "terminals"}


@pytest.mark.parametrize(
    "arguments", [["poly", "-t", "s"], ["importance"], ["verify"], ["eval"], ["poly", "--per-edge"]]
)
def test_what_a_saved_polynomial_cannot_answer(arguments):
    result = run(*arguments, STORED / "polynomial-1.polyrel")
    assert result.exit_code == 2
    assert "is a saved" in result.stderr


def test_version_3_still_opens():
    """Three nodes of a square within one link of a corner: it needs both of the corner's links."""
    diagram = polyrel.load(STORED / "diagram-3.polyrel")
    assert diagram.criterion == {"fed_by": "any", "at_least": 3, "max_hops": 1}
    assert diagram.reliability("0.9") == mpq(81, 100)
    assert diagram.reliability("0.9", node_p={0: "1/2"}) == mpq(81, 200)
