"""How results display in a notebook."""

from decimal import Decimal
from xml.etree import ElementTree

import networkx as nx
import sympy

import polyrel

RING = nx.cycle_graph(4)


def tables(result):
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    return [[[cell.text for cell in row] for row in table.iter("tr")] for table in page]


def test_supply_lists_the_worst_served_nodes_first_and_counts_the_rest():
    totals, nodes = tables(polyrel.supply(nx.path_graph(30), [0], "0.5"))
    assert totals[0] == ["expected_unserved", "28.0000"]
    assert nodes[0] == ["node", "demand", "customers", "reliability", "unreliability"]
    assert [row[0] for row in nodes[1:]] == [*map(str, range(29, 9, -1)), "... and 10 more"]


def test_supply_in_symbols_or_enclosures():
    assert tables(polyrel.supply(nx.path_graph(3), [0]))[1][3][-1] == "1 - p^2"
    assert tables(polyrel.supply(nx.path_graph(3), [0], "0.5", digits=3))[1][1][0] == "2"


def test_names_stay_text():
    name = "<b>$x$ & \x1b</b>"
    found = polyrel.supply(nx.Graph([("s", name)]), ["s"], "0.9")
    assert tables(found)[1][1][0] == r"<b>$x$ & \x1b</b>"
    assert "mathjax_ignore" in found._repr_html_()
    diagram = polyrel.build_diagram(RING)
    table = polyrel.study(diagram, {"<i>": [1]}, sympy.Symbol("<i>"))
    assert tables(table)[0][0][0] == "<i>"


def test_a_study_shows_its_parameters_in_full():
    table = polyrel.study(polyrel.build_diagram(nx.path_graph(2)), {"p": ["0.999999999"]})
    assert tables(table) == [
        [["p", "reliability", "unreliability"], ["0.999999999", "0.999999999", "1e-9"]]
    ]


def test_figures_stand_beside_their_names():
    pair = polyrel.availability(nx.MultiGraph([(0, 1), (0, 1)]), mtbf=990, mttr=10)
    assert dict(tables(pair)[0])["mean_down_time"] == "5"
    bounds = polyrel.certified_reliability(RING, p="1/3", digits=3)
    assert dict(tables(bounds)[0])["unreliability"] == str(bounds.unreliability)


def test_cross_validation_states_its_conclusion():
    report = polyrel.cross_validate(RING, methods=["frontier", "factoring"])
    assert [row[3] for row in tables(report)[0]] == ["verdict", "reference", "agrees"]
    assert "ok: confirmed by factoring" in report._repr_html_()


def test_bounds():
    enclosure = polyrel.Enclosure(Decimal("1.5e-30"), Decimal("Infinity"))
    assert enclosure._repr_latex_() == r"$\left[1.5 \times 10^{-30},\ \infty\right]$"
    interval = polyrel.reliability_polynomial(RING).required_p("99.999%", digits=4)
    assert interval._repr_html_() == "[0.9987078, 0.9987079]"


def test_short_formulas_are_typeset_and_long_ones_are_summarised():
    cycle = polyrel.closed_form(polyrel.families.cycle())._repr_latex_()
    assert r"R(n) &= 2 p R(n - 1) - p^{2} R(n - 2), \quad n \ge 3 \\ R(1) &= 1" in cycle
    assert polyrel.closed_form(polyrel.families.grid(4))._repr_latex_() is None
    short = polyrel.build_diagram(RING).nested()
    assert short.latex() in short._repr_latex_()
    assert polyrel.build_diagram(nx.complete_graph(6)).nested()._repr_latex_() is None
