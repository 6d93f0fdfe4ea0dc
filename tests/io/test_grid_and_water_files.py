"""MATPOWER cases and EPANET's input, against published figures and wntr's reader."""

import re
from importlib.util import find_spec
from pathlib import Path

import pytest
from gmpy2 import mpq

import polyrel
from tests.support import run
from tests.wide_networks import reference

pytestmark = pytest.mark.filterwarnings("error::polyrel.InputWarning")

CASE = """function mpc = five
%{
mpc.bus = [ 9 9 9 ];
%}
mpc.version = '2';
mpc.bus = [  % number, type, load
  1 3 0; 2 1 0.1
  3, 1, -5;
% 8 1 0;
  4.0 2 ... continued
     2.5e1;
  5 4 7;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 Inf 0;
  2 0 0 0 0 1 100 0 50 0;
  3 0 0 0 0 1 100 1 0 0;
];
mpc.branch = [
  1 2 0 1/3 0 0 0 0 0 0 1;
  1 2 0 0.1 0 0 0 0 0 0 1;
  2 3 0 0.1 0 0 0 0 0 0 1;
  1 3 0 0.1 0 0 0 0 0 0 0;
  4 5 0 0.1 0 0 0 0 0 0 1;
  3 4 0 0.1 0 0 0 0 0 0 1];
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2;
"""
WATER = """[TITLE]
A village, with a graph [of mains]
[Junctions] ; id, height, demand
 a 10 0.1
 "b 2" 10 7
 c 10 -3
[RESERVOIRS]
 lake 50
[TANKS]
 tower 30 1 0 2 5 0
[PUMPS]
 lift lake a HEAD 1
[PIPES]
 1 a "b 2" 100.5 12 100 0 Closed
 2 "b 2" c 100 12 100 CV
 3 c tower 100 12 100
[VALVES]
 v a c 12 PRV 5 0
[DEMANDS]
 "b 2" 0.1 ;homes
 "b 2" 0.2 day ;school
[STATUS]
 lift closed
[COORDINATES]
 a 1.5 -2
[END]
[PIPES]
 4 a c 1 1 1
"""


def wntr_file(name):
    if not (wntr := find_spec("wntr")):
        pytest.skip("wntr, of the extra bench, is not installed")
    return next(Path(wntr.origin).parent.rglob(f"{name}.inp"))


def supply(graph):
    return {node: (data["source"], data["demand"]) for node, data in graph.nodes(data=True)}


def said(tmp_path, content):
    (tmp_path / "network").write_text(content)
    return run("poly", tmp_path / "network").stderr


@pytest.mark.parametrize(
    "content", [CASE, CASE.replace("mpc.", "")], ids=["version 2", "version 1"]
)
def test_a_matpower_case(read, tmp_path, content):
    graph = read("network", content)
    assert supply(graph) == {
        "1": (True, 0),
        "2": (False, mpq(1, 10)),
        "3": (False, 0),
        "4": (False, 25),
    }
    assert list(graph.edges(data="id")) == [
        ("1", "2", 1),
        ("1", "2", 2),
        ("2", "3", 3),
        ("3", "4", 6),
    ]
    assert "out of service: 2 branches, 1 generator, 1 isolated bus" in said(tmp_path, content)


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", "line 27: .* not be in MW"),
        ("mpc.bus(:, 3) = 2 * mpc.bus(:, 3);", "line 27: this rescales the demands"),
        ("x = '50%'; mpc.gen(1, GEN_STATUS) = 0;", "line 27: this changes the matrix gen"),
        ("mpc.branch(:, k) = 0;", "line 27: this changes the matrix branch"),
        ("mpc.branch(:, BR_R) = [];", "line 27: this changes the matrix branch"),
        ("mpc.switch = switches;", "line 27: this changes the matrix switch"),
        ("mpc = toggle(mpc);", "line 27: 'mpc = toggle.mpc.' may change the network"),
        ("\n\napply_outages", "line 29: 'apply_outages' may change the network"),
        ("[mpc, ok] = reduce(mpc);", "may change the network"),
        ("x = evalc('mpc.bus = []');", "may change the network"),
        ("mpc.branch(2, 11) = 0;", "line 27: this changes the matrix branch"),
        ("mpc.branch(2, :) = [];", "line 27: this changes the matrix branch"),
        ("mpc.dcline = [1 4 1];", "leaves out 1 DC line"),
    ],
)
def test_what_a_case_does_beyond_its_matrices_is_pointed_out(read, ending, message):
    with pytest.warns(polyrel.InputWarning, match=message):
        read("case.m", CASE + ending)


def test_harmless_code_is_no_warning(read):
    ending = """mpc.bus_name = {
      'a; 5% [' ; 'it''s'
    };
    mpc.gencost = [2 0
      2 0]';
    define_constants; [PQ, PV, ...
      REF] = idx_bus;
    Vbase = mpc.bus(1, BASE_KV) * 1e3, mpc.branch(:, 3) = 0;
    end"""
    assert read("case.m", CASE + ending).number_of_edges() == 4


def test_what_supplies_a_case_and_what_consumes(read, tmp_path):
    generators = "1 0 0 0 0 1 100 1 0 0; 2 -3 0 0 0 1 100 1 0 -4; 4 0 0 0 0 1 100 0 0 -9;"
    content = re.sub(r"(?s)gen = \[.*?\]", f"gen = [{generators}]", CASE)
    content += "mpc.switch = [1 4 0 0 1 0 1; 1 4 0 0 0 0 1; 1 4 0 0 1 0 0];"
    graph = read("n", content)
    assert supply(graph) == {
        "1": (True, 0),
        "2": (False, mpq(41, 10)),
        "3": (False, 0),
        "4": (False, 25),
    }
    assert [link["id"] for link in graph["1"]["4"].values()] == ["switch 1"]
    assert "neither demand nor source: 1 negative load" in said(tmp_path, content)


@pytest.mark.parametrize(
    ("more", "demand"),
    [
        ("[PATTERNS]\nday 1 2\nday 6", 1 + 2 * 3),
        ("[PATTERNS]\nday 3\n1 5", 5 + 2 * 3),
        ("[PATTERNS]\nday 3\n1 5\nweek 7\n[OPTIONS]\nPattern week", 7 + 2 * 3),
        ("[PATTERNS]\nday\n[OPTIONS]\nDemand Model PDA\nDemand Multiplier 10", 30),
        ("MULTIPLY 2\n[PATTERNS]\nday 1", 6),
    ],
)
def test_a_demand_is_its_mean(read, more, demand):
    network = "[JUNCTIONS]\na 0 99\nb\n[PIPES]\n1 a b\n[DEMANDS]\na 1\na 2 day\n"
    node = read("n", network + more).nodes["a"]
    assert (node["demand"], node["base_demand"]) == (demand, 3)


def test_a_pattern_that_is_not_defined_is_a_warning(read):
    with pytest.warns(polyrel.InputWarning, match="the pattern 'day' is not defined"):
        read("n", WATER.replace("[END]", "[PATTERNS]\nnight 2\n[END]"))


def test_closed_links_can_be_left_out(read):
    names = ["2", "10", "11", "P1", "P2", "Q"]
    pipes = "".join(f"{name} a b\n" for name in names)
    content = f"[JUNCTIONS]\na\nb\n[PIPES]\n{pipes}[STATUS]\n2 10 Closed\nP P9 closed\nP2 open"
    graph = read("n", content, status_column="status!=closed")
    assert [name for *_, name in graph.edges(data="id")] == ["11", "P2", "Q"]


def test_epanet_input(read, tmp_path):
    graph = read("network", WATER)
    assert supply(graph) == {
        "a": (False, mpq(1, 10)),
        "b 2": (False, mpq(3, 10)),
        "c": (True, 0),
        "lake": (True, 0),
        "tower": (True, 0),
    }
    assert (graph.nodes["a"]["x"], graph.nodes["a"]["y"]) == (1.5, -2)
    assert graph["a"]["b 2"][0]["length"] == mpq(201, 2)
    assert graph.number_of_edges() == 5
    taken = "taken as open both ways: 2 closed links, 1 pump, 1 valve, 1 check valve"
    assert taken in said(tmp_path, WATER)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("n.m", CASE.partition("3 4 0")[0], "line 25: the matrix branch is never closed"),
        ("n.m", CASE.replace("1/3", "1 / 3"), "line 21: this row has 11 values, and the first 13"),
        ("n.m", CASE.replace("2.5e1", "load"), "line 10: column 3 is a number"),
        ("n.m", CASE.replace("1];", "1]';"), "line 25: the matrix branch is computed"),
        ("n.m", CASE.replace("  2 3 0", "  2 7 0"), "line 22: the edge ends at '7'"),
        ("n.m", CASE.replace("  1 0 0", "  7 0 0"), "line 15: the generator is at '7'"),
        ("n.m", "function mpc = other\nmpc = loadcase('case9');", "needs the matrices"),
        ("n.inp", WATER.replace("c tower", "c towr"), "line 16: the edge ends at 'towr'"),
        ("n.inp", WATER.replace('"b 2" 0.1', "b 0.1"), "line 20: the demand is at 'b'"),
        ("n.inp", WATER.partition("[PUMPS]")[0], r"needs a section of \[PIPES\]"),
        ("n.inp", "[JUNCTIONS]\na 1\nb 1\n[CONDUITS]\nc a b", "SWMM"),
    ],
    ids=lambda value: value[:20],
)
def test_errors(read, name, content, message):
    with pytest.raises(polyrel.InputError, match=message):
        read(name, content)


@pytest.mark.parametrize(
    "name",
    [
        *("case118_ieee", "case300_ieee", "case1354_pegase", "case1888_rte", "case2383wp_k"),
        *("case2869_pegase", "case9241_pegase", "Net6"),
    ],
)
def test_published_networks(shared, name):
    expected = reference(name)
    file = wntr_file(name) if name == "Net6" else shared / f"networks/power/pglib_opf_{name}.m.gz"
    graph = polyrel.read_network(file)
    assert (len(graph), graph.number_of_edges()) == (expected["nodes"], expected["links"])
    assert all(terminal in graph for terminal in expected["pair"]["terminals"])
    if stated := expected.get("supply_at_0.999"):
        nodes = graph.nodes.values()
        sources = sum(node["source"] for node in nodes)
        demand = sum(node.get("base_demand", node["demand"]) for node in nodes)
        assert (sources, demand) == (stated["sources"], mpq(str(stated["demand"])))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "Net6", "ky4", "ky10"])
def test_epanet_files_agree_with_wntr(name):
    graph = polyrel.read_network(wntr_file(name))
    import wntr

    model = wntr.network.WaterNetworkModel(str(wntr_file(name)))
    assert {data["id"]: ({u, v}, data["kind"]) for u, v, data in graph.edges(data=True)} == {
        key: ({link.start_node_name, link.end_node_name}, link.link_type.lower())
        for key, link in model.links()
    }
    assert set(graph) == set(model.node_name_list)
    unit = wntr.epanet.util.FlowUnits[model.options.hydraulic.inpfile_units].factor
    means = wntr.metrics.average_expected_demand(model)
    if name == "Net2":  # wntr 1.5 averages only the first 24 of its patterns' 55 hours
        means = wntr.metrics.expected_demand(model, 0, 54 * 3600, 3600).mean()
    for key, node in model.nodes():
        ours = graph.nodes[key]
        demand = sum(each.base_value for each in getattr(node, "demand_timeseries_list", []))
        assert float(ours["base_demand"]) * unit == pytest.approx(demand, rel=1e-12, abs=0)
        mean = means.get(key, 0)
        assert float(ours["demand"]) * unit == pytest.approx(max(mean, 0), rel=1e-12, abs=0)
        assert ours["source"] == (node.node_type != "Junction" or mean < 0)
        assert (ours["x"], ours["y"]) == tuple(node.coordinates)
