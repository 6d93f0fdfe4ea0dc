"""The scripts and the notebook in examples/, run as a user runs them."""

import re
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import pytest

import polyrel
from tests.support import EXAMPLES


def run(name, *arguments):
    command = [sys.executable, EXAMPLES / name, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.slow
def test_the_tables_of_yeh_2002():
    first, second = run("yeh_2002_tables.py", "--most-edges", "60").split("Table II")
    sizes = re.findall(r" (\d+) \((\d+)\)", first)
    assert len(sizes) == 13
    assert all(ours == published for ours, published in sizes)
    values = re.findall(r"(0\.\d{5}) \((0\.\d{5})\)", second)
    assert len(values) == 13
    assert [pair for pair in values if pair[0] != pair[1]] == [("0.96173", "0.96137")]


def test_the_ladder_at_five_nines():
    rows = re.findall(r"^(0\.9+) +(\d+) +(\d+)$", run("ladder_at_five_nines.py"), re.MULTILINE)
    assert len(rows) == 3
    p, rungs, _ = rows[0]
    values = [polyrel.reliability(nx.ladder_graph(int(rungs) + more), p=p) for more in (0, 1)]
    assert values[0] >= Fraction("0.99999") > values[1]


def test_the_designs_that_cross(tmp_path):
    printed = run("crossing_designs.py", "--picture", tmp_path / "crossing.png")
    assert f"p = {1 - 0.5**0.5:.8f}" in printed
    assert (tmp_path / "crossing.png").read_bytes().startswith(b"\x89PNG")


def test_the_link_to_upgrade():
    graph = polyrel.read_network(EXAMPLES / "abilene.gml")
    gains = {
        edge: polyrel.reliability(graph, p={edge: "0.9999"}, default_p="0.99")
        for edge in graph.edges
    }
    u, v, _ = max(gains, key=gains.get)
    assert f"Upgrade {u} -- {v}" in run("link_to_upgrade.py")


@pytest.mark.slow
def test_the_peers_are_graded_as_the_docs_say():
    for peer in ("graphillion", "repyability"):
        pytest.importorskip(peer, reason="needs the bench extra")
    printed = run("grade_peers.py")
    assert printed.count("\nok: ") == 2
    assert "1.3000000006e-11" in printed


@pytest.mark.slow
def test_the_monte_carlo_engines_are_told_apart():
    sound, rounding = run("grade_monte_carlo.py").split("One that rounds")
    assert "ok: 2 cases of up to 760 edges: 2 right" in sound
    assert "2 had no exact value in reach" in sound
    assert "NOT OK" in rounding


@pytest.mark.slow
def test_the_notebook():
    nbclient = pytest.importorskip("nbclient", reason="needs the docs extra")
    import nbformat

    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=EXAMPLES, timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def shown(kind):
        return "".join(output.get("data", {}).get(kind, "") for output in outputs)

    assert "251 p^{10}" in shown("text/latex")
    assert r"p^{2} \left(4 - 3 p\right) R(n - 1)" in shown("text/latex")
    assert "ok: confirmed by factoring, enumeration" in shown("text/html")
    assert "<td>unreliability</td><td>[4.012" in shown("text/html")
    assert shown("image/png")


@pytest.mark.slow
def test_the_samplers_are_graded(tmp_path):
    printed = run("grade_samplers.py", "--picture", tmp_path / "merit.png")
    plain, permutation = printed.split("The permutation sampler\n")
    assert "UNDECIDED" in plain
    assert "it tells nothing where 1 - R is below 1e-3" in plain
    assert permutation.startswith("ok: ")
