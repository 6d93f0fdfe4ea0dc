"""Tables over grids of parameters, and pictures."""

import csv
import io
import math

import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from matplotlib.figure import Figure

import polyrel
from tests.support import EXAMPLES, run

CAMPUS = EXAMPLES / "campus.csv"


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("steps", [1, 6])  # a walk for each point, and one expansion for all
def test_a_study_gives_each_exact_value(steps):
    graph, grid = nx.petersen_graph(), [mpq(k, 7) for k in range(1, steps + 1)]
    found = polyrel.study(polyrel.build_diagram(graph, [0, 7]), {"r": grid, "p": grid}, node_p="r")
    assert found.rows == [
        (r, p, polyrel.reliability(graph, [0, 7], p, node_p=r)) for r in grid for p in grid
    ]


def test_a_study_of_lifetimes():
    lam, t = sympy.symbols("lam t")
    diagram = polyrel.build_diagram(nx.cycle_graph(3))
    found = polyrel.study(diagram, {lam: ["1e-20"], t: [0, 2]}, sympy.exp(-lam * t))
    at_once, later = csv.DictReader(io.StringIO(found.to_csv(digits=3)))
    assert (at_once["reliability"], later["unreliability_decimal"]) == ("1", "1.20e-39")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"q": [0.5]}, "the parameters are p"),
        ({"p": "0.5"}, "list of numbers"),
        ({"p": [2]}, "lies"),
    ],
)
def test_bad_studies(values, message):
    with pytest.raises(polyrel.InputError, match=message):
        polyrel.study(polyrel.build_diagram(nx.path_graph(2)), values)


def test_a_curve_of_high_degree_is_not_noise(ax):
    R = polyrel.reliability_polynomial(nx.grid_2d_graph(8, 8))
    (line,) = polyrel.plot_reliability(R, ax).lines
    assert list(line.get_ydata()) == sorted(line.get_ydata())
    assert line.get_ydata()[360] == float(R("0.9"))


def test_crossings_are_marked(ax):
    bridge, link = (polyrel.ReliabilityPolynomial(c) for c in ([0, 0, 2, 8, 5, 1], [0, 1]))
    polyrel.plot_reliability({"$\\bad{$": bridge, "_link": link}, ax)
    assert [(text.get_text(), text.xy) for text in ax.texts] == [("p = 0.5", (0.5, 0.5))]
    assert len(ax.get_legend().get_texts()) == 2
    ax.figure.savefig(io.BytesIO())  # the first name is not mathematics


def test_the_unreliability_goes_right_down(ax):
    (line,) = polyrel.plot_unreliability(
        polyrel.reliability_polynomial(nx.cycle_graph(5)), ax
    ).lines
    q, value = line.get_xydata()[-1]
    assert value <= 1e-30
    assert value == pytest.approx(10 * q**2, rel=1e-9, abs=0)


def test_the_map_shows_nines(ax):
    diagram, values = polyrel.build_diagram(nx.path_graph(3)), {"a": [0.9, 1], "b": [0.99, 0.5]}
    polyrel.plot_map(polyrel.study(diagram, values, {(0, 1): "a", (1, 2): "b"}), ax)
    assert ax.collections[0].get_array()[:, 1].tolist() == pytest.approx([math.log10(2), 2])


def test_a_network_stands_at_its_coordinates(ax):
    graph = polyrel.read_network(EXAMPLES / "abilene.gml")
    polyrel.plot_importance(graph, polyrel.birnbaum(graph, p=0.9), ax)
    assert ax.collections[0].get_offsets()[0].tolist() == [-122.3, 47.6]
    assert len(ax.patches) == 14


@pytest.mark.parametrize(
    ("suffix", "start", "arguments"),
    [
        ("png", b"\x89PNG", ["cycle:4", "petersen"]),
        ("svg", b"<?xml", ["grid:3x3", "--kind", "unreliability"]),
        ("pdf", b"%PDF", ["complete:6", "--kind", "roots"]),
        ("png", b"\x89PNG", [CAMPUS, "--kind=importance", "--measure=rrw", "--node-p=0.99"]),
        (
            "png",
            b"\x89PNG",
            ["path:2", "--kind=map", "--node-p=r", "--vary=p=0:1:0.5", "--vary=r=0,1"],
        ),
    ],
)
def test_the_command_writes_each_kind(tmp_path, suffix, start, arguments):
    file = tmp_path / f"picture.{suffix}"
    assert run("plot", *arguments, "-o", file).exit_code == 0
    assert file.read_bytes().startswith(start)
